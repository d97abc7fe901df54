#include "trees/dense/outliers_first.hpp"

#include <map>
#include <utility>

#include "analysis/outliers.hpp"
#include "bounds/relaxations.hpp"
#include "trees/dense/dense_search.hpp"
#include "trees/elements/element_tree.hpp"

namespace copic {
namespace {

/// Each doubles the cases, though most are dropped at once.
constexpr int most_outlier_rows = 8;
/// A gain is huge if it is this many times the typical size of a whole row.
constexpr double huge_ratio = 2;
/// Each case has a table of its own.
constexpr double most_cells = 50'000;

Member rows_with_huge_gains(const Instance& instance, const Stages& stages, Meter& meter) {
  const double huge = huge_ratio * typical_entry(instance.q()) * std::max(8, instance.y().system->largest_member());
  if (huge == 0 || -instance.q_mass().lowest <= huge) return {};
  std::vector<std::pair<double, int>> gains;
  std::vector<double> row(instance.y().size());
  for (int i = 0; i < instance.x().size(); ++i) {
    meter.tick(instance.q().row_steps(1) + length(row));
    instance.q().copy_row(i, row);
    const double lowest = *std::min_element(row.begin(), row.end());
    if (stages.fix[i] == Fix::open && lowest < -huge) gains.emplace_back(lowest, i);
  }
  std::sort(gains.begin(), gains.end());
  Member rows;
  for (const auto& gain : gains) rows.push_back(gain.second);
  return length(rows) <= most_outlier_rows ? rows : Member();
}

/// A path is a case, whose bits say which of the rows are in, and then a path in that case's tree.
class CaseEngine final : public Engine {
 public:
  CaseEngine(const Instance& instance, const Member& rows, Run& run, Meter& meter)
      : instance_(instance), rows_(rows), run_(run), meter_(meter) {}

  Evaluation evaluate(const Node& asked) override {
    if (asked.path.empty()) {
      Evaluation root{.bound = {}, .source = "cases", .defers = true};
      for (int bits = (1 << length(rows_)) - 1; bits >= 0; --bits) root.children.push_back({{bits}});
      return root;
    }
    last_ = engine_for(asked.path[0]);
    if (!last_) return {.source = "cases"};
    return last_->evaluate({asked.path.subspan(1), asked.bound, asked.warm, asked.depth, asked.slice, asked.report});
  }

  std::optional<double> estimate_steps() override {
    double steps = 0;
    for (int bits = 0; bits < 1 << length(rows_); ++bits) {
      if (Engine* engine = engine_for(bits)) steps += engine->estimate_steps().value_or(0);
    }
    return steps;
  }

  /// The root has a child for every case, and needs no check.
  bool admits(const Witness& witness, Elements path) override {
    return !path.empty() && last_ && last_->admits(witness, path.subspan(1));
  }
  bool audit(Witness& witness, const Evaluation& node) override { return last_->audit(witness, node); }

 private:
  struct Case {
    std::unique_ptr<Tree> tree;
    std::unique_ptr<Engine> engine;
  };

  Engine* engine_for(int bits) {
    if (!cases_.contains(bits)) cases_.emplace(bits, open_case(bits));
    return cases_[bits].engine.get();
  }

  Case open_case(int bits) {
    std::vector<Fix> fix = instance_.x().fix;
    for (int k = 0; k < length(rows_); ++k) fix[rows_[k]] = (bits >> k & 1) != 0 ? Fix::in : Fix::out;
    if (instance_.x().system->oracle(meter_)->minimize(instance_.x().cost, fix).bound == infinity) return {};
    const Instance narrowed = instance_.with_fixings(std::move(fix));
    Structure structure(narrowed, meter_);
    const auto stages = dense_search_stages(narrowed);
    // Without stages, x has no choice left.
    Case result{stages ? make_dense_tree(narrowed, *stages, true, run_, meter_)
                       : on_elements<plan_listing>(narrowed, structure).make(run_, meter_),
                nullptr};
    result.engine = result.tree->engine(meter_);
    return result;
  }

  const Instance& instance_;
  const Member& rows_;
  Run& run_;
  Meter& meter_;
  std::map<int, Case> cases_;
  Engine* last_ = nullptr;
};

class OutliersFirstTree final : public Tree {
 public:
  OutliersFirstTree(Instance instance, Member rows, Run& run)
      : instance_(std::move(instance)), rows_(std::move(rows)), run_(run) {}

  std::string signature() const override { return instance_.flipped() ? "dense-cases-1/yx" : "dense-cases-1/xy"; }
  std::unique_ptr<Engine> engine(Meter& meter) const override {
    return std::make_unique<CaseEngine>(instance_, rows_, run_, meter);
  }
  bool has_node_bounds() const override { return false; }
  /// Cases are dropped by the incumbent, so search should come first.
  double root_steps() const override { return 1e6; }

 private:
  Instance instance_;
  Member rows_;
  Run& run_;
};

}  // namespace

std::unique_ptr<Tree> make_outliers_first_tree(const Instance& instance, const Stages& stages, Run& run, Meter& meter) {
  if (1.0 * instance.x().size() * instance.y().size() > most_cells) return nullptr;
  Member rows = rows_with_huge_gains(instance, stages, meter);
  return rows.empty() ? nullptr : std::make_unique<OutliersFirstTree>(instance, std::move(rows), run);
}

}  // namespace copic
