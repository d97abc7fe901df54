#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/exact_oracle.hpp"
#include "core/responses.hpp"
#include "core/run.hpp"
#include "tools/random.hpp"
#include "trees/dense/pair_batches.hpp"
#include "trees/dense/prefix_budgets.hpp"
#include "trees/tree.hpp"

namespace copic {

/// The depth-first search of dense_search.hpp. A path is a rotation, or `plain`, and then the options picked.
/// Its nodes take nanoseconds, so it keeps a loop of its own: a node of the driver is all that one slice has time for.
template <class T>
class DenseEngine final : public Engine {
 public:
  static constexpr int plain = -1;

  DenseEngine(const Instance& instance, const StageTable<T>& table, bool rotations, Run& run, Meter& meter)
      : instance_(instance),
        table_(table),
        stages_(table.stages),
        lanes_(table.lanes),
        width_(lanes_.reduction.width()),
        subset_(stages_.kind == Stages::Kind::subset),
        may_rotate_(rotations),
        run_(run),
        meter_(meter),
        oracle_(*instance.y().system, meter),
        oracle_steps_(instance.y().system->oracle_steps()),
        budgets_(instance, stages_),
        levels_(stages_.picks + 1),
        sums_(levels_.size() * width_),
        cost_(instance.y().size()) {
    int widest = 0;
    for (int s = 0; s < stages_.stage_count(); ++s)
      widest = std::max(widest, stages_.starts[s + 1] - stages_.starts[s]);
    for (Level& level : levels_) {
      level.options.resize(widest);
      level.values.resize(widest);
    }
    levels_[0].fix = stages_.fix;
    price_stages();
    const bool free_y = lanes_.exact && lanes_.reduction.kind == kernels::Reduction::Kind::clipped;
    if (instance.needs_all_responses()) responses_.emplace(instance, run, meter);
    if (free_y && budgets_.empty() && stages_.kind == Stages::Kind::independent && widest == 2 &&
        length(stages_.options) == 2 * stages_.picks) {
      batches_.emplace(table);
      mirrored_ = !responses_ && is_mirrored();
    }
  }

  Evaluation evaluate(const Node& asked) override {
    node_ = {.bound = first_bound(), .source = "dense search", .evidence = Evidence::replay, .defers = true};
    if (asked.path.empty()) {
      if (run_.prunes(node_.bound)) return node_;
      for (Subproblem& root : roots(infinity)) node_.children.push_back({std::move(root.path)});
      return node_;
    }
    slice_ = &asked.slice;
    first_depth_ = length(asked.path) - 1;
    follow(asked.path);
    visit(first_depth_);
    return std::move(node_);
  }

  std::optional<double> estimate_steps() override {
    // A sample mostly misses the few deep branches that hold most of the work, and their steps are slow ones.
    constexpr double sample_shortfall = 10;
    if (run_.prunes(first_bound())) return 0;
    const double listing = std::exp2(stages_.log2_leaves());
    if (listing <= always_listed) return listing;
    return sample_shortfall * std::min(may_rotate_ ? sample_steps(true) : infinity,
                                       listing > never_listed ? infinity : sample_steps(false));
  }

  /// The witness is followed all the way from the root, and then has to arrive at a leaf.
  bool admits(const Witness& witness, Elements path) override {
    return path.empty() && obeys(witness.solution(instance_).x, instance_.x().fix);
  }
  /// Some root must keep the witness, or its mirror image, through every pick.
  bool audit(Witness& witness, const Evaluation& node) override {
    const auto chosen = indicator(instance_.x().size(), witness.solution(instance_).x);
    const auto keeps = [&](const Evaluation::Child& root) {
      return keeps_picks(root.decisions, chosen, stages_.removes) ||
             (mirrored_ && keeps_picks(root.decisions, chosen, true));
    };
    Witness::require(std::ranges::any_of(node.children, keeps), "dense search", "the share of a prefix");
    witness.await("dense search");
    return false;
  }

  /// Looks only for solutions up to this, or up to the run's target if that is lower.
  void set_target(double target) { target_ = target; }

  int rotation_count() const { return subset_ ? length(stages_.options) : stages_.picks; }
  /// The margin covers all rounding.
  Bound first_bound() const {
    return instance_.numbers().rounded_down(table_.constant + (least_total_ - table_.margin) / table_.scale);
  }

  /// The rotations or the plain listing, whichever looks cheaper for the target.
  std::vector<Subproblem> roots(double target) {
    target_ = target;
    const double listing = std::exp2(stages_.log2_leaves());
    const bool rotate = may_rotate_ && listing > always_listed &&
                        (listing > never_listed || sample_steps(true) < rotation_favour * sample_steps(false));
    std::vector<Subproblem> result;
    for (int r = rotate ? rotation_count() - 1 : plain; r >= (rotate ? 0 : plain); --r) result.push_back({{r}});
    return result;
  }

  /// An estimate of the search for the target, from a random sample of the prefixes of each length.
  double sample_steps(bool rotate) {
    Random random(1);
    std::vector<std::vector<int>> sample;
    for (int r = rotate ? 0 : plain; r < (rotate ? rotation_count() : 0); ++r) sample.push_back({r});
    double prefixes = length(sample);
    double total = 0;
    for (int depth = 0; depth < stages_.picks && !sample.empty() && total < hopeless; ++depth) {
      random.shuffle(sample);
      sample.resize(std::min(length(sample), sample_size));
      const double weight = prefixes / length(sample);
      std::vector<std::vector<int>> children;
      for (const auto& path : sample) {
        follow(path);
        const std::int64_t before = meter_.steps();
        const int count = expand(depth);
        total += weight * static_cast<double>(meter_.steps() - before);
        for (int k = 0; k < count; ++k) children.emplace_back(path).push_back(levels_[depth].options[k]);
      }
      prefixes = weight * length(children);
      sample = std::move(children);
    }
    return (batches_ ? total / batch_speedup : total) + (lanes_.exact ? 0 : prefixes * oracle_steps_);
  }

 private:
  static constexpr double always_listed = 2000;  // Leaves: estimating would cost more than listing them.
  static constexpr double never_listed = 1e11;
  static constexpr double rotation_favour = 2;  // Rotations gain more from a better incumbent than listing does.
  static constexpr int sample_size = 100;
  static constexpr double hopeless = 1e30;
  static constexpr double batch_speedup = 3;
  static constexpr int probe_period = 64;          // Running means are refreshed this often, even if they say not to.
  static constexpr double mean_pace = 0.1;         // The weight of a new value in them.
  static constexpr double oracle_hope = 1.3;       // The oracle is tried if this many mean gains would prune.
  static constexpr double least_oracle_stake = 2;  // And if a subtree costs at least this many calls.

  /// The prefix of this length, and its children.
  struct Level {
    double scalar = 0;
    std::uint64_t slots = 0;
    std::vector<Fix> fix;  // Only where the family has the last word.
    int picked = 0;
    std::vector<int> options;
    std::vector<double> values;
    // A child is kept while its value is at most least + share · slack.
    double least = 0;
    double share = 0;
    // Running means over the children, which steer but never decide.
    double threshold = 0;
    double oracle_gain = 0;
    double subtree_steps = 0;
    std::int64_t expansions = 0;
    std::int64_t refinements = 0;
  };

  int stage_at(int depth) const {
    const int stage = subset_ ? 0 : depth + std::max(rotation_, 0);
    return stage >= stages_.picks ? stage - stages_.picks : stage;
  }
  T* sum(int depth) { return &sums_[std::size_t{1} * depth * width_]; }
  const T* row(int option) const { return &table_.rows[std::size_t{1} * option * width_]; }
  double limit(const Level& level) const {
    const double target = table_.scale * (std::min(target_, run_.target()) - table_.constant);
    return level.least + level.share * (target - least_total_) + table_.margin;
  }

  /// The least that each stage can cost.
  void price_stages() {
    for (int s = 0; s < stages_.stage_count(); ++s) {
      double least = infinity;
      for (int option = stages_.starts[s]; option < stages_.starts[s + 1]; ++option) {
        meter_.tick(10 * width_);
        const T threshold = lanes_.wanted ? wanted_value(row(option)) : 0;
        double value = table_.scalars[option] + threshold_term(threshold);
        kernels_.reduce(lanes_.reduction, sum(0), table_.rows.data(), &option, 1, threshold, infinity, &value);
        least = std::min(least, value);
      }
      least_.push_back(least);
      least_total_ += subset_ ? least * stages_.picks : least;
    }
  }
  /// Whether taking the other option everywhere, in x and in y, keeps every stage's cost: then the first is free to
  /// fix.
  bool is_mirrored() const {
    for (int first = 0; first < length(stages_.options); first += 2) {
      if (!std::equal(row(first), row(first + 1), row(first + 1), [](T a, T b) { return a == -b; })) return false;
      if (std::accumulate(row(first), row(first + 1), table_.scalars[first]) != table_.scalars[first + 1]) return false;
    }
    return table_.exact;
  }

  /// The cost of the last element that y would take if only their number mattered.
  T wanted_value(const T* values) {
    scratch_.assign(values, values + length(lanes_.open));
    if (scratch_.empty()) return 0;
    const auto place = scratch_.begin() + std::clamp(*lanes_.wanted - 1, 0, length(scratch_) - 1);
    std::nth_element(scratch_.begin(), place, scratch_.end());
    return *place;
  }
  /// For any t, k elements cost at least k·t + Σ min(0, v − t). The kernel's sum includes the padding.
  double threshold_term(T threshold) const {
    const double t = threshold;
    return lanes_.wanted ? *lanes_.wanted * t + (width_ - length(lanes_.open)) * std::max(t, 0.0) : 0;
  }

  void follow(Elements path) {
    meter_.tick(3 * stages_.picks + length(path) * (10 + width_ / 16));
    const int rotation = rotation_ = path[0];
    double least = 0;
    double share = 0;
    for (int depth = 0; depth < stages_.picks; ++depth) {
      levels_[depth].least = least += least_[stage_at(depth)];
      share += table_.shares[stage_at(depth)];
      levels_[depth].share = rotation == plain || depth + 1 == stages_.picks ? 1 : share;
    }
    for (int depth = 0; depth + 1 < length(path); ++depth) descend(depth, path[depth + 1]);
  }

  void descend(int depth, int option) {
    Level& level = levels_[depth];
    Level& next = levels_[depth + 1];
    level.picked = option;
    next.scalar = level.scalar + table_.scalars[option];
    next.slots = level.slots | std::uint64_t{1} << stages_.options[option].slot;
    kernels_.add(sum(depth), row(option), sum(depth + 1), width_);
    budgets_.descend(depth, option);
    if (stages_.complete || depth + 1 == stages_.picks) return;
    meter_.tick(4 * length(level.fix) + 30);
    next.fix = level.fix;
    next.fix[stages_.options[option].element] = Fix::in;
    instance_.x().system->propagate(next.fix);
  }

  int list_options(int depth) {
    Level& level = levels_[depth];
    int count = 0;
    if (!subset_) {
      const int stage = stage_at(depth);
      const std::uint64_t used = stages_.kind == Stages::Kind::distinct ? level.slots : 0;
      const int end = mirrored_ && depth == 0 ? stages_.starts[stage] + 1 : stages_.starts[stage + 1];
      for (int option = stages_.starts[stage]; option < end; ++option) {
        level.options[count] = option;
        count += static_cast<int>(~used >> stages_.options[option].slot & 1);
      }
      return count;
    }
    // Options follow each other around the circle, from the rotation's own on.
    const int size = length(stages_.options);
    const int origin = std::max(rotation_, 0);
    const int first = depth == 0 ? 0 : (levels_[depth - 1].picked - origin + size) % size + 1;
    const int last = depth == 0 && rotation_ != plain ? 0 : size - (stages_.picks - depth);
    for (int step = first; step <= last; ++step) {
      const int option = origin + step < size ? origin + step : origin + step - size;
      level.options[count] = option;
      count += stages_.complete || level.fix[stages_.options[option].element] != Fix::out;
    }
    return count;
  }

  /// Lists the children that are not behind, and returns their number.
  int expand(int depth) {
    Level& level = levels_[depth];
    int count = list_options(depth);
    if (!budgets_.empty()) count = budgets_.keep_affordable(depth, std::span(level.options).first(count));
    meter_.tick(12 + count * (3 + width_ * static_cast<int>(sizeof(T)) / 64));
    if (count == 0) return 0;
    if (lanes_.wanted && level.expansions++ % probe_period == 0) {
      kernels_.add(sum(depth), row(level.options[count / 2]), sum(depth + 1), width_);
      level.threshold += (wanted_value(sum(depth + 1)) - level.threshold) * (level.expansions == 1 ? 1 : mean_pace);
    }
    const auto threshold = static_cast<T>(level.threshold);
    const double shared = level.scalar + threshold_term(threshold);
    const double most = limit(level);
    for (int k = 0; k < count; ++k) level.values[k] = shared + table_.scalars[level.options[k]];
    kernels_.reduce(lanes_.reduction, sum(depth), table_.rows.data(), level.options.data(), count, threshold, most,
                    level.values.data());
    int kept = 0;
    for (int k = 0; k < count; ++k) {
      const double value = level.values[kept] = level.values[k];
      level.options[kept] = level.options[k];
      kept += value <= most;
    }
    return kept;
  }

  void visit(int depth) {
    if (depth == stages_.picks) return settle();
    if (batches_ && depth > 0) return batches_->search(depth, sum(depth), levels_[depth].scalar, *this, meter_);
    const int count = expand(depth);
    count_nodes(count);
    Level& level = levels_[depth];
    for (int k = 0; k < count; ++k) {
      if (slice_->over()) {
        for (; k < count; ++k) {
          set_pick(depth, level.options[k]);
          defer_picked(depth + 1);
        }
        return;
      }
      descend(depth, level.options[k]);
      if (lanes_.exact) {
        visit(depth + 1);
      } else if (survives_oracle(depth, level.values[k])) {
        const std::int64_t before = meter_.steps();
        visit(depth + 1);
        level.subtree_steps += (static_cast<double>(meter_.steps() - before) - level.subtree_steps) / probe_period;
      }
    }
  }

  /// Replaces the kernel's relaxation by y's oracle, where that is likely to save more than it costs.
  bool survives_oracle(int depth, double value) {
    Level& level = levels_[depth];
    if (depth + 1 < stages_.picks) {
      if (level.subtree_steps < least_oracle_stake * oracle_steps_) return true;
      if (level.refinements++ % probe_period != 0 && value + oracle_hope * level.oracle_gain <= limit(level))
        return true;
    }
    const double refined = value_by_oracle(depth + 1);
    if (refined < infinity)
      level.oracle_gain += (refined - value - level.oracle_gain) * (level.refinements == 1 ? 1 : mean_pace);
    return refined <= limit(level);
  }

  double value_by_oracle(int depth) {
    std::fill(cost_.begin(), cost_.end(), 0.0);
    for (int k = 0; k < length(lanes_.open); ++k) cost_[lanes_.open[k]] = sum(depth)[lanes_.place_of[k]];
    return levels_[depth].scalar + oracle_.plain().minimize(cost_, lanes_.fix).bound;
  }

  bool keeps_picks(Elements root, const std::vector<char>& chosen, bool inverted) {
    const auto is_picked = [&](int option) {
      // The option of no element comes before its element's.
      const int element = stages_.options[option].element;
      return (element < 0 ? !chosen[stages_.options[option + 1].element] : chosen[element] != 0) != inverted;
    };
    follow(root);
    for (int depth = 0; depth < stages_.picks; ++depth) {
      const auto kept = std::span(levels_[depth].options).first(expand(depth));
      const auto pick = std::find_if(kept.begin(), kept.end(), is_picked);
      if (pick == kept.end()) return false;
      descend(depth, *pick);
      if (!lanes_.exact && value_by_oracle(depth + 1) > limit(levels_[depth])) return false;
    }
    return true;
  }

  friend class PairBatches<T>;
  int first_option(int depth) const { return stages_.starts[stage_at(depth)]; }
  double limit_at(int depth) const { return limit(levels_[depth]); }
  void count_nodes(int count) { node_.inner_nodes += count; }
  bool must_defer() const { return slice_->over(); }
  void set_pick(int depth, int option) { levels_[depth].picked = option; }
  void defer_picked(int count) {
    std::vector<int>& picks = node_.children.emplace_back().decisions;
    for (int depth = first_depth_; depth < count; ++depth) picks.push_back(levels_[depth].picked);
  }

  /// Answers a whole x from the instance's own numbers.
  void settle() {
    picked_.clear();
    for (int depth = 0; depth < stages_.picks; ++depth) picked_.push_back(levels_[depth].picked);
    const Member x = stages_.member(picked_);
    if (!stages_.complete && !instance_.x().system->contains(x)) return;
    if (responses_) return responses_->offer_all(x, lanes_.fix);
    const double paid = instance_.response_costs(x, cost_, meter_);
    const Answer& answer = oracle_.minimize(cost_, lanes_.fix, run_.target() - paid + table_.margin / table_.scale);
    if (answer.found) run_.offer(instance_, x, answer.member, paid + answer.value);
    const Bound bound = instance_.numbers().safe_response(add_down(paid, answer.bound));
    node_.given_up = std::min(node_.given_up, bound);
    if (Witness* witness = run_.witness(); witness && bound <= witness->value()) witness->arrive();
  }

  const Instance& instance_;
  const StageTable<T>& table_;
  const Stages& stages_;
  const Lanes& lanes_;
  const kernels::RowKernels<T> kernels_ = kernels::row_kernels<T>();
  const int width_;
  const bool subset_;
  const bool may_rotate_;
  Run& run_;
  Meter& meter_;
  ExactOracle oracle_;
  double oracle_steps_;
  PrefixBudgets budgets_;
  std::optional<Responses> responses_;

  std::vector<double> least_;
  double least_total_ = 0;
  bool mirrored_ = false;
  double target_ = infinity;
  int rotation_ = plain;
  const Slice* slice_ = nullptr;
  int first_depth_ = 0;
  Evaluation node_;
  std::vector<Level> levels_;
  std::optional<PairBatches<T>> batches_;
  std::vector<T> sums_;
  std::vector<T> scratch_;
  std::vector<double> cost_;
  std::vector<int> picked_;
};

}  // namespace copic
