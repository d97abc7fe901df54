// Two groups with the same labels disagree, d = 1, if they choose different ones. For any label l and set S of labels,
//
//     d ≤ 2 − x_l − y_l,    d ≥ Σ_{l in S} (x_l − y_l);
//
// and if the ends of a path disagree, so do the ends of one of its edges. Those cycle inequalities know nothing of the
// labels, so they bound a partition of a graph without the symmetry of its labels.
//
// Source. Chopra and Rao, "The partition problem" (1993).
#include <map>

#include "lp/separator.hpp"
#include "tools/min_heap.hpp"

namespace copic {
namespace {

using Disagreement = Formulation::Disagreement;

/// Each step of a path is this much longer, since short cycles keep the programme sparse.
constexpr double path_step_length = 1e-4;

/// Whether anything but its disagreements tells the labels of a group apart.
bool has_preferences(const Formulation& model, const Member& group) {
  return std::ranges::any_of(group, [&](int column) {
    return model.cost[column] != model.cost[group[0]] || model.rows_at[column].size() > 1 ||
           !model.partners.leaving(column).empty() || !model.tables.empty();
  });
}

void tie_to_labels(const Disagreement& edge, Separation& cuts) {
  std::vector<Term> excess{{edge.column, -1}};
  double sum = -cuts.point[edge.column];
  for (int label = 0; label < length(edge.groups[0]); ++label) {
    const int x = edge.groups[0][label];
    const int y = edge.groups[1][label];
    if (cuts.point[x] + cuts.point[y] + cuts.point[edge.column] > 2 + whole_tolerance)
      cuts.add({{x, 1}, {y, 1}, {edge.column, 1}}, 2);
    if (cuts.point[x] <= cuts.point[y]) continue;
    sum += cuts.point[x] - cuts.point[y];
    excess.insert(excess.end(), {{x, 1}, {y, -1}});
  }
  if (sum > whole_tolerance) cuts.add(std::move(excess), 0);
}

class PathsBetweenGroups {
 public:
  explicit PathsBetweenGroups(const Formulation& model) : edges_(model.disagreements), arcs_({}, false) {
    std::map<int, int> nodes;
    const auto node_of = [&](const Member& group) { return nodes.try_emplace(group[0], length(nodes)).first->second; };
    for (const Disagreement& edge : edges_) graph_.edges.push_back({node_of(edge.groups[0]), node_of(edge.groups[1])});
    graph_.nodes = length(nodes);
    arcs_ = Adjacency(graph_, false);
    distance_.assign(graph_.nodes, infinity);
    via_.resize(graph_.nodes);
  }

  void operator()(Separation& cuts) {
    const auto value = [&](int edge) { return cuts.point[edges_[edge].column]; };
    for (int source = 0; source < graph_.nodes; ++source) {
      std::vector<Adjacency::Arc> goals;
      for (const Adjacency::Arc arc : arcs_.leaving(source)) {
        if (arc.head > source && value(arc.edge) > whole_tolerance) goals.push_back(arc);
      }
      search(source, goals, cuts);
      for (const auto [head, edge] : goals) {
        if (distance_[head] >= value(edge) - path_step_length) continue;
        std::vector<Term> terms{{edges_[edge].column, 1}};
        for (int v = head; v != source; v = other_end(graph_.edges[via_[v]], v))
          terms.push_back({edges_[via_[v]].column, -1});
        cuts.add(std::move(terms), 0);
      }
      for (const int v : touched_) distance_[v] = infinity;
    }
  }

 private:
  /// Ends once no goal can come closer than its own edge.
  void search(int source, const std::vector<Adjacency::Arc>& goals, Separation& cuts) {
    touched_ = {source};
    distance_[source] = 0;
    heap_.clear();
    heap_.push(0, source);
    const auto may_come_closer = [&](Adjacency::Arc goal) { return heap_.top().key < distance_[goal.head]; };
    while (!heap_.empty() && std::ranges::any_of(goals, may_come_closer)) {
      const auto [key, v] = heap_.pop();
      if (key > distance_[v]) continue;
      cuts.meter.tick(30 + 5 * length(arcs_.leaving(v)));
      for (const auto [head, edge] : arcs_.leaving(v)) {
        const double through = key + cuts.point[edges_[edge].column] + path_step_length;
        if (through >= distance_[head]) continue;
        touched_.push_back(head);
        distance_[head] = through;
        via_[head] = edge;
        heap_.push(through, head);
      }
    }
  }

  const std::vector<Disagreement>& edges_;
  Graph graph_;
  Adjacency arcs_;
  std::vector<double> distance_;
  std::vector<int> via_;
  std::vector<int> touched_;
  MinHeap<double> heap_;
};

}  // namespace

Separator separate_labels(const Formulation& model) {
  if (model.disagreements.empty()) return {};
  std::vector<char> prefers(model.columns());
  for (const Disagreement& edge : model.disagreements) {
    for (const Member& group : edge.groups) prefers[group[0]] = has_preferences(model, group) ? 1 : 0;
  }
  // Groups without preferences could spread evenly over their labels, so they are tied to them only as a last resort.
  return [&model, prefers = std::move(prefers)](Separation& cuts) {
    const bool is_last_resort = cuts.found.empty() && std::ranges::all_of(model.disagreements, [&](const auto& edge) {
                                  return fractionality(cuts.point[edge.column]) <= whole_tolerance;
                                });
    const auto matters = [&](const Member& group) {
      return prefers[group[0]] || std::ranges::any_of(group, [&](int column) { return cuts.fix[column] != Fix::open; });
    };
    for (const Disagreement& edge : model.disagreements) {
      cuts.meter.tick(10 * length(edge.groups[0]));
      if (is_last_resort || std::ranges::all_of(edge.groups, matters)) tie_to_labels(edge, cuts);
    }
  };
}

Separator separate_partition_cycles(const Formulation& model) {
  return model.disagreements.size() < 3 ? Separator() : PathsBetweenGroups(model);
}

}  // namespace copic
