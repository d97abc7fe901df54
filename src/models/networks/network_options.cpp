// From a graph file and the flags that name its nodes and attributes, to the models on networks.
#include <fmt/format.h>

#include <cmath>
#include <set>

#include "io/graphs/both_ways.hpp"
#include "io/graphs/link_directions.hpp"
#include "io/graphs/link_weights.hpp"
#include "io/graphs/network.hpp"
#include "io/text/readings.hpp"
#include "io/text/records.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/spelling.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

enum class Use : std::uint8_t { routes, trees, cut, spins, subgraph, groups };

class Resolver {
 public:
  Resolver(const Source& source, const ReadOptions& options) : source_(source), options_(options) {
    source.text_attribute = options.risk.value_or("");
    network_ = read_network(source, options);
  }

  /// A label comes before an id.
  int node(std::string_view flag, const std::optional<std::string>& wanted) const {
    if (!wanted) source_.fail("the model routes needs --from and --to, or --pairs");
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

  std::optional<int> find_node(std::string_view flag, std::string_view name) const {
    const bool is_known = std::ranges::count(network_.graph.names, name) + std::ranges::count(network_.ids, name) +
                              std::ranges::count(network_.labels, name) >
                          0;
    return is_known && !name.empty() ? std::optional(node(flag, std::string(name))) : std::nullopt;
  }
  std::vector<Edge> node_pairs(std::string_view flag, const std::optional<std::vector<std::string>>& given) const {
    std::vector<Edge> pairs;
    for (const std::string& text : repeats_of(given)) {
      const auto [from, to] = named_pair(source_, flag, text, "node", network_.graph.names,
                                         [&](std::string_view name) { return find_node(flag, name); });
      pairs.push_back({from, to});
    }
    return pairs;
  }

  models::Links take_links(Use use) {
    const bool has_direction = use == Use::routes;
    const std::vector<int> halves = follow_directions(source_, options_, has_direction, network_);
    models::Links links{.directed = network_.directed};
    add_rules(links);
    add_detours(links);
    std::vector<std::string> taken{options_.share_cost.value_or(""), options_.risk.value_or("")};
    // The only number is the weight even if it has a cap.
    const auto has_numbers = [](const auto& attribute) {
      return attribute.second.has_numbers && !attribute.second.identifies;
    };
    if (std::ranges::count_if(network_.attributes, has_numbers) > 1) {
      for (const models::Links::Cap& cap : links.caps) taken.push_back(cap.name);
    }
    const auto weight = options_.weight ? options_.weight : default_weight(source_, network_, taken);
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
    keep_halves_together(links, halves);
    const std::size_t listed = links.graph.edges.size();
    if (!links.directed || !has_direction) {
      merge_twins(source_, links, links.directed || !network_.states_direction, has_direction, options_.merge);
    } else if (options_.merge == true && !network_.is_simple) {
      source_.fail("--merge: the graph is directed; give --undirected too");
    }
    links.directed = links.directed && links.graph.edges.size() == listed;
    // Nothing tells the repeats of a bare pair apart, and only routes and trees have a use for parallel links.
    const bool is_bare = network_.attributes.empty() && !network_.states_direction &&
                         (use == Use::cut || use == Use::subgraph || use == Use::groups);
    if (network_.is_simple || is_bare) merge_repeats(source_, links, network_.directed, options_.merge);
    add_node_values(links, use);
    show(links, weight.value_or("hops"));
    return links;
  }

  /// Two names a line, below a header or not.
  std::vector<Edge> listed_pairs(const std::string& path) const {
    const Source file = load_further(path, options_);
    if (file.is_numpy()) file.fail("is a NumPy array, but --pairs needs two node names on each line");
    const auto is_node = [&](std::string_view cell) {
      return std::ranges::count(network_.graph.names, cell_text(cell)) +
                 std::ranges::count(network_.ids, cell_text(cell)) >
             0;
    };
    std::vector<Edge> pairs;
    RecordReader reader(file, file.text, likely_delimiters(file, file.text)[0]);
    bool is_first = true;
    for (Record record; reader.next(record); is_first = false) {
      if (record.size() < 2) file.fail_at(record[0], "expected two node names");
      if (is_first && !is_node(record[0]) && !is_node(record[1])) {
        source_.notes.push_back(file.name + ": the first line was read as a header");
        continue;
      }
      const std::string place = fmt::format("--pairs: {}: line {}", file.name,
                                            is_node(record[0]) && is_node(record[1]) ? 0 : file.line_of(record[0]));
      const Edge pair{node(place, cell_text(record[0])), node(place, cell_text(record[1]))};
      if (pair.from == pair.to) file.fail_at(record[0], "the two nodes are the same");
      pairs.push_back(pair);
    }
    if (pairs.empty()) file.fail("lists no pair of the network's nodes");
    return pairs;
  }

 private:
  /// Like routes never gain by using a link both ways. Others must be kept from it, as by a risk group of its own.
  void keep_halves_together(models::Links& links, const std::vector<int>& halves) const {
    const bool are_alike =
        !options_.from2 && !options_.to2 && !options_.weight2 && !options_.caps && !options_.risk && !options_.via;
    const auto is_free = [](double cost) { return cost == 0; };
    const bool shares_freely = !links.share_cost.empty() && std::ranges::all_of(links.share_cost, is_free);
    if (halves.empty() || are_alike || links.routes < 2 || shares_freely) return;
    if (links.risk_cost < infinity || std::ranges::any_of(links.share_cost, [](double c) { return c < infinity; })) {
      if (options_.directed) return;
      throw Doubt(
          source_, {},
          "the two ways of a link differ, and routes that use it head-on cannot be charged for sharing it; give "
          "--directed to count each way as a link of its own, or --undirected");
    }
    links.risks.resize(links.graph.edges.size());
    for (const int first : halves) {
      const auto [from, to] = links.graph.edges[first];
      const std::string name =
          fmt::format("{}–{} (link {})", links.graph.names[from], links.graph.names[to], first + 1);
      for (const int arc : {first, first + 1}) links.risks[arc].push_back(name);
    }
  }

  /// As loops. A diagonal that is the same throughout, as that of similarities, is no part of a subgraph's weight.
  void add_node_values(models::Links& links, Use use) const {
    const auto& values = network_.node_values;
    const auto differs = [&](const Network::NodeValue& own) { return !own.is_field && own.value != values[0].value; };
    if (use != Use::spins && !(use == Use::subgraph && std::ranges::any_of(values, differs))) return;
    const std::size_t before = links.graph.edges.size();
    for (const Network::NodeValue& own : values) {
      if (own.value == 0) continue;
      links.weight.resize(links.graph.edges.size(), 1);
      links.graph.edges.push_back({own.node, own.node});
      links.weight.push_back(own.value);
    }
    if (links.graph.edges.size() > before)
      source_.notes.emplace_back(values[0].is_field ? "the nodes' attributes give the fields"
                                                    : "the diagonal counts as loops");
  }

  double cost(const char* flag, const std::string& text) const {
    const auto number = parse_number(text);
    if (!number || *number == -infinity)
      source_.fail(fmt::format("{}: expected a number or inf, found {}", flag, in_quotes(text)));
    return *number;
  }

  void add_rules(models::Links& links) const {
    links.routes = options_.routes.value_or(2);
    links.zones = network_.zones;
    links.min_shared = options_.min_shared;
    links.max_shared = options_.max_shared;
    if (options_.node_cost) links.node_cost = cost("--node-cost", *options_.node_cost);
    if (options_.disjoint && one_of(source_, "--disjoint", *options_.disjoint, {"links", "nodes"}) == 1) {
      if (options_.node_cost && links.node_cost < infinity)
        source_.fail("--disjoint nodes means --node-cost inf; give only one of them");
      links.node_cost = infinity;
    }
    if (options_.risk) links.risks = link_groups(source_, network_);
    if (options_.risk_cost && !options_.risk)
      source_.fail("--risk-cost needs --risk, the attribute that names the groups");
    if (options_.risk_cost) links.risk_cost = cost("--risk-cost", *options_.risk_cost);
    for (const std::string& cap : options_.caps.value_or(std::vector<std::string>())) {
      const std::size_t mark = cap.rfind('=');
      const auto limit = mark == std::string::npos ? std::nullopt : parse_number(trim(cap.substr(mark + 1)));
      if (!limit || std::isinf(*limit))
        source_.fail(fmt::format("--cap: expected ATTRIBUTE=LIMIT, such as delay=40, found {}", in_quotes(cap)));
      const std::string name(trim(std::string_view(cap).substr(0, mark)));
      if (std::ranges::count(links.caps, name, &models::Links::Cap::name) > 0)
        source_.fail(fmt::format("--cap: {} has two limits", in_quotes(name)));
      links.caps.push_back({name, link_weights(source_, network_, "--cap", name), *limit});
    }
  }

  /// A name that is both a node's and a risk group's is told apart as node:NAME or risk:NAME.
  void add_detours(models::Links& links) const {
    for (const std::string& name : repeats_of(options_.via)) links.via.push_back(node("--via", name));
    std::set<std::string> groups;
    for (const auto& own : links.risks) groups.insert(own.begin(), own.end());
    for (const std::string& given : repeats_of(options_.avoid)) {
      const auto after = [&](std::string_view kind) {
        return given.starts_with(kind) ? given.substr(kind.size()) : given;
      };
      const auto as_node = find_node("--avoid", after("node:"));
      const bool is_group = groups.contains(after("risk:"));
      if (as_node && is_group)
        source_.fail(fmt::format("--avoid: {0} is a node and a risk group; write node:{0} or risk:{0}", given));
      if (as_node) {
        links.avoid_nodes.push_back(*as_node);
      } else if (is_group) {
        links.avoid_risks.push_back(after("risk:"));
      } else {
        std::vector<std::string> names = network_.graph.names;
        names.insert(names.end(), groups.begin(), groups.end());
        source_.fail(fmt::format("--avoid: {}{}", options_.risk ? "" : "without --risk, only nodes are known: ",
                                 unknown_name(options_.risk ? "node or risk group" : "node", given, names)));
      }
    }
  }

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

template <class Build>
Input read_undirected(const Source& source, const ReadOptions& options, Use use, Build build) {
  models::Links links = Resolver(source, options).take_links(use);
  return naming(source, [&] { return build(std::move(links)); });
}

Input ising_of(const Source& source, const QuboList& list) {
  if (list.are_spins == false || list.sense == Sense::maximize)
    source.fail("is over 0 and 1, or to be maximised; give --model qubo");
  models::Links links{{list.q.rows, {}, list.q.row_names}};
  for_each_entry(list.q, [&](int u, int v, double value) {
    links.graph.edges.push_back({u, v});
    links.weight.push_back(value);
  });
  show_table(source, list.q);
  Input input = naming(source, [&] { return models::ising(std::move(links)); });
  Accumulator offset = list.offset;
  offset.add(input.problem.offset);
  offset.add(input.problem.remainders.offset);
  input.problem.offset = offset.value();
  input.problem.remainders.offset = offset.remainder();
  return input;
}

}  // namespace

Input read_routes(const Source& source, const ReadOptions& options) {
  Resolver resolver(source, options);
  if (options.pairs && (options.from || options.to || options.from2 || options.to2))
    source.fail("--pairs takes the place of --from and --to");
  std::vector<Edge> ends;
  if (!options.pairs) {
    const Edge first{resolver.node("--from", options.from), resolver.node("--to", options.to)};
    ends = {first,
            {options.from2 ? resolver.node("--from2", options.from2) : first.from,
             options.to2 ? resolver.node("--to2", options.to2) : first.to}};
  } else if (*options.pairs != "all") {
    ends = resolver.listed_pairs(*options.pairs);
  }
  const std::vector<Edge> closed = resolver.node_pairs("--avoid-link", options.avoid_links);
  models::Links links = resolver.take_links(Use::routes);
  for (const Edge pair : closed) {
    const std::size_t before = links.avoid_links.size();
    for (int e = 0; e < length(links.graph.edges); ++e) {
      const Edge link = links.graph.edges[e];
      if (link == pair || link == Edge{pair.to, pair.from}) links.avoid_links.push_back(e);
    }
    if (links.avoid_links.size() == before)
      source.fail(fmt::format("--avoid-link: there is no link between {} and {}",
                              in_quotes(links.graph.names[pair.from]), in_quotes(links.graph.names[pair.to])));
  }
  if (links.zones > 0)
    source.notes.push_back(fmt::format("nodes 1 to {} are zones, so routes do not pass through them", links.zones));
  return naming(source, [&] {
    return options.pairs ? models::route_pairs(std::move(links), ends)
                         : models::routes(std::move(links), ends[0], ends[1]);
  });
}

Input read_trees(const Source& source, const ReadOptions& options) {
  return read_undirected(source, options, Use::trees, models::trees);
}
Input read_max_cut(const Source& source, const ReadOptions& options) {
  return read_undirected(source, options, Use::cut, models::max_cut);
}
Input read_ising(const Source& source, const ReadOptions& options) {
  const auto read_terms = format_of(source, options).qubo;
  if (read_terms == read_term_dictionary || read_terms == read_term_arrays)
    return ising_of(source, read_terms(source, options));
  return read_undirected(source, options, Use::spins, models::ising);
}

Input read_subgraph(const Source& source, const ReadOptions& options) {
  if (!options.size || options.size_range)
    source.fail("the model subgraph needs --size, the number of nodes to choose");
  return read_undirected(source, options, Use::subgraph, [&](models::Links links) {
    return models::subgraph(std::move(links), *options.size, options.sense.value_or(Sense::maximize));
  });
}

Input read_groups(const Source& source, const ReadOptions& options) {
  if (!options.groups) source.fail("the model groups needs --groups, the most groups that there may be");
  Resolver resolver(source, options);
  const models::Grouping grouping{
      *options.groups, naming(source, [&] { return range_of("--size", options.size, options.size_range); }),
      resolver.node_pairs("--apart", options.apart), resolver.node_pairs("--together", options.together),
      options.sense.value_or(Sense::maximize)};
  models::Links links = resolver.take_links(Use::groups);
  return naming(source, [&] { return models::groups(std::move(links), grouping); });
}

}  // namespace copic
