// Submatrices in turn, each counting only the cells that no earlier one covers.
#include <fmt/format.h>

#include "io/report/pictures.hpp"
#include "io/results/series.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "models/submatrix.hpp"

namespace copic {
namespace {

constexpr std::size_t most_drawn_blocks = 8;

class BlockSeries final : public Chain {
 public:
  BlockSeries(std::shared_ptr<const Model> single, int count)
      : Chain("submatrix"), single_(std::move(single)), count_(count) {}

  const char* flag() const override { return "--blocks"; }
  std::size_t count() const override { return count_; }
  bool shows_constraints() const override { return false; }
  Advice advise(const Problem& problem) const override { return single_->advise(problem); }

  void move_on(Problem& problem, const Result& block) const override {
    for (const int i : block.x) {
      const auto row = std::get<Matrix>(problem.interaction).row(i);
      for (const int j : block.y) row[j] = 0;
    }
  }
  bool is_fruitless(const Result& block) const override { return block.objective.value_or(0) == 0; }
  void conclude(Result& result) const override {
    if (result.steps.size() > 1 && is_fruitless(result.steps.back())) result.steps.pop_back();
    if (result.steps.empty()) return;
    result.status = result.steps[0].status;
    if (!result.steps[0].objective) return;
    result.status = Status::feasible;
    result.objective = 0;
    for (const Result& block : result.steps) *result.objective += block.objective.value_or(0);
  }

  void write_steps(const Problem& problem, const Result& result, JsonWriter& json) const override {
    json.key("blocks").begin_array();
    for (const Result& block : found_blocks(result)) {
      write_step_outcome(json.begin_object(), block);
      single_->write_answer(problem, {block.x, block.y}, json);
      json.end_object();
    }
    json.end_array();
  }
  void add_steps(const Problem& problem, const Result& result, TableWriter& writer) const override {
    writer.add_header({"block", "objective", "status", "kind", "name", "sum"});
    Problem uncovered = problem;
    double number = 0;
    for (const Result& block : found_blocks(result)) {
      ++number;
      for (auto& row : single_->table(uncovered, {block.x, block.y}).rows) {
        row.insert(row.begin(), {number, AnswerTable::number(block.objective), to_string(block.status)});
        writer.add(row);
      }
      move_on(uncovered, block);
    }
  }
  std::string headline(const Problem& problem, const Result& result) const override {
    if (result.status == Status::infeasible) return "No solution: " + single_->advise(problem).why + ".";
    if (!result.objective) return "";
    return fmt::format(
        "{} cells with a sum of {}.{}",
        counted(result.steps.size(), "block") + (result.steps.size() == 1 ? " covers" : " cover"),
        rounded_text(*result.objective),
        result.steps.size() < count_ && !result.stopped_by ? " No further block would add anything." : "");
  }
  std::string status_text(const Result& result) const override {
    if (!result.objective) return to_string(result.status);
    const auto proven = std::ranges::count(result.steps, Status::optimal, &Result::status);
    return fmt::format(
        "feasible ({} optimal given the earlier ones, which does not make them optimal jointly)",
        proven == std::ssize(result.steps) ? "each block is" : fmt::format("{} of the blocks are proven", proven));
  }
  std::vector<Listing> describe_steps(const Problem& problem, const Result& result) const override {
    std::vector<Listing> listings;
    for (const Result& block : found_blocks(result)) {
      const std::string heading =
          fmt::format("Block {}, sum {}{}. ", listings.size() / 2 + 1, rounded_text(block.objective.value_or(0)),
                      block.status == Status::optimal || !block.bound ? "" : ", bound " + rounded_text(*block.bound));
      for (Listing& listing : single_->describe(problem, {block.x, block.y}))
        listings.push_back({heading + listing.heading, std::move(listing.items)});
    }
    return listings;
  }
  std::string step_figures(const Problem& problem, const Result& result) const override {
    std::string figures;
    Input uncovered{problem, single_};
    const auto blocks = found_blocks(result);
    for (std::size_t k = 0; k < std::min(blocks.size(), most_drawn_blocks); ++k) {
      figures += fmt::format("<h3>Block {}</h3>{}", k + 1, solution_figures(uncovered, {blocks[k].x, blocks[k].y}));
      move_on(uncovered.problem, blocks[k]);
    }
    return figures;
  }

 private:
  static std::span<const Result> found_blocks(const Result& result) {
    return {result.steps.begin(),
            std::ranges::find_if(result.steps, [](const Result& step) { return !step.objective; })};
  }

  std::shared_ptr<const Model> single_;
  std::size_t count_;
};

}  // namespace

Input in_blocks(Input first, int count) {
  first.model = std::make_shared<BlockSeries>(first.model, count);
  return first;
}

}  // namespace copic
