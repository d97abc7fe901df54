// A binary model from an LP or MPS file. Its rows become families where they spell one out, and its variables fall into
// two sides where the products allow.
#include <fmt/format.h>

#include <unordered_map>

#include "io/mip/mip_model.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "presolve/presolved.hpp"

namespace copic {
namespace {

class BinaryProgramModel final : public Model {
 public:
  BinaryProgramModel(const Problem& stated, const Problem& solved) : Model("lp"), names_(stated.x.labels) {
    if (solved.constraints.size() < stated.constraints.size()) stated_ = stated;
    for (const std::string& name : names_) numbers_.emplace(name, length(numbers_));
  }

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    const std::vector<char> chosen = values(problem, solution);
    write_chosen(json.key("ones"), names_, support(chosen));
    json.key("values").begin_object();
    for (int v = 0; v < length(names_); ++v) json.field(names_[v], int{chosen[v]});
    json.end_object();
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    return {list_chosen("Variables that are 1", names_, support(values(problem, solution)))};
  }
  AnswerTable table(const Problem& problem, const Solution& solution) const override {
    return values_table(names_, values(problem, solution));
  }
  const Problem* stated_problem() const override { return stated_ ? &*stated_ : nullptr; }

 private:
  /// Elements that only fill out a family have no label.
  std::vector<char> values(const Problem& problem, const Solution& solution) const {
    std::vector<char> chosen(names_.size());
    for (int side = 0; side < (problem.y ? 2 : 1); ++side) {
      const std::vector<std::string>& labels = (side == 0 ? problem.x : *problem.y).labels;
      for (const int e : side == 0 ? solution.x : solution.y) {
        if (!labels[e].empty()) chosen[numbers_.at(labels[e])] = 1;
      }
    }
    return chosen;
  }

  std::optional<Problem> stated_;
  std::vector<std::string> names_;
  std::unordered_map<std::string_view, int> numbers_;
};

std::string shape_of(const Side& side) {
  return fmt::format("{} ({})", family_name(side.family), element_count(side.family));
}

}  // namespace

Input read_binary_program(const Source& source, const ReadOptions& options) {
  if (source.is_numpy()) source.fail("is a NumPy array, but this model needs an LP or MPS file");
  const Problem stated = binary_problem(source, read_mip(source, options));
  Problem problem = naming(source, [&] { return Presolved(stated, Presolved::Rules::restating_anything).problem(); });
  source.summary =
      fmt::format("{} binary variables ({} … {}) and {} rows, as x {}{} and {}", stated.x.labels.size(),
                  shortened(stated.x.labels.front(), 20), shortened(stated.x.labels.back(), 20),
                  stated.constraints.size(), shape_of(problem.x), problem.y ? ", y " + shape_of(*problem.y) : "",
                  counted(problem.constraints.size(), "constraint"));
  auto model = std::make_shared<BinaryProgramModel>(stated, problem);
  return {std::move(problem), std::move(model)};
}

}  // namespace copic
