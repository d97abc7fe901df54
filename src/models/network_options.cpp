// From a graph file and the flags that name its nodes and attributes, to the models `routes` and `trees`.
#include <fmt/format.h>

#include <cmath>

#include "tools/spelling.hpp"
#include "tools/util.hpp"
#include "io/graphs/network.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"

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

  models::Links take_links() {
    models::Links links{.directed = network_.directed};
    if (const auto name = options_.weight ? options_.weight : default_weight())
      links.weight = attribute("--weight", *name);
    if (options_.weight2) links.weight2 = attribute("--weight2", *options_.weight2);
    if (options_.share_cost) {
      const auto number = parse_number(*options_.share_cost);
      if (number == -infinity) source_.fail("--share-cost: cannot be -inf");
      links.share_cost =
          number ? std::vector(network_.graph.edges.size(), *number) : attribute("--share-cost", *options_.share_cost);
    }
    links.graph = std::move(network_.graph);
    links.positions = std::move(network_.positions);
    return links;
  }

 private:
  std::vector<std::string> attribute_names(bool numeric_only) const {
    std::vector<std::string> names;
    for (const auto& [name, attribute] : network_.attributes) {
      if (attribute.has_numbers || !numeric_only) names.push_back(name);
    }
    return names;
  }

  std::optional<std::string> default_weight() const {
    for (const std::string& name : attribute_names(false)) {
      if (lowercase(name) == "weight") return network_.attributes.contains("weight") ? "weight" : name;
    }
    auto names = attribute_names(true);
    std::erase_if(names, [&](const std::string& name) {
      const std::string plain = lowercase(name);
      return plain == "id" || plain == "key" || plain.ends_with("label") || name == options_.share_cost;
    });
    if (names.size() > 1)
      source_.fail(fmt::format("give --weight: the edges have the numbers {}", fmt::join(names, ", ")));
    source_.notes.push_back(names.empty() ? "the file has no weights, so each link counts 1"
                                          : fmt::format("the weights are the attribute {}", in_quotes(names[0])));
    return names.empty() ? std::nullopt : std::optional(names[0]);
  }

  std::vector<double> attribute(std::string_view flag, const std::string& name) const {
    const auto& all = network_.attributes;
    const auto found = all.contains(name) ? all.find(name) : std::find_if(all.begin(), all.end(), [&](const auto& a) {
      return lowercase(a.first) == lowercase(name);
    });
    if (found == network_.attributes.end())
      source_.fail(fmt::format("{}: {}", flag, unknown_name("edge attribute", name, attribute_names(false))));
    const auto& [values, fault, has_numbers] = found->second;
    if (!fault.empty()) source_.fail(fault);
    for (int e = 0; e < length(values); ++e) {
      if (values[e] > -infinity) continue;
      source_.fail_at(std::string_view(source_.text).substr(network_.edge_offsets[e]),
                      fmt::format(fmt::runtime(std::isnan(values[e]) ? "the edge has no {}" : "the edge's {} is -inf"),
                                  in_quotes(name)));
    }
    return values;
  }

  const Source& source_;
  const ReadOptions& options_;
  Network network_;
};

}  // namespace

Input read_routes(const Source& source, const ReadOptions& options) {
  Resolver resolver(source, options);
  const Edge first{resolver.node("--from", options.from), resolver.node("--to", options.to)};
  const Edge second{options.from2 ? resolver.node("--from2", options.from2) : first.from,
                    options.to2 ? resolver.node("--to2", options.to2) : first.to};
  return models::routes(resolver.take_links(), first, second);
}

Input read_trees(const Source& source, const ReadOptions& options) {
  return models::trees(Resolver(source, options).take_links());
}

}  // namespace copic
