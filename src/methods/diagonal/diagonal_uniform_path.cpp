// Theorem 14: x leaves out m − k elements, so that many edges of the path escape their diagonal cost. This is a
// shortest path over (node, escapes used). A price on escapes gives the search its estimate of the distance to go,
// which keeps it close to the best path however many escapes there are. All sums round down.
#include "methods/diagonal/diagonal.hpp"
#include "tools/adjacency.hpp"
#include "tools/min_heap.hpp"

namespace copic {
namespace {

class EscapeSearch {
 public:
  EscapeSearch(const Instance& instance, Costs diagonal, Meter& meter)
      : path_(*instance.y().system->as<Path>()),
        meter_(meter),
        forward_(path_.graph, path_.directed),
        backward_(reversed(path_.graph), path_.directed),
        escapes_(instance.x().size() - instance.x().system->largest_member()) {
    for (int e = 0; e < length(diagonal); ++e) {
      const Fix fix = instance.x().fix[e];
      escapes_ -= fix == Fix::out;
      length_.push_back(instance.y().fix[e] == Fix::out
                            ? infinity
                            : add_down(instance.y().cost[e], fix == Fix::in ? diagonal[e] : 0));
      toll_.push_back(fix == Fix::open ? diagonal[e] : 0);
    }
  }

  /// The cost of the route that `shortest` has found, tolls included; infinity if there is none.
  double least() const { return least_; }

  std::optional<Member> shortest() {
    if (escapes_ < 0) return std::nullopt;
    choose_price();
    std::vector<std::vector<int>> settled(path_.graph.nodes);
    MinHeap<double, Label> heap;
    const auto dominated = [&](const Label& label) {
      meter_.tick(10 + length(settled[label.node]));
      return std::any_of(settled[label.node].begin(), settled[label.node].end(),
                         [&](int k) { return labels_[k].escapes <= label.escapes && labels_[k].cost <= label.cost; });
    };
    const auto reach = [&](const Label& label) {
      const double estimate =
          add_down(add_down(label.cost, to_go_[label.node]), multiply_down(-price_, escapes_ - label.escapes));
      if (estimate < least_ && !dominated(label)) heap.push(estimate, label);
    };
    int best = -1;
    reach({0, path_.source, 0, -1, -1});
    while (!heap.empty() && heap.top().key < least_) {
      const Label label = heap.pop().item;
      if (dominated(label)) continue;
      const int number = settled[label.node].emplace_back(length(labels_));
      labels_.push_back(label);
      if (label.node == path_.target) {
        if (label.cost < least_) {
          least_ = label.cost;
          best = number;
        }
        continue;
      }
      meter_.tick(100);
      for (const auto [head, e] : forward_.leaving(label.node)) {
        const double cost = add_down(label.cost, length_[e]);
        reach({add_down(cost, toll_[e]), head, label.escapes, number, e});
        if (toll_[e] > 0 && label.escapes < escapes_) reach({cost, head, label.escapes + 1, number, e});
      }
    }
    if (best < 0) return std::nullopt;
    Member route;
    for (int k = best; labels_[k].previous >= 0; k = labels_[k].previous) route.push_back(labels_[k].edge);
    return route;
  }

 private:
  struct Label {
    double cost;
    int node;
    int escapes;
    int previous;
    int edge;
  };

  /// Bisects for the price at which a shortest path wants just the escapes that there are. Any price is valid.
  void choose_price() {
    std::vector<double> prices{0};
    std::copy_if(toll_.begin(), toll_.end(), std::back_inserter(prices), [](double toll) { return toll < infinity; });
    std::sort(prices.begin(), prices.end());
    prices.erase(std::unique(prices.begin(), prices.end()), prices.end());
    int low = 0;
    int high = length(prices) - 1;
    if (wanted_escapes(0) <= escapes_) return;
    for (int round = 0; round < 10 && high - low > 1; ++round) {
      const int middle = (low + high) / 2;
      (wanted_escapes(prices[middle]) > escapes_ ? low : high) = middle;
    }
    // At the lower price the path wants more escapes than there are, so their price is within its cost.
    wanted_escapes(prices[low]);
  }

  int wanted_escapes(double price) {
    price_ = price;
    to_go_.assign(path_.graph.nodes, infinity);
    std::vector<int> wanted(path_.graph.nodes);
    MinHeap<double> heap;
    heap.push(to_go_[path_.target] = 0, path_.target);
    while (!heap.empty()) {
      const auto [distance, v] = heap.pop();
      if (distance > to_go_[v]) continue;
      meter_.tick(60 + 5 * length(backward_.leaving(v)));
      for (const auto [tail, e] : backward_.leaving(v)) {
        const double through = add_down(add_down(distance, length_[e]), std::min(toll_[e], price));
        if (!(through < to_go_[tail])) continue;
        wanted[tail] = wanted[v] + (toll_[e] > price);
        heap.push(to_go_[tail] = through, tail);
      }
    }
    return wanted[path_.source];
  }

  const Path& path_;
  Meter& meter_;
  Adjacency forward_;
  Adjacency backward_;
  int escapes_;
  std::vector<double> length_;
  std::vector<double> toll_;
  double price_ = 0;
  double least_ = infinity;
  std::vector<double> to_go_;
  std::vector<Label> labels_;
};

void solve_with_escapes(const Instance& instance, Costs diagonal, Run& run, Meter& meter) {
  EscapeSearch search(instance, diagonal, meter);
  const auto oracle = instance.x().system->oracle(meter);
  if (const auto route = search.shortest()) {
    std::vector<double> cost;
    instance.swapped().response_costs(*route, cost, meter);
    if (const Answer& x = oracle->minimize(cost, instance.x().fix); x.found) run.offer(instance, x.member, *route);
  }
  const double rest = add_down(instance.offset(), oracle->minimize(instance.x().cost, instance.x().fix).bound);
  run.raise_bound(instance.numbers().rounded_down(add_down(rest, search.least())), "diagonal-uniform-path");
}

}  // namespace

Plan plan_diagonal_uniform_path(Structure& structure) {
  const bool path_first = structure.instance().x().system->as<Path>() != nullptr;
  return plan_diagonal(structure, [&](const Instance& given, const DiagonalCosts& diagonal) -> Plan {
    const Instance view = path_first != given.flipped() ? given.swapped() : given;
    if (std::string unmet = unmet_by_uniform_and_path(view); !unmet.empty()) return refusal(std::move(unmet));
    return {.reason =
                "Q is diagonal, between a uniform side and a path, so it is a shortest path with a budget (Theorem 14)",
            .steps = 15 * view.y().system->oracle_steps(),
            .run = [view, diagonal](Run& run, Meter& meter) { solve_with_escapes(view, *diagonal, run, meter); }};
  });
}

}  // namespace copic
