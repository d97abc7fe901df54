#include "trees/dense/dense_search.hpp"

#include <fmt/format.h>

#include <utility>

#include "bounds/estimates.hpp"
#include "bounds/row_prices.hpp"
#include "trees/dense/dense_engine.hpp"
#include "trees/dense/outliers_first.hpp"
#include "trees/driver.hpp"

namespace copic {
namespace {

constexpr double first_rung_steps = 5e6;
constexpr double rung_growth = 3;
constexpr double rungs_in_reach = 30;  // A proof that costs no more than this many of the next rung makes it useless.
constexpr int rung_halvings = 10;
constexpr double steps_per_kept_element = 600;  // What search takes to fill a list of solutions with good ones.

/// Raises the bound rung by rung: a search for a target below the optimum is far cheaper than the proof, and shows
/// that no solution reaches it. Each rung gets three times the steps of the last, until the proof itself is in reach.
template <class T>
class Ladder final : public Task {
 public:
  Ladder(const Instance& instance, const StageTable<T>& table, Run& run, Meter& meter)
      : driver_(std::make_unique<DenseEngine<T>>(instance, table, true, run, meter), run, meter),
        engine_(static_cast<DenseEngine<T>&>(driver_.engine())),
        run_(run),
        meter_(meter) {}

  bool advance(std::int64_t steps) override {
    if (open_.empty() && !choose_rung()) return false;
    for (const std::int64_t end = meter_.steps() + steps; meter_.steps() < end && !open_.empty();) {
      const Subproblem subproblem = std::move(open_.back());
      open_.pop_back();
      Slice slice(meter_, steps);
      driver_.explore(subproblem, slice);
      ceiling_ = std::min(ceiling_, slice.ceiling);
      open_.insert(open_.end(), slice.deferred.rbegin(), slice.deferred.rend());
    }
    if (open_.empty()) run_.raise_bound(std::min(run_.beyond_target(target_), ceiling_), "dense ladder");
    return true;
  }

 private:
  bool choose_rung() {
    budget_ *= rung_growth;
    const auto steps_for = [&](double target) {
      engine_.set_target(target);
      return engine_.sample_steps(true);
    };
    double high = run_.target();
    if (steps_for(high) < rungs_in_reach * budget_) return false;
    target_ = std::max<double>({target_, run_.bound(), engine_.first_bound()});
    for (int halving = 0; halving < rung_halvings; ++halving) {
      const double middle = (target_ + high) / 2;
      (steps_for(middle) < budget_ ? target_ : high) = middle;
    }
    open_ = engine_.roots(target_);
    return true;
  }

  Driver driver_;
  DenseEngine<T>& engine_;
  Run& run_;
  Meter& meter_;
  double budget_ = first_rung_steps;
  Bound ceiling_ = Bound::infeasible();
  double target_ = -infinity;
  std::vector<Subproblem> open_;
};

template <class T>
class DenseTree final : public Tree {
 public:
  DenseTree(Instance instance, StageTable<T> table, bool rotations, Run& run)
      : instance_(std::move(instance)), table_(std::move(table)), rotations_(rotations), run_(run) {}

  std::string signature() const override {
    // The prices of rows, which the offset depends on, change what a rotation covers.
    return fmt::format("dense-{}/{}{}", table_.has_outliers ? 2 : 1, instance_.flipped() ? "yx" : "xy",
                       instance_.rows().empty() ? "" : fmt::format("/{}", instance_.offset()));
  }
  std::unique_ptr<Engine> engine(Meter& meter) const override {
    return std::make_unique<DenseEngine<T>>(instance_, table_, rotations_, run_, meter);
  }
  /// The root chooses between rotations and listing by the incumbent, so search should come first.
  double root_steps() const override {
    const double listing = dense_listing_steps(instance_, table_.stages);
    const double likely_proof = listing / std::exp2(std::min(table_.stages.log2_leaves(), 900.0) / 2);
    const double filling =
        steps_per_kept_element * (instance_.solutions() - 1) * (instance_.x().size() + instance_.y().size());
    return std::min(listing / 100, std::clamp(likely_proof, 1e6, 1e7) + filling);
  }
  bool has_node_bounds() const override { return false; }
  std::unique_ptr<Task> bounding_task(Meter& meter) const override {
    return rotations_ ? std::make_unique<Ladder<T>>(instance_, table_, run_, meter) : nullptr;
  }

 private:
  Instance instance_;
  StageTable<T> table_;
  bool rotations_;
  Run& run_;
};

}  // namespace

TreePlan plan_dense_tree(const Instance& view, Structure& /*structure*/) {
  constexpr double pruned_power = 0.6;    // The search visits about this power of the members fewer than listing, …
  constexpr double rotation_cost = 1000;  // … at this many times the cost.
  constexpr double hopeless_steps = 1e18;
  constexpr double many_cells = 1e5;
  constexpr double search_steps_per_cell = 200;
  constexpr int most_rows = 24;
  if (length(view.rows()) > most_rows) return {.reason = "there are too many constraints to price once for all"};
  const auto stages = dense_search_stages(view);
  if (!stages) return {.reason = "neither side is built pick by pick, or Q is too large to write out"};
  const double listing = dense_listing_steps(view, *stages);
  const double steps = tree_setup_steps + std::min(listing, listing / tree_nodes(view, pruned_power) * rotation_cost);
  const double cells = 1.0 * view.x().size() * view.y().size();
  return {.reason = "Q is dense, so a vectorised search builds one side and drops what falls behind its share",
          .make =
              [view, stages, steps](Run& run, Meter& meter) {
                auto prices = run.saved_prices().empty() ? row_prices(view, meter) : run.saved_prices();
                const Instance priced = with_priced_rows(view, prices, meter);
                const bool has_cases = steps < hopeless_steps && run.settings().outliers_first != 0;
                auto tree = has_cases ? make_outliers_first_tree(priced, *stages, run, meter) : nullptr;
                if (!tree) tree = make_dense_tree(priced, *stages, true, run, meter);
                tree->keep_prices(std::move(prices));
                return tree;
              },
          .steps = steps,
          .search_first = steps > hopeless_steps && cells > many_cells ? search_steps_per_cell * cells : 0};
}

std::optional<Stages> dense_search_stages(const Instance& instance) {
  constexpr double largest_table = 3e7;
  constexpr int deepest = 2000;
  const double cells = 1.0 * instance.x().size() * instance.y().size();
  if (instance.tied() || instance.q_mass().forbids || cells == 0 || cells > largest_table) return std::nullopt;
  auto stages = Stages::of(instance.x());
  return stages && stages->picks <= deepest ? stages : std::nullopt;
}

double dense_listing_steps(const Instance& instance, const Stages& stages) {
  const SetSystem& y = *instance.y().system;
  const double per_leaf = 20 + y.size() / 8.0 + (instance.rows().empty() ? 0 : y.oracle_steps()) +
                          (Lanes(instance.y(), 1).exact ? 0 : y.oracle_steps() / 20);
  const double bits = std::min({stages.log2_leaves(), instance.x().system->log2_members() + 2, 900.0});
  return std::exp2(bits) * per_leaf + 100.0 * instance.x().size() * y.size();
}

std::unique_ptr<Tree> make_dense_tree(const Instance& instance, const Stages& stages, bool rotations, Run& run,
                                      Meter& meter) {
  return std::visit(
      [&]<class T>(StageTable<T>&& table) -> std::unique_ptr<Tree> {
        return std::make_unique<DenseTree<T>>(instance, std::move(table), rotations, run);
      },
      make_stage_table(instance, stages, meter));
}

}  // namespace copic
