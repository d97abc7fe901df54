// From a graph file and the flags that name its nodes and attributes, to the models `routes` and `trees`.
#include <fmt/format.h>

#include "io/graphs/both_ways.hpp"
#include "io/graphs/link_weights.hpp"
#include "io/graphs/network.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/spelling.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

class Resolver {
 public:
  Resolver(const Source& source, const ReadOptions& options)
      : source_(source), options_(options), network_(read_network(source, options)) {}

  /// A label comes before an id.
  int node(std::string_view flag, const std::optional<std::string>& wanted) const {
    if (!wanted) source_.fail("the model routes needs --from and --to");
    const auto& names = network_.graph.names;
    const auto place = [&](const std::vector<std::string>& list) {
      return static_cast<int>(std::find(list.begin(), list.end(), *wanted) - list.begin());
    };
    if (const auto count = std::count(network_.labels.begin(), network_.labels.end(), *wanted);
        count > 1 && !wanted->empty()) {
      source_.fail(fmt::format("{}: {} nodes have the label {}; give an id, such as {}", flag, count,
                               in_quotes(*wanted), network_.ids[place(network_.labels)]));
    }
    const int by_name = place(names);
    const int by_id = place(network_.ids);
    if (by_name < length(names) && by_id < length(network_.ids) && by_id != by_name) {
      source_.notes.push_back(
          fmt::format("{} {} was taken as a label; it is also the id of {}", flag, *wanted, names[by_id]));
    }
    if (by_name < length(names)) return by_name;
    if (by_id < length(network_.ids)) return by_id;
    source_.fail(fmt::format("{}: {}", flag, unknown_name("node", *wanted, names)));
  }

  /// Trees use every link without its direction.
  models::Links take_links(bool has_direction) {
    models::Links links{.directed = network_.directed};
    const auto weight = options_.weight ? options_.weight : default_weight(source_, network_, options_.share_cost);
    if (weight) links.weight = link_weights(source_, network_, "--weight", *weight);
    if (options_.weight2) links.weight2 = link_weights(source_, network_, "--weight2", *options_.weight2);
    if (options_.share_cost) {
      const auto number = parse_number(*options_.share_cost);
      if (number == -infinity) source_.fail("--share-cost: cannot be -inf");
      links.share_cost = number ? std::vector(network_.graph.edges.size(), *number)
                                : link_weights(source_, network_, "--share-cost", *options_.share_cost);
    }
    links.graph = std::move(network_.graph);
    links.positions = std::move(network_.positions);
    const std::size_t listed = links.graph.edges.size();
    if (!links.directed || !has_direction) {
      merge_twins(source_, links, links.directed || !network_.states_direction, has_direction, options_.merge);
    } else if (options_.merge == true) {
      source_.fail("--merge: the graph is directed; give --undirected too");
    }
    links.directed = links.directed && links.graph.edges.size() == listed;
    show(links, weight.value_or("hops"));
    return links;
  }

  int zones() const { return network_.zones; }

 private:
  void show(const models::Links& links, const std::string& weight) const {
    constexpr std::size_t longest_name = 20;
    const auto& names = links.graph.names;
    source_.summary =
        fmt::format("{} nodes ({} … {}), {} {} links, weight {}", names.size(), shortened(names.front(), longest_name),
                    shortened(names.back(), longest_name), links.graph.edges.size(),
                    links.directed ? "directed" : "undirected", in_quotes(weight));
    source_.corner.clear();
    if (links.weight.empty()) return;
    const auto [lowest, highest] = std::minmax_element(links.weight.begin(), links.weight.end());
    source_.summary += fmt::format(" from {} to {}", rounded_text(*lowest), rounded_text(*highest));
  }

  const Source& source_;
  const ReadOptions& options_;
  Network network_;
};

/// Forbids the links at each zone but the route's own ends.
void keep_out_of_zones(Side& route, int zones) {
  const Path& path = std::get<Path>(route.family);
  const auto is_barred = [&](int node) { return node < zones && node != path.source && node != path.target; };
  for (int e = 0; e < length(route.cost); ++e) {
    if (is_barred(path.graph.edges[e].from) || is_barred(path.graph.edges[e].to)) route.cost[e] = infinity;
  }
}

}  // namespace

Input read_routes(const Source& source, const ReadOptions& options) {
  Resolver resolver(source, options);
  const Edge first{resolver.node("--from", options.from), resolver.node("--to", options.to)};
  const Edge second{options.from2 ? resolver.node("--from2", options.from2) : first.from,
                    options.to2 ? resolver.node("--to2", options.to2) : first.to};
  Input input = models::routes(resolver.take_links(true), first, second);
  if (resolver.zones() == 0) return input;
  for (Side* route : {&input.problem.x, &*input.problem.y}) keep_out_of_zones(*route, resolver.zones());
  input.notes.push_back(fmt::format("nodes 1 to {} are zones, so routes do not pass through them", resolver.zones()));
  return input;
}

Input read_trees(const Source& source, const ReadOptions& options) {
  return models::trees(Resolver(source, options).take_links(false));
}

}  // namespace copic
