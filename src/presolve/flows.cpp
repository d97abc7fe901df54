// Equations in which each variable has +1 once and −1 once are a flow, whatever their order and signs. One unit through
// a graph without cycles is a path. With cycles it is one too, where an extra arc can never help.
#include <fmt/format.h>

#include <cmath>

#include "presolve/flat_problem.hpp"
#include "tools/topological_order.hpp"

namespace copic {
namespace {

struct Flow {
  std::vector<int> rows;
  std::vector<int> variables;
  Path path{.directed = true};
};

/// Leaves one simple path of a flow.
void drop_cycles(const Flow& flow, std::vector<char>& values) {
  const Path& path = flow.path;
  const Adjacency arcs(path.graph, true);
  std::vector<int> entered_by(path.graph.nodes, -1);
  std::vector<int> reached{path.source};
  for (std::size_t k = 0; k < reached.size(); ++k) {
    for (const auto [head, edge] : arcs.leaving(reached[k])) {
      if (!values[flow.variables[edge]] || head == path.source || entered_by[head] >= 0) continue;
      entered_by[head] = edge;
      reached.push_back(head);
    }
  }
  for (const int variable : flow.variables) values[variable] = 0;
  for (int edge = entered_by[path.target]; edge >= 0; edge = entered_by[path.graph.edges[edge].from])
    values[flow.variables[edge]] = 1;
}

class FlowFinder {
 public:
  explicit FlowFinder(const FlatProblem& flat)
      : flat_(flat), ends_(flat.size()), sign_(flat.rows().size()), node_of_(flat.rows().size()) {
    // A node that passes the flow on has both signs. Of the other equations, one is taken only if it fits.
    for (const bool passes_on : {true, false}) {
      for (int r = 0; r < length(flat.rows()); ++r) {
        const Range& row = flat.rows()[r];
        if (row.lower != row.upper || std::abs(row.upper) > 1 || !row.has_unit_weights()) continue;
        const auto has_room = [&](const Term& term) { return length(ends_[term.element]) < 2; };
        if (row.is_positive() == passes_on || !std::ranges::all_of(row.terms, has_room)) continue;
        for (const auto [variable, weight] : row.terms) ends_[variable].push_back({r, weight});
        if (passes_on) seeds_.push_back(r);
      }
    }
  }

  std::vector<Flow> paths() {
    std::vector<Flow> found;
    for (const int seed : seeds_) {
      if (sign_[seed] != 0) continue;
      if (auto flow = around(seed)) found.push_back(std::move(*flow));
    }
    return found;
  }

 private:
  /// One node's row follows from the others, and may have been left out.
  std::optional<Flow> around(int seed) {
    Flow flow{{seed}, {}};
    sign_[seed] = 1;
    bool is_network = true;
    for (int k = 0; k < length(flow.rows); ++k) {
      const int r = flow.rows[k];
      node_of_[r] = k;
      for (const auto [variable, weight] : flat_.rows()[r].terms) {
        if (ends_[variable][0].element == r) flow.variables.push_back(variable);
        for (const auto [other, its_weight] : ends_[variable]) {
          const double wanted = other == r ? sign_[r] : -sign_[r] * weight * its_weight;
          if (sign_[other] == 0) flow.rows.push_back(other), sign_[other] = wanted;
          is_network = is_network && sign_[other] == wanted;
        }
      }
    }
    const int last = length(flow.rows);
    std::vector<double> supply(last + 1);
    for (const int r : flow.rows) supply[last] -= supply[node_of_[r]] = sign_[r] * flat_.rows()[r].upper;
    if (!is_network || std::ranges::count(supply, 0) != last - 1 || std::ranges::count(supply, 1) != 1)
      return std::nullopt;
    // Where no inner node has a choice, the rows only say that variables are equal, and merging those says more.
    const auto branches = [&](int r) { return flat_.rows()[r].upper == 0 && flat_.rows()[r].terms.size() > 2; };
    if (std::ranges::none_of(flow.rows, branches)) return std::nullopt;
    std::ranges::sort(flow.variables);
    Graph& graph = flow.path.graph;
    graph.nodes = last + 1;
    for (const int variable : flow.variables) {
      Edge& edge = graph.edges.emplace_back(Edge{last, last});
      for (const auto [r, weight] : ends_[variable]) (sign_[r] * weight > 0 ? edge.from : edge.to) = node_of_[r];
    }
    flow.path.source = static_cast<int>(std::ranges::find(supply, 1) - supply.begin());
    flow.path.target = static_cast<int>(std::ranges::find(supply, -1) - supply.begin());
    return flow;
  }

  const FlatProblem& flat_;
  std::vector<std::vector<Term>> ends_;  // For each variable, its rows and its weights there.
  std::vector<double> sign_;
  std::vector<int> node_of_;
  std::vector<int> seeds_;
};

/// For each variable, whether making it 0 never costs more, and breaks no row outside the flows.
std::vector<char> never_helps(const FlatProblem& flat, const Polynomial& objective, Flags is_in_flow) {
  std::vector<char> useless(flat.size());
  for (int v = 0; v < flat.size(); ++v) {
    const auto is_harmless = [&](const RowColumns::Cell& cell) {
      const Range& row = flat.rows()[cell.row];
      return is_in_flow[cell.row] || std::isinf(cell.weight > 0 ? row.lower : row.upper);
    };
    useless[v] = flat.instance().solutions() == 1 && objective.cost[v].value() >= 0 && flat.fix(v) != Fix::in &&
                 !flat.must_stay(v) && std::ranges::all_of(flat.column(v), is_harmless);
  }
  for (const auto [u, v, value] : objective.products) {
    if (value < 0) useless[u] = useless[v] = 0;
  }
  return useless;
}

}  // namespace

std::optional<Rewrite> turn_flows_into_paths(RuleInput& input) {
  const auto may_be_balance = [](const Row& row) { return row.allowed == 0; };
  if (std::ranges::none_of(input.instance.rows(), may_be_balance) || !input.flat()) return std::nullopt;
  const FlatProblem& flat = *input.flat();
  std::vector<Flow> flows = FlowFinder(flat).paths();
  if (flows.empty()) return std::nullopt;
  Reformulation plan{flat.objective(input.meter), {}};
  const auto rows_of_flows = [&] {
    std::vector<char> is_in_flow(flat.rows().size());
    for (const Flow& flow : flows) {
      for (const int r : flow.rows) is_in_flow[r] = 1;
    }
    return is_in_flow;
  };
  const std::vector<char> useless = never_helps(flat, plan.objective, rows_of_flows());
  std::erase_if(flows, [&](const Flow& flow) {
    return !std::ranges::all_of(flow.variables, [&](int v) { return useless[v]; }) &&
           !topological_order(Adjacency(flow.path.graph, true));
  });
  if (flows.empty()) return std::nullopt;
  const std::vector<char> is_in_flow = rows_of_flows();
  for (int r = 0; r < length(flat.rows()); ++r) {
    if (!is_in_flow[r]) plan.rows.push_back(flat.rows()[r]);
  }
  for (const Flow& flow : flows) plan.parts.emplace_back(flow.path, flow.variables);
  plan.found = fmt::format("{} in rows of flow, such as one on {} and {} more arcs", how_many(flows.size(), "path"),
                           flat.name(flows[0].variables[0]), flows[0].variables.size() - 1);
  plan.on_the_way_there = [flows = std::move(flows)](std::vector<char>& values) {
    for (const Flow& flow : flows) drop_cycles(flow, values);
  };
  return flat.rewrite(std::move(plan), input.meter);
}

}  // namespace copic
