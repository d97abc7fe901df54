// Search on a tied independent set. A node leaves; or it enters and ejects its neighbours, which with products must be
// at most one. A move is priced in constant time, and only a move that is made looks at the graph.
//
// Annealing favours nodes with few conflicts, and an optimum may have none of those. So where members are small and
// costs linear, half of the steps build sets afresh from the nodes that have been used least (Pullan and Hoos, 2006).
#include <cmath>

#include "core/conflict_graph.hpp"
#include "search/flip_state.hpp"

namespace copic {
namespace {

constexpr double conflict_sweeps = 300;
/// A walk starts between these temperatures, in gains of a chosen node, and cools by this factor.
constexpr double coldest_start = 0.13;
constexpr double hottest_start = 0.3;
constexpr double cooling = 0.6;
/// Each move of a fresh set looks at all nodes, so such sets must be small.
constexpr int largest_fresh_set = 100;
constexpr double fresh_sets = 20;
/// Uses are forgotten once this part of the nodes has any.
constexpr double most_used_part = 0.75;

struct ConflictData {
  ConflictGraph graph;
  std::shared_ptr<const SparseObjective> objective{};
  Member open{};
};

class ConflictSearch final : public Walker {
 public:
  ConflictSearch(std::shared_ptr<const ConflictData> data, Random& random, Meter& meter)
      : data_(std::move(data)),
        is_linear_(data_->objective->pairs->all().empty()),
        state_(*data_->objective, meter),
        noise_(random),
        random_(random),
        meter_(meter) {}

  void begin(const Member& x, double effort, bool /*bred*/) override {
    state_.clear();
    blocked_.assign(is_linear_ ? data_->graph.nodes() : 0, 0);
    blockers_.assign(is_linear_ ? 0 : data_->graph.nodes(), {});
    for (const int v : x) flip(v);
    best_value_ = state_.keep_record();
    sweep(0);
    double gains = 0;
    int count = 0;
    for (const int v : data_->open) {
      gains += state_.has(v) ? std::abs(state_.slopes()[v]) : 0;
      count += state_.has(v) ? 1 : 0;
    }
    // An empty set says nothing about the gains, and needs heat to be left.
    const double scale = count > 0 ? gains / count : mass_of(state_.slopes()).largest();
    heat_ = scale * coldest_start * std::pow(hottest_start / coldest_start, random_.unit());
    builds_ = is_linear_ && count > 0 && count <= largest_fresh_set && steps_[1] < steps_[0];
    sweeps_ = static_cast<int>(effort *
                               std::min<double>(builds_ ? fresh_sets : conflict_sweeps, 2 + 3 * length(data_->open)));
    done_ = 0;
  }
  bool advance() override {
    const std::int64_t before = meter_.steps();
    ++done_;
    builds_ ? build_afresh() : sweep(done_ + 2 > sweeps_ ? 0 : heat_ * (1 - cooling * done_ / sweeps_));
    steps_[builds_ ? 1 : 0] += meter_.steps() - before;
    return done_ < sweeps_;
  }
  Solution best() const override {
    const Member member = state_.record();
    return {member, member};
  }

 private:
  struct Blockers {
    int count = 0;
    int mixed = 0;  ///< Their exclusive or.
  };

  void sweep(double heat) {
    meter_.tick(2 * length(data_->open) + 20);
    noise_.jump(random_);
    const Costs slopes = state_.slopes();
    for (const int v : data_->open) {
      const double change = state_.has(v) ? -slopes[v] : slopes[v] - ejected_slope(v);
      if (change < heat * noise_.next()) move(v);
    }
  }
  /// Each node enters at most once, and only if that loses nothing. One that ejects none goes first.
  void build_afresh() {
    const Costs costs = state_.slopes();
    uses_.resize(costs.size());
    unused_.clear();
    meter_.tick(10 * length(data_->open));
    for (const int v : data_->open) {
      if (state_.has(v)) flip(v);
      if (costs[v] < 0) unused_.push_back(v);
    }
    random_.shuffle(unused_);
    for (int place = 0, spare_swaps = 0; place < length(unused_);) {
      const int entering = std::exchange(unused_[place], unused_.back());
      unused_.pop_back();
      spare_swaps += blocked_[entering] < 0 ? -1 : 1;
      move(entering);
      meter_.tick(length(unused_));
      std::pair least(true, spare_swaps > 0 ? std::numeric_limits<int>::max() : 0);
      place = length(unused_);
      for (int k = 0; k < length(unused_); ++k) {
        const int v = unused_[k];
        if (costs[v] > blocked_[v] || !(std::pair(blocked_[v] < 0, uses_[v]) < least)) continue;
        least = {blocked_[v] < 0, uses_[v]};
        place = k;
      }
    }
    int used = 0;
    for (const int v : data_->open) used += (uses_[v] += state_.has(v) ? 1 : 0) > 0 ? 1 : 0;
    if (used < most_used_part * length(data_->open)) return;
    for (int& uses : uses_) uses = std::max(0, uses - 1);
  }

  void move(int v) {
    meter_.tick(data_->graph.degree(v));
    for (const int u : data_->graph.neighbours(v)) {
      if (state_.has(u)) flip(u);
    }
    flip(v);
    best_value_ = state_.keep_record();
  }
  double ejected_slope(int v) const {
    if (is_linear_) return blocked_[v];
    const auto [count, mixed] = blockers_[v];
    return count > 1 ? -infinity : count == 1 ? state_.slopes()[mixed] : 0;
  }
  void flip(int v) {
    state_.flip(v);
    meter_.tick(data_->graph.degree(v) + 20);
    const int sign = state_.has(v) ? 1 : -1;
    if (is_linear_) {
      const double change = sign * state_.slopes()[v];
      for (const int u : data_->graph.neighbours(v)) blocked_[u] += change;
    } else {
      for (const int u : data_->graph.neighbours(v)) blockers_[u] = {blockers_[u].count + sign, blockers_[u].mixed ^ v};
    }
  }

  std::shared_ptr<const ConflictData> data_;
  bool is_linear_;
  FlipState state_;
  LogisticNoise noise_;
  Random& random_;
  Meter& meter_;
  std::vector<double> blocked_;     // Without products, the cost of each node's chosen neighbours.
  std::vector<Blockers> blockers_;  // With them, who those are.
  std::vector<int> uses_;
  Member unused_;
  bool builds_ = false;
  std::array<std::int64_t, 2> steps_{};  // On annealing, and on fresh sets.
  double heat_ = 0;
  int sweeps_ = 0;
  int done_ = 0;
};

}  // namespace

WalkerFactory conflict_search(const Instance& instance, Meter& meter) {
  const auto* family = instance.x().system->as<IndependentSet>();
  if (!family || !instance.tied()) return {};
  const auto data = std::make_shared<ConflictData>(ConflictData{{family->graph, meter}});
  data->objective = SparseObjective::of(instance, meter, [&](int u, int v) { return data->graph.adjacent(u, v); });
  std::vector<Fix> fix = instance.x().fix;
  if (!data->objective || !data->graph.propagate(fix)) return {};
  for (int v = 0; v < length(fix); ++v) {
    if (fix[v] == Fix::open) data->open.push_back(v);
  }
  return [data](Random& random, Meter& own) { return std::make_unique<ConflictSearch>(data, random, own); };
}

}  // namespace copic
