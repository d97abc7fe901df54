// The odd-cycle bound on min c + Σ w_e·s_u·s_v over signs s.
//
// Primal. Each edge gets a product t_e in [−1, 1]. Around a cycle C, signs σ whose product is −1 cannot all be met:
//
//     min c + Σ w_e·t_e  with  Σ_{e in C} σ_e·t_e ≤ |C| − 2  for each such C and σ.
//
// Dual. Each of these has a price λ ≥ 0, which leaves the reduced weights r_e = w_e + Σ λ·σ_e:
//
//     max c + Σ λ·(2 − |C|) − Σ |r_e|.
//
// Validity. For any λ ≥ 0, signs cost at least c + Σ λ·(2 − |C|) + Σ r_e·t_e. That is the dual's value, plus 2·|r_e|
// for each edge whose product has the sign of r_e. So any prices give a bound, which `evaluate` computes afresh from
// the weights; and an edge with 2·|r_e| beyond the gap ties its ends, so the graph shrinks long before the prices are
// exact. The inequality holds for every closed walk, and so for the cycles that are inherited across merged nodes.
//
// The programme is solved by proximal steps, and each of those by ascending in one price at a time.
//
// Sources. Barahona and Mahjoub, "On the cut polytope" (1986), for the inequalities and their separation; Hildreth, "A
// quadratic programming procedure" (1957), for the ascent.
#include <cmath>
#include <unordered_set>
#include <utility>

#include "spins/cycle_search.hpp"
#include "spins/spin_bound.hpp"

namespace copic {
namespace {

constexpr int ascents_per_round = 30;
/// How far a product follows its reduced weight. Its stiffness is mostly its weight, and partly that of its neighbours.
constexpr double give_factor = 4;
constexpr double own_stiffness = 0.7;
constexpr double over_relaxation = 1.5;
/// The centres of the proximal steps go this part of the way to the products in each sweep.
constexpr double centre_part = 0.5;
/// A cycle without a multiplier is dropped if it is slack by this much.
constexpr double idle_slack = 0.01;
constexpr double ignored_part_of_gap = 0.3;
/// With so many new triangles for each node, longer cycles can wait.
constexpr double plenty_of_triangles = 0.05;
/// With this part of its nodes tied, a graph is reduced before it is bounded further.
constexpr double shrinking_part = 0.1;
/// It goes on if the pace of its last rounds would close the gap within so many more.
constexpr int rounds_for_pace = 3;
constexpr double root_horizon = 300;
constexpr double horizon = 60;
constexpr double widest_gap_in_mass = 0.02;

/// Cycles one after the other. The sign of a step is σ.
struct Cycles {
  std::span<const CycleStep> of(int cycle) const {
    return {steps.data() + starts[cycle], steps.data() + starts[cycle + 1]};
  }
  int count() const { return length(prices); }
  void close(double price) {
    starts.push_back(length(steps));
    prices.push_back(price);
  }

  std::vector<CycleStep> steps;
  std::vector<int> starts{0};
  std::vector<double> prices;
  /// A warm state has neither of these.
  std::vector<int> first_nodes;
  std::vector<double> paces;
};

struct CycleState final : WarmState {
  std::size_t bytes() const override {
    return 8 * cycles.steps.size() + 12 * cycles.prices.size() + 16 * products.size();
  }

  Cycles cycles;
  std::vector<Entry> products;
};

class CycleBound final : public SpinBound {
 public:
  explicit CycleBound(Meter& meter) : meter_(meter), search_(meter) {}

  Verdict tighten(const ReducedGraph& reduced, const WarmState* warm, const Client& client) override {
    const auto* state = dynamic_cast<const CycleState*>(warm);
    load(reduced, state);
    Verdict verdict;
    std::vector<double> history;
    search_.start_afresh();
    for (int round = 0;; ++round) {
      if (round > 0 || !state) separate(client.level() - verdict.bound);
      for (int sweep = 0; sweep < ascents_per_round; ++sweep) ascend();
      const double bound = evaluate();
      verdict.bound = std::max(verdict.bound, bound);
      history.push_back(verdict.bound);
      if (verdict.bound <= client.level() && round % 2 == 0) round_products(client);
      const double gap = client.level() - verdict.bound;

      if (gap < 0) break;
      verdict.implied = implied_ties(client.level() - bound);
      if (length(verdict.implied) > shrinking_part * graph_->nodes || (client.report && client.report(verdict.bound)))
        break;
      if (round < rounds_for_pace) continue;
      const double pace = (verdict.bound - history[round - rounds_for_pace]) / rounds_for_pace;
      if (pace * (client.report ? root_horizon : horizon) > std::min(gap, widest_gap_in_mass * mass_)) continue;
      verdict.split = choose_edge();
      verdict.doublings = gap / mass_ * length(edges_);
      break;
    }

    return verdict;
  }

  int cuts() const override { return cycles_.count(); }
  WarmStart warm_state(const ReducedGraph& reduced) const override {
    auto state = std::make_shared<CycleState>();
    for (int e = 0; e < length(edges_); ++e)
      state->products.push_back(
          {reduced.origin(graph_->edges[e].row), reduced.origin(graph_->edges[e].column), edges_[e].centre});
    for (int c = 0; c < cycles_.count(); ++c) {
      if (cycles_.prices[c] == 0) continue;
      int node = cycles_.first_nodes[c];
      for (const auto [e, sign] : cycles_.of(c)) {
        state->cycles.steps.push_back({reduced.origin(node), sign});
        node = graph_->edges[e].row + graph_->edges[e].column - node;
      }
      state->cycles.close(cycles_.prices[c]);
    }
    return state;
  }

 private:
  /// Its product is centre − give · reduced weight, within its range.
  struct Variable {
    double free;  ///< That, before it is cut to the range.
    double give;
    double centre;
    double product() const { return std::clamp(free, -1.0, 1.0); }
  };

  void load(const ReducedGraph& reduced, const CycleState* state) {
    graph_ = &reduced.graph();
    incidence_.emplace(*graph_);
    mass_ = graph_->mass();
    hub_ = graph_->hub();
    meter_.tick(40 * length(graph_->edges));
    std::vector<double> heaviest(graph_->nodes);
    for (const auto [u, v, weight] : graph_->edges) {
      for (const int end : {u, v}) heaviest[end] = std::max(heaviest[end], std::abs(weight));
    }
    edges_.clear();
    for (const auto [u, v, weight] : graph_->edges) {
      const double stiffness =
          std::pow(std::abs(weight), own_stiffness) * std::pow(std::min(heaviest[u], heaviest[v]), 1 - own_stiffness);
      edges_.push_back({0, give_factor / stiffness, weight < 0 ? 1.0 : -1.0});
    }
    cycles_ = {};
    known_.clear();
    if (state) inherit(*state, reduced.images());
    evaluate();
  }

  void inherit(const CycleState& state, const std::vector<Image>& images) {
    meter_.tick(40 * (length(state.products) + length(state.cycles.steps)));
    for (const auto [u, v, product] : state.products) {
      const int e =
          images[u].node < 0 || images[v].node < 0 ? -1 : graph_->edge_between(images[u].node, images[v].node);
      if (e >= 0) edges_[e].centre = images[u].sign * images[v].sign * product;
    }
    std::vector<CycleStep> stops;
    for (int c = 0; c < state.cycles.count(); ++c) {
      // An eliminated node is passed over, and a merged one hands its sign to both its edges.
      stops.clear();
      float carried = 1;
      for (const auto [origin, sign] : state.cycles.of(c)) {
        const Image image = images[origin];
        (stops.empty() ? carried : stops.back().sign) *= image.node < 0 ? sign : static_cast<float>(image.sign);
        if (image.node >= 0) stops.push_back({image.node, sign * static_cast<float>(image.sign)});
      }
      if (stops.empty()) continue;
      stops.back().sign *= carried;
      bool exists = true;
      for (std::size_t k = 0; k < stops.size() && exists; ++k) {
        const int next = stops[(k + 1) % stops.size()].index;
        const int e = next == stops[k].index ? -1 : graph_->edge_between(stops[k].index, next);
        exists = e >= 0 || (next == stops[k].index && stops[k].sign > 0);
        if (e >= 0) cycles_.steps.push_back({e, stops[k].sign});
      }
      close_cycle(exists, stops[0].index, state.cycles.prices[c]);
    }
  }

  static std::uint64_t key_of(std::span<const CycleStep> steps) {
    std::uint64_t key = 0;
    for (const auto [e, sign] : steps) {
      const std::uint64_t mixed = (2 * e + (sign > 0 ? 2 : 1)) * 0x9e3779b97f4a7c15ULL;
      key += (mixed ^ mixed >> 32) * 0xbf58476d1ce4e5b9ULL;
    }
    return key;
  }

  /// Keeps the steps since the last cycle as a new one, or drops them.
  bool close_cycle(bool is_wanted, int first_node, double price) {
    const auto steps = std::span(cycles_.steps).subspan(cycles_.starts.back());
    if (!is_wanted || steps.size() < 3 || (!known_.insert(key_of(steps)).second && price == 0)) {
      cycles_.steps.resize(cycles_.starts.back());
      return false;
    }
    double give = 0;
    float parity = 1;
    for (const auto [e, sign] : steps) {
      give += edges_[e].give;
      parity *= sign;
    }
    ensure(parity < 0, "the signs of a cycle cannot all be met");
    cycles_.close(price);
    cycles_.paces.push_back(over_relaxation / give);
    cycles_.first_nodes.push_back(first_node);
    return true;
  }

  void ascend() {
    meter_.tick(3 * length(cycles_.steps) + 5 * cycles_.count() + 2 * length(edges_));
    for (int c = 0; c < cycles_.count(); ++c) {
      const auto steps = cycles_.of(c);
      double violation = 2.0 - length(steps);
      for (const auto [e, sign] : steps) violation += sign * edges_[e].product();
      const double change = std::max(cycles_.paces[c] * violation, -cycles_.prices[c]);
      if (change == 0) continue;
      cycles_.prices[c] += change;
      for (const auto [e, sign] : steps) edges_[e].free -= sign * change * edges_[e].give;
    }

    for (Variable& edge : edges_) {
      const double move = centre_part * (edge.product() - edge.centre);
      edge.centre += move;
      edge.free += move;
    }
  }

  /// The bound of the multipliers. Leaves the reduced weights, and clears the drift of the products.
  double evaluate() {
    meter_.tick(3 * length(cycles_.steps) + 6 * length(edges_));
    reduced_.clear();
    for (const Entry& edge : graph_->edges) reduced_.push_back(edge.value);
    std::vector<int> terms(edges_.size() + 1);
    Sum bound(graph_->constant);
    double size = mass_;
    for (int c = 0; c < cycles_.count(); ++c) {
      if (cycles_.prices[c] == 0) continue;
      bound.add(cycles_.prices[c] * (2 - length(cycles_.of(c))));
      size += 2 * cycles_.prices[c] * length(cycles_.of(c));
      for (const auto [e, sign] : cycles_.of(c)) {
        reduced_[e] += sign * cycles_.prices[c];
        ++terms[e];
      }
    }
    for (int e = 0; e < length(edges_); ++e) {
      bound.add(-std::abs(reduced_[e]));
      edges_[e].free = edges_[e].centre - edges_[e].give * reduced_[e];
    }
    // A reduced weight is rounded once for each of its terms, and a cycle's constant once; 3 are spare. `size` has each
    // price twice for each edge: in that reduced weight, and in the constant. The Sum rounds down.
    return add_down(bound.at_least(), -rounding_error(std::ranges::max(terms) + 4.0, size));
  }

  void drop_idle() {
    const Cycles old = std::exchange(cycles_, {});
    meter_.tick(8 * length(old.steps) + 50 * old.count());
    known_.clear();
    for (int c = 0; c < old.count(); ++c) {
      double violation = 2.0 - length(old.of(c));
      for (const auto [e, sign] : old.of(c)) violation += sign * edges_[e].centre;
      if (old.prices[c] == 0 && violation < -idle_slack) continue;
      cycles_.steps.insert(cycles_.steps.end(), old.of(c).begin(), old.of(c).end());
      close_cycle(true, old.first_nodes[c], old.prices[c]);
    }
  }

  /// Edges whose weights add up to a small part of the gap can wait.
  double lightest_that_matters(double gap) const {
    std::vector<double> by_exponent(64);
    for (const Entry& edge : graph_->edges)
      by_exponent[std::clamp(std::ilogb(mass_ / std::abs(edge.value)), 0, 63)] += std::abs(edge.value);
    int exponent = 63;
    const double most_ignored = ignored_part_of_gap * std::min(gap, 0.1 * mass_);
    for (double ignored = by_exponent[63]; exponent > 0 && ignored < most_ignored; ignored += by_exponent[exponent])
      --exponent;
    return std::ldexp(mass_, -exponent - 1);
  }

  /// They give the bound of roof duality, and need no search.
  int add_hub_triangles() {
    if (hub_ < 0) return 0;
    meter_.tick(10 * length(edges_));
    std::vector<int> spokes(graph_->nodes, -1);
    for (const auto& arc : incidence_->at(hub_)) spokes[arc.head] = arc.edge;
    int added = 0;
    for (int e = 0; e < length(edges_); ++e) {
      const std::array sides{spokes[graph_->edges[e].row], e, spokes[graph_->edges[e].column]};
      if (sides[0] < 0 || sides[2] < 0) continue;
      const auto [a, b, c] = std::array{edges_[sides[0]].centre, edges_[e].centre, edges_[sides[2]].centre};
      const float middle = std::abs(a - c) + b > std::abs(a + c) - b ? 1 : -1;
      const float first = a - middle * c > 0 ? 1 : -1;
      if (first * (a - middle * c) + middle * b < 1 + idle_slack) continue;
      cycles_.steps.insert(cycles_.steps.end(), {{sides[0], first}, {e, middle}, {sides[2], -first * middle}});
      added += close_cycle(true, hub_, 0) ? 1 : 0;
    }
    return added;
  }

  void separate(double gap) {
    drop_idle();
    if (add_hub_triangles() > plenty_of_triangles * graph_->nodes) return;
    SpinGraph heavy{graph_->nodes};
    std::vector<int> numbers;
    const double lightest = lightest_that_matters(gap);
    for (int e = 0; e < length(edges_); ++e) {
      if (std::abs(graph_->edges[e].value) < lightest) continue;
      numbers.push_back(e);
      heavy.edges.push_back({graph_->edges[e].row, graph_->edges[e].column, edges_[e].centre});
    }
    Incidence arcs(heavy);
    for (auto& arc : arcs.arcs) arc.edge = numbers[arc.edge];
    search_.separate(arcs, [&](std::span<const CycleStep> steps, int first_node) {
      cycles_.steps.insert(cycles_.steps.end(), steps.begin(), steps.end());
      return close_cycle(true, first_node, 0);
    });
  }

  /// Follows the surest products first.
  void round_products(const Client& client) {
    meter_.tick(80 * length(edges_));
    std::vector<std::pair<float, int>> order;
    order.reserve(edges_.size());
    for (int e = 0; e < length(edges_); ++e)
      order.emplace_back(-std::abs(edges_[e].centre) - 1e-3 * std::abs(graph_->edges[e].value) * length(edges_) / mass_,
                         e);
    std::sort(order.begin(), order.end());
    SignedSets sets(graph_->nodes);
    for (const auto& [sureness, e] : order)
      sets.join(graph_->edges[e].row, graph_->edges[e].column, edges_[e].centre > 0 ? 1 : -1);
    Signs signs;
    for (int v = 0; v < graph_->nodes; ++v) signs.push_back(static_cast<std::int8_t>(sets.find(v).sign));
    descend(*incidence_, signs, meter_);
    client.offer(signs);
  }

  std::vector<Tie> implied_ties(double gap) const {
    std::vector<Tie> ties;
    SignedSets sets(graph_->nodes);
    for (int e = 0; e < length(edges_); ++e) {
      const Tie tie{graph_->edges[e].row, graph_->edges[e].column, reduced_[e] < 0 ? 1 : -1};
      // The bound has paid for the error of the reduced weights. The factor covers the rounding of the gap.
      if (2 * std::abs(reduced_[e]) <= gap * (1 + 1e-12)) continue;
      const bool is_new = sets.find(tie.u).node != sets.find(tie.v).node;
      if (!sets.join(tie.u, tie.v, tie.sign) || is_new) ties.push_back(tie);
    }
    return ties;
  }

  Tie choose_edge() const {
    std::vector<double> load(graph_->nodes);
    for (int e = 0; e < length(edges_); ++e) {
      const auto [u, v, weight] = graph_->edges[e];
      for (const int end : {u, v}) load[end] += std::abs(weight) * (1.001 - std::abs(edges_[e].centre));
    }
    const auto score = [&](int e) {
      const auto [u, v, weight] = graph_->edges[e];
      return (1.001 - std::abs(edges_[e].centre)) * std::abs(weight) * std::sqrt(load[u] * load[v]);
    };
    const int e = std::ranges::max(indices(length(edges_)), {}, score);
    return {graph_->edges[e].row, graph_->edges[e].column, edges_[e].centre > 0 ? 1 : -1};
  }

  Meter& meter_;
  const SpinGraph* graph_ = nullptr;
  std::optional<Incidence> incidence_;
  double mass_ = 0;
  int hub_ = -1;
  std::vector<Variable> edges_;
  std::vector<double> reduced_;
  Cycles cycles_;

  std::unordered_set<std::uint64_t> known_;

  CycleSearch search_;
};

}  // namespace

std::unique_ptr<SpinBound> make_cycle_bound(Meter& meter) { return std::make_unique<CycleBound>(meter); }

}  // namespace copic
