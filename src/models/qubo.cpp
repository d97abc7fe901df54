// Quadratic unconstrained binary optimisation: xᵀQx, from a square matrix or a list of entries.
#include <fmt/format.h>

#include "models/models.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

class QuboModel final : public Model {
 public:
  QuboModel() : Model("qubo") {}

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    write_chosen(json.key("ones"), problem.x.labels, solution.x);
    const auto flags = indicator(static_cast<int>(element_count(problem.x.family)), solution.x);
    json.field("values", std::vector<int>(flags.begin(), flags.end()));
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    return {list_chosen("Variables that are 1", problem.x.labels, solution.x)};
  }
  AnswerTable table(const Problem& problem, const Solution& solution) const override {
    return values_table(problem.x.labels, indicator(static_cast<int>(element_count(problem.x.family)), solution.x));
  }
};

}  // namespace

Input models::qubo(Table q, Sense sense) {
  require_usable(q, sense == Sense::minimize ? infinity : -infinity);
  if (q.rows != q.columns)
    throw InputError(fmt::format("the matrix is {}×{}, but this model needs a square one", q.rows, q.columns));
  align_columns(q);
  if (q.row_names != q.column_names && !q.row_names.empty() &&
      std::is_permutation(q.row_names.begin(), q.row_names.end(), q.column_names.begin(), q.column_names.end())) {
    throw InputError("the rows and the columns have the same names in different orders");
  }
  Side x{Free{q.rows}, {}, q.row_names.empty() ? q.column_names : q.row_names};
  return {{std::move(x), std::nullopt, interaction_of(std::move(q)), 0, sense}, std::make_shared<QuboModel>()};
}

Input read_qubo(const Source& source, const ReadOptions& options) {
  QuboList list = read_quadratic(source, options);
  Input input = naming(source, [&] { return models::qubo(std::move(list.q), list.sense); });
  input.problem.offset = list.offset.value();
  input.problem.remainders.offset = list.offset.remainder();
  return input;
}

}  // namespace copic
