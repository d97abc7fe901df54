#include "spins/spin_form.hpp"

#include <cmath>
#include <utility>

#include "core/conflict_graph.hpp"
#include "core/item_pairs.hpp"
#include "core/products.hpp"

namespace copic {
namespace {

/// With fewer conflicts and products for each node, odd cycles and reductions beat vectors.
constexpr double fewest_for_triples = 3.5;

int first_node(const Instance& instance, int side) {
  return 1 + (side == 1 && !instance.tied() ? instance.x().size() : 0);
}
int side_count(const Instance& instance) { return instance.tied() ? 1 : 2; }
const Part& side_of(const Instance& instance, int side) { return side == 0 ? instance.x() : instance.y(); }

/// Visits the parts of this kind, each with the node of its first element.
template <class Kind, class Visit>
void for_parts(const Instance& instance, Visit visit) {
  for (int side = 0; side < side_count(instance); ++side) {
    for (const PlainPart& part : plain_parts(side_of(instance, side).system->family())) {
      if (const auto* kind = std::get_if<Kind>(part.family)) visit(*kind, first_node(instance, side) + part.first);
    }
  }
}

bool is_of_orderings_and_conflicts(const Family& family) {
  bool has_one = false;
  for (const PlainPart& part : plain_parts(family)) {
    if (std::holds_alternative<Free>(*part.family)) continue;
    has_one = std::holds_alternative<Ordering>(*part.family) || std::holds_alternative<IndependentSet>(*part.family);
    if (!has_one) return false;
  }
  return has_one;
}

/// The empty set is no cut, but signs allow it. That does no harm if a cut around one node is cheaper.
bool can_leave_out_the_empty_cut(const Instance& instance, const Cut& cut) {
  const Part& x = instance.x();
  if (cut.source || std::count(x.fix.begin(), x.fix.end(), Fix::in) > 0) return true;
  std::vector<double> star(cut.graph.nodes);
  for (int e = 0; e < x.size(); ++e) {
    const auto [u, v] = cut.graph.edges[e];
    const double cost = x.fix[e] == Fix::out ? infinity : add_up(x.cost[e], instance.q().at(e, e));
    if (u == v) continue;
    for (const int end : {u, v}) star[end] = add_up(star[end], cost);
  }
  return std::any_of(star.begin(), star.end(), [](double cost) { return cost < 0; });
}

}  // namespace

std::string SpinForm::objection_to(const Instance& instance, bool is_diagonal) {
  if (const Cut* cut = instance.x().system->as<Cut>(); cut && instance.tied()) {
    if (!is_diagonal || !instance.rows().empty()) return "the cut has products or constraints";
    if (cut->directed && instance.x().has_fixings()) return "the directed cut has fixed edges";
    for (int e = 0; e < instance.x().size(); ++e) {
      if (instance.x().fix[e] == Fix::in && cut->graph.edges[e].from == cut->graph.edges[e].to)
        return "a loop must be included";
    }
    return can_leave_out_the_empty_cut(instance, *cut) ? "" : "no cut around a node has a gain";
  }
  for (const Part* side : {&instance.x(), &instance.y()}) {
    if (!side->is_free() && !side->system->blocks() && !is_of_orderings_and_conflicts(side->system->family()))
      return "a side is not free, uniform, a partition, a cut, an ordering or an independent set";
  }
  if (node_count(instance) > most_vectors && has_triples(instance)) return "the orderings have too many pairs";
  for (const Row& row : instance.rows()) {
    if (!row.terms[Row::shared].empty()) return "a constraint is on what the sides share";
  }
  return "";
}

int SpinForm::node_count(const Instance& instance) {
  const Cut* cut = instance.x().system->as<Cut>();
  return cut ? cut->graph.nodes : first_node(instance, 1) + instance.y().size();
}

int SpinForm::row_count(const Instance& instance) {
  int count = length(instance.rows());
  for (int side = 0; side < side_count(instance); ++side) {
    if (const Partition* blocks = side_of(instance, side).system->blocks()) count += length(blocks->lower);
  }
  return count;
}

double SpinForm::family_row_count(const Instance& instance) {
  double count = 0;
  for_parts<Ordering>(instance,
                      [&](const Ordering& f, int) { count += f.items * (f.items - 1.0) * (f.items - 2) / 6; });
  for_parts<IndependentSet>(instance, [&](const IndependentSet& f, int) { count += length(f.graph.edges); });
  return count;
}

bool SpinForm::has_triples(const Instance& instance) {
  bool has_cycles = false;
  for_parts<Ordering>(instance, [&](const Ordering& f, int) { has_cycles = has_cycles || f.items > 2; });
  const double conflicts = family_row_count(instance);
  if (has_cycles || conflicts == 0 || node_count(instance) > most_vectors) return has_cycles;
  const double few = fewest_for_triples * node_count(instance) - conflicts;
  Meter unlimited;
  return few < 0 || !instance.q().entries(static_cast<std::int64_t>(few), unlimited);
}

SpinForm::SpinForm(Instance instance, Meter& meter) : instance_(std::move(instance)), graph_{node_count(instance_)} {
  const Cut* cut = instance_.x().system->as<Cut>();
  if (cut) add_cut(*cut);
  if (!cut) add_elements(meter);
  graph_.constant = instance_.offset();
  // A term is rounded on its way into Q, and then in the Sum of a field, or once where a cut's edge adds its two costs.
  // A product leaves a quarter on its own edge, and three in fields, where they may cancel: hence 4 times the mass. The
  // terms of an entry that was rounded more than once may have cancelled too, so those count at their own size.
  graph_.error = rounding_error(
      instance_.numbers().entry_roundings + Sum::roundings + 1,
      4 * graph_.mass() +
          (instance_.numbers().entry_roundings > 1 ? instance_.q_mass().positive + instance_.q_mass().negative : 0));
  graph_.tidy(meter);
  if (!cut) add_rows();
  if (!instance_.numbers().integral || graph_.error > 0.125) return;
  // With x = (1 + s_0 · s) / 2, a product costs 4 times its weight, and an element twice its field less its products.
  std::vector<double> linear(graph_.nodes);
  std::int64_t divisor = 0;
  for (const auto [u, v, weight] : graph_.edges) {
    linear[v] += (u == 0 ? 2 : -2) * weight;
    if (u == 0) continue;
    linear[u] -= 2 * weight;
    divisor = std::gcd(divisor, std::llround(4 * weight));
  }
  for (const double cost : linear) divisor = std::gcd(divisor, std::llround(cost));
  granularity_ = cut && cut->directed ? 1 : static_cast<double>(divisor);
}

/// A constant is a loop.
void SpinForm::add_linear(int node, double cost) {
  if (cost != 0) graph_.edges.insert(graph_.edges.end(), {{0, 0, cost / 2}, {0, node, cost / 2}});
}

void SpinForm::add_elements(Meter& meter) {
  for (int side = 0; side < side_count(instance_); ++side) {
    const Part& part = side_of(instance_, side);
    for (int e = 0; e < part.size(); ++e) {
      add_linear(first_node(instance_, side) + e, part.cost[e]);
      if (part.fix[e] != Fix::open)
        ties_.push_back({first_node(instance_, side) + e, 0, part.fix[e] == Fix::in ? 1 : -1});
    }
  }
  std::vector<Sum> fields(graph_.nodes);
  auto products = instance_.q().entries(std::numeric_limits<std::int64_t>::max(), meter).value();
  for (Entry& entry : products) entry = {1 + entry.row, first_node(instance_, 1) + entry.column, entry.value};
  for_parts<Ordering>(instance_, [&](const Ordering& ordering, int first) { add_ordering(ordering.items, first); });
  const std::vector<Edge> conflicts = open_conflicts(meter);
  if (has_triples(instance_)) {
    for (const auto [u, v] : conflicts) graph_.triples.push_back({{{0, 1}, {u, 1}, {v, 1}}});
  } else if (!conflicts.empty()) {
    add_penalties(conflicts, products);
  }
  for (const auto [u, v, cost] : products) {
    graph_.edges.push_back({u, v, cost / 4});
    for (const int node : {0, u, v}) fields[node].add(cost / 4);
  }
  for (int v = 0; v < graph_.nodes; ++v) graph_.edges.push_back({0, v, fields[v].value()});
}

void SpinForm::add_ordering(int items, int first) {
  const auto node = [&](int a, int b) { return first + ItemPairs(items).element(a, b); };
  for (int k = 0; k < items; ++k) {
    for (int j = 0; j < k; ++j) {
      for (int i = 0; i < j; ++i) graph_.triples.push_back({{{node(i, j), 1}, {node(j, k), 1}, {node(i, k), -1}}});
    }
  }
}

std::vector<Edge> SpinForm::open_conflicts(Meter& meter) {
  std::vector<char> is_in(graph_.nodes);
  for (const Tie& tie : ties_) is_in[tie.u] = tie.sign > 0 ? 1 : 0;
  std::vector<Edge> open;
  for_parts<IndependentSet>(instance_, [&](const IndependentSet& family, int first) {
    const ConflictGraph conflicts(family.graph, meter);
    for (int v = 0; v < conflicts.nodes(); ++v) {
      bool is_out = conflicts.is_barred(v);
      for (const int u : conflicts.neighbours(v)) {
        is_out = is_out || is_in[first + u];
        if (u < v && !is_in[first + u] && !is_in[first + v]) open.push_back({first + u, first + v});
      }
      if (is_out) ties_.push_back({first + v, 0, -1});
    }
  });
  return open;
}

/// A penalty is more than one of its ends can gain, so the best signs keep all conflicts, as reductions need.
void SpinForm::add_penalties(std::span<const Edge> conflicts, std::vector<Entry>& products) const {
  std::vector<double> gains(graph_.nodes);
  for (int side = 0; side < side_count(instance_); ++side) {
    const Part& part = side_of(instance_, side);
    for (int e = 0; e < part.size(); ++e) gains[first_node(instance_, side) + e] = -part.cost[e];
  }
  for (const auto [u, v, cost] : products) {
    gains[u] = add_up(gains[u], u == v ? -cost : std::max(-cost, 0.0));
    if (u != v) gains[v] = add_up(gains[v], std::max(-cost, 0.0));
  }
  const Numbers& numbers = instance_.numbers();
  const double margin = numbers.integral || numbers.largest == 0 ? 1 : numbers.largest / 16;
  for (const auto [u, v] : conflicts)
    products.push_back({u, v, add_up(std::max(0.0, std::min(gains[u], gains[v])), margin)});
}

void SpinForm::add_rows() {
  // Σ weight · x ≤ limit.
  const auto add = [&](const std::vector<Term>& terms, double limit, bool is_equation) {
    SpinRow& row = graph_.rows.emplace_back(SpinRow{std::vector<double>(graph_.nodes), is_equation});
    Sum rest(2 * limit);
    double size = std::abs(2 * limit);
    bool is_whole = limit == std::floor(limit);
    for (const auto [node, weight] : terms) {
      row.weights[node] = -weight;
      rest.add(-weight);
      size += 2 * std::abs(weight);
      is_whole = is_whole && weight == std::floor(weight);
    }
    // The room covers the Sum, this addition, and the sums of merged nodes: at any depth, a weight has been rounded
    // once for each node that has joined it. That is nodes + 4 in all.
    row.weights[0] = rest.value() + (is_whole ? 0 : rounding_error(3.0 * graph_.nodes + 8, size));
  };
  for (int side = 0; side < side_count(instance_); ++side) {
    const Partition* blocks = side_of(instance_, side).system->blocks();
    if (!blocks) continue;
    std::vector<std::vector<Term>> terms(blocks->lower.size() + 1);
    for (int e = 0; e < length(blocks->block); ++e) {
      for (const int b : {blocks->block[e], length(blocks->lower)})
        terms[b].push_back({first_node(instance_, side) + e, 1});
    }
    for (int b = 0; b < length(blocks->lower); ++b) {
      const bool is_exact = blocks->lower[b] == blocks->upper[b];
      if (is_exact || blocks->upper[b] < length(terms[b])) add(terms[b], blocks->upper[b], is_exact);
      for (Term& term : terms[b]) term.weight = -1;
      if (!is_exact && blocks->lower[b] > 0) add(terms[b], -blocks->lower[b], false);
    }
    if (blocks->lower != blocks->upper) add(terms.back(), blocks->k.value(), true);
  }
  const Rows& rows = instance_.rows();
  for (std::size_t r = 0; r < rows.size(); ++r) {
    std::vector<Term> terms;
    for (const int side : {0, 1}) {
      for (const auto [e, weight] : rows[r].terms[side]) terms.push_back({first_node(instance_, side) + e, weight});
    }
    const bool is_equation = r + 1 < rows.size() && rows[r + 1].constraint == rows[r].constraint &&
                             rows[r + 1].limit == -rows[r].limit && rows[r].limit == rows[r].allowed;
    add(terms, rows[r].limit, is_equation);
    r += is_equation ? 1 : 0;
  }
}

void SpinForm::add_cut(const Cut& cut) {
  const Part& x = instance_.x();
  if (cut.source) ties_.push_back({*cut.source, cut.target.value(), -1});
  for (int e = 0; e < x.size(); ++e) {
    const auto [u, v] = cut.graph.edges[e];
    const double cost = x.cost[e] + instance_.q().at(e, e);
    if (x.fix[e] != Fix::open) ties_.push_back({u, v, x.fix[e] == Fix::in ? -1 : 1});
    const double part = cost / (cut.directed ? 4 : 2);
    graph_.edges.insert(graph_.edges.end(), {{0, 0, part}, {u, v, -part}});
    if (cut.directed) graph_.edges.insert(graph_.edges.end(), {{*cut.source, u, part}, {*cut.source, v, -part}});
  }
}

double SpinForm::at_most(double value) const {
  const double offset = instance_.offset();
  return granularity_ > 0 ? offset + std::floor((value - offset) / granularity_) * granularity_ : value;
}

std::optional<Solution> SpinForm::solution_of(const Signs& signs) const {
  Solution solution;
  if (const Cut* cut = instance_.x().system->as<Cut>()) {
    for (int e = 0; e < instance_.x().size(); ++e) {
      const auto [u, v] = cut->graph.edges[e];
      if (signs[u] != signs[v] && (!cut->directed || signs[u] == signs[*cut->source])) solution.x.push_back(e);
    }
    solution.y = solution.x;
  }
  for (int side = 0; side < 2 && !instance_.x().system->as<Cut>(); ++side) {
    for (int e = 0; e < side_of(instance_, side).size(); ++e) {
      if (signs[first_node(instance_, side) + e] == signs[0]) (side == 0 ? solution.x : solution.y).push_back(e);
    }
  }
  const bool is_member = instance_.x().system->contains(solution.x) && instance_.y().system->contains(solution.y);
  return is_member ? std::optional(std::move(solution)) : std::nullopt;
}

Signs SpinForm::signs_of(const Solution& solution) const {
  Signs signs(graph_.nodes, -1);
  const Cut* cut = instance_.x().system->as<Cut>();
  if (!cut) {
    signs[0] = 1;
    for (const int e : solution.x) signs[1 + e] = 1;
    for (const int e : solution.y) signs[first_node(instance_, 1) + e] = 1;
    return signs;
  }
  const auto chosen = indicator(instance_.x().size(), solution.x);
  if (cut->directed) {
    // The least set that holds the source and the tails, and that no other edge leaves.
    signs[*cut->source] = 1;
    for (const int e : solution.x) signs[cut->graph.edges[e].from] = 1;
    for (bool grew = true; grew;) {
      grew = false;
      for (int e = 0; e < length(chosen); ++e) {
        const auto [u, v] = cut->graph.edges[e];
        if (chosen[e] || signs[u] <= signs[v]) continue;
        signs[v] = 1;
        grew = true;
      }
    }
    return signs;
  }
  SignedSets sets(graph_.nodes);
  for (int e = 0; e < length(chosen); ++e)
    sets.join(cut->graph.edges[e].from, cut->graph.edges[e].to, chosen[e] ? -1 : 1);
  if (cut->source) sets.join(*cut->source, cut->target.value(), -1);
  for (int v = 0; v < graph_.nodes; ++v) signs[v] = static_cast<std::int8_t>(sets.find(v).sign);
  return signs;
}

}  // namespace copic
