#include "trees/dense/dense_search.hpp"

#include <utility>

#include "trees/dense/dense_explorer.hpp"

namespace copic {
namespace {

/// Raises the bound rung by rung: a search for a target below the optimum is far cheaper than the proof, and shows
/// that no solution reaches it. Each rung gets three times the steps of the last, until the proof itself is in reach.
template <class T>
class Ladder final : public Task {
 public:
  Ladder(const Instance& instance, const StageTable<T>& table, Run& run, Meter& meter)
      : numbers_(instance.numbers()), explorer_(instance, table, true, run, meter), run_(run), meter_(meter) {}

  bool advance(std::int64_t steps) override {
    if (open_.empty() && !choose_rung()) return false;
    for (const std::int64_t end = meter_.steps() + steps; meter_.steps() < end && !open_.empty();) {
      const Subproblem subproblem = std::move(open_.back());
      open_.pop_back();
      Slice slice(meter_, steps);
      explorer_.explore(subproblem, slice);
      open_.insert(open_.end(), slice.deferred.rbegin(), slice.deferred.rend());
    }
    if (open_.empty())
      run_.raise_bound(
          numbers_.safe_sum(std::min(run_.beyond_target(), numbers_.integral ? std::floor(target_) + 1 : target_)));
    return true;
  }

 private:
  bool choose_rung() {
    budget_ *= 3;
    const auto steps_for = [&](double target) {
      explorer_.set_target(target);
      return explorer_.estimate_steps(true);
    };
    double high = run_.target();
    if (steps_for(high) < 30 * budget_) return false;
    target_ = std::max({target_, run_.bound(), explorer_.first_bound()});
    for (int halving = 0; halving < 10; ++halving) {
      const double middle = (target_ + high) / 2;
      (steps_for(middle) < budget_ ? target_ : high) = middle;
    }
    open_ = explorer_.roots(target_);
    return true;
  }

  const Numbers& numbers_;
  DenseExplorer<T> explorer_;
  Run& run_;
  Meter& meter_;
  double budget_ = 5e6;
  double target_ = -infinity;
  std::vector<Subproblem> open_;
};

template <class T>
class DenseTree final : public Tree {
 public:
  DenseTree(Instance instance, StageTable<T> table, bool rotations, Run& run)
      : instance_(std::move(instance)), table_(std::move(table)), rotations_(rotations), run_(run) {}

  std::string signature() const override { return instance_.flipped() ? "dense-1/yx" : "dense-1/xy"; }
  std::unique_ptr<Explorer> explorer(Meter& meter) const override {
    return std::make_unique<DenseExplorer<T>>(instance_, table_, rotations_, run_, meter);
  }
  /// The root chooses between rotations and listing by the incumbent, so search should come first.
  double root_steps() const override {
    const double listing = dense_listing_steps(instance_, table_.stages);
    const double likely_proof = listing / std::exp2(std::min(table_.stages.log2_leaves(), 900.0) / 2);
    return std::min(listing / 100, std::clamp(likely_proof, 1e6, 1e7));
  }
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
  const double per_leaf = 20 + y.size() / 8.0 + (Lanes(instance.y(), 1).exact ? 0 : y.oracle_steps() / 20);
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
