// Annealing on a tied independent set. A node leaves; or it enters and ejects its neighbours, which with products must
// be at most one. A move is priced in constant time, and only a move that is made looks at the graph.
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

struct ConflictData {
  ConflictGraph graph;
  std::shared_ptr<const SparseObjective> objective{};
  Member open{};
};

class ConflictAnnealing final : public Walker {
 public:
  ConflictAnnealing(std::shared_ptr<const ConflictData> data, Random& random, Meter& meter)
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
    sweeps_ = static_cast<int>(effort * std::min<double>(conflict_sweeps, 2 + 3 * length(data_->open)));
    done_ = 0;
  }
  bool advance() override {
    sweep(++done_ + 2 > sweeps_ ? 0 : heat_ * (1 - cooling * done_ / sweeps_));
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
      if (!(change < heat * noise_.next())) continue;
      meter_.tick(data_->graph.degree(v));
      for (const int u : data_->graph.neighbours(v)) {
        if (state_.has(u)) flip(u);
      }
      flip(v);
      best_value_ = state_.keep_record();
    }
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
  double heat_ = 0;
  int sweeps_ = 0;
  int done_ = 0;
};

}  // namespace

WalkerFactory conflict_annealing(const Instance& instance, Meter& meter) {
  const auto* family = instance.x().system->as<IndependentSet>();
  if (!family || !instance.tied()) return {};
  const auto data = std::make_shared<ConflictData>(ConflictData{{family->graph, meter}});
  data->objective = SparseObjective::of(instance, meter, [&](int u, int v) { return data->graph.adjacent(u, v); });
  std::vector<Fix> fix = instance.x().fix;
  if (!data->objective || !data->graph.propagate(fix)) return {};
  for (int v = 0; v < length(fix); ++v) {
    if (fix[v] == Fix::open) data->open.push_back(v);
  }
  return [data](Random& random, Meter& own) { return std::make_unique<ConflictAnnealing>(data, random, own); };
}

}  // namespace copic
