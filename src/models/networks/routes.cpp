// Routes through one network, of which each pair pays for the links, nodes and risk groups that it shares.
#include "models/networks/routes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/report/pictures.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"

namespace copic {
namespace {

constexpr int most_drawn_groups = 7;

bool holds(const Member& sorted_values, int value) {
  return std::binary_search(sorted_values.begin(), sorted_values.end(), value);
}

std::vector<std::string> names_of(const std::vector<std::string>& names, const Member& chosen) {
  std::vector<std::string> result;
  for (const int e : chosen) result.push_back(name_at(names, e));
  return result;
}

std::vector<std::string> link_names(const models::Links& links, const Member& chosen) {
  std::vector<std::string> result;
  for (const int e : chosen) result.push_back(link_name(links.graph, e, links.directed));
  return result;
}

}  // namespace

std::string overlap_text(const RouteNetwork& network, const Overlap& overlap) {
  constexpr std::size_t most_named = 8;
  std::vector<std::string> parts;
  const auto add = [&](const char* noun, std::vector<std::string> names) {
    if (names.size() > most_named)
      names[most_named] = fmt::format("{} more", names.size() - most_named), names.resize(most_named + 1);
    if (!names.empty())
      parts.push_back(fmt::format("the {}{} {}", noun, names.size() > 1 ? "s" : "", fmt::join(names, ", ")));
  };
  add("link", link_names(network.links(), overlap.links));
  add("node", names_of(network.links().graph.names, overlap.nodes));
  add("risk group", names_of(network.groups(), overlap.groups));
  return fmt::format("{}", fmt::join(parts, " and "));
}

void RoutesModel::write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const {
  const models::Links& links = network_->links();
  const std::vector<Walk> routes = walks(problem, solution);
  const Overlap overlap = network_->overlap(routes, ends_);
  std::vector<double> weights;
  json.key("routes").begin_array();
  for (const Walk& walk : routes) {
    write_chosen(json, links.graph.names, walk.nodes);
    weights.push_back(sum_over(network_->weights(length(weights)), sorted(walk.links)));
  }
  write_links(json.end_array().key("shared"), links.graph, overlap.links);
  json.field("weights", weights);
  if (links.node_cost != 0) write_chosen(json.key("shared_nodes"), links.graph.names, overlap.nodes);
  if (!links.risks.empty()) write_chosen(json.key("shared_risks"), network_->groups(), overlap.groups);
  if (links.caps.empty()) return;
  json.key("caps").begin_object();
  for (const models::Links::Cap& cap : links.caps) {
    json.key(cap.name).begin_array();
    for (const Walk& walk : routes) json.value(sum_over(cap.use, walk.links));
    json.end_array();
  }
  json.end_object();
}

std::string RoutesModel::headline(const Problem& problem, const Result& result) const {
  const models::Links& links = network_->links();
  Overlap overlap = network_->overlap(walks(problem, {result.x, result.y}), ends_);
  if (links.node_cost == 0) overlap.nodes.clear();
  const std::string ends = ends_.front() == ends_.back()
                               ? fmt::format(" from {} to {}", name_at(links.graph.names, ends_[0].from),
                                             name_at(links.graph.names, ends_[0].to))
                               : "";
  const std::string total = rounded_text(result.objective.value_or(0));
  if (ends_.size() == 1) return fmt::format("{} costs {}.", superlative(result, "cheapest", "route" + ends), total);
  std::string shared = overlap_text(*network_, overlap);
  if (shared.empty())
    shared = std::string(links.node_cost != 0 ? "no link or node" : "no link") +
             (links.risks.empty() ? "" : ", and no risk group");
  return fmt::format("{} cost {} in all. They share {}.",
                     superlative(result, "cheapest", counted(ends_.size(), "route") + ends), total, shared);
}

std::vector<Listing> RoutesModel::describe(const Problem& problem, const Solution& solution) const {
  const models::Links& links = network_->links();
  const std::vector<Walk> routes = walks(problem, solution);
  const Overlap overlap = network_->overlap(routes, ends_);
  std::vector<Listing> listings;
  for (int k = 0; k < length(routes); ++k) {
    const Walk& walk = routes[k];
    std::string facts = fmt::format("weight {}, {}", rounded_text(sum_over(network_->weights(k), walk.links)),
                                    counted(walk.links.size(), "link"));
    for (const models::Links::Cap& cap : links.caps)
      facts +=
          fmt::format(", {} {} of {}", cap.name, rounded_text(sum_over(cap.use, walk.links)), rounded_text(cap.limit));
    Listing& listing = listings.emplace_back(
        Listing{fmt::format("Route {} ({})", k + 1, facts), {name_at(links.graph.names, walk.nodes[0])}, " "});
    for (int step = 0; step < length(walk.links); ++step)
      listing.items.push_back((holds(overlap.links, walk.links[step]) ? "=shared⇒ " : "→ ") +
                              name_at(links.graph.names, walk.nodes[step + 1]));
    if (const Member groups = network_->groups_of(walk); !groups.empty())
      listings.push_back({fmt::format("Risk groups of route {}", k + 1), names_of(network_->groups(), groups)});
  }
  if (!overlap.links.empty()) listings.push_back({"Shared links", link_names(links, overlap.links)});
  if (!overlap.nodes.empty()) listings.push_back({"Shared nodes", names_of(links.graph.names, overlap.nodes)});
  if (!overlap.groups.empty()) listings.push_back({"Shared risk groups", names_of(network_->groups(), overlap.groups)});
  return listings;
}

AnswerTable RoutesModel::table(const Problem& problem, const Solution& solution) const {
  const models::Links& links = network_->links();
  const std::vector<Walk> routes = walks(problem, solution);
  const Member shared = network_->overlap(routes, ends_).links;
  AnswerTable table{{"route", "step", "from", "to", "weight", "shared"}};
  for (const models::Links::Cap& cap : links.caps) table.header.push_back(cap.name);
  if (!links.risks.empty()) table.header.emplace_back("risks");
  for (int k = 0; k < length(routes); ++k) {
    for (int step = 0; step < length(routes[k].links); ++step) {
      const int e = routes[k].links[step];
      const auto node = [&](int place) { return AnswerTable::name(links.graph.names, routes[k].nodes[place]); };
      auto& row = table.rows.emplace_back(std::vector<AnswerTable::Cell>{
          k + 1.0, step + 1.0, node(step), node(step + 1), network_->weights(k)[e], holds(shared, e) ? "yes" : "no"});
      for (const models::Links::Cap& cap : links.caps) row.emplace_back(cap.use[e]);
      if (!links.risks.empty()) row.emplace_back(fmt::format("{}", fmt::join(links.risks[e], ";")));
    }
  }
  return table;
}

std::string RoutesModel::figures(const Problem& problem, const Solution& solution) const {
  const std::vector<Walk> routes = walks(problem, solution);
  const Overlap overlap = network_->overlap(routes, ends_);
  std::vector<EdgeSet> sets;
  // The groups that the routes share come first, then the others that they touch.
  Member groups = overlap.groups;
  for (const Walk& walk : routes) {
    sets.push_back({fmt::format("Route {}", sets.size() + 1), walk.links});
    for (const int group : network_->groups_of(walk)) {
      if (!holds(overlap.groups, group)) groups.push_back(group);
    }
  }
  const int left_out = length(groups) - most_drawn_groups;
  std::vector<Layer> layers;
  for (int k = 0; k < std::min(length(groups), most_drawn_groups); ++k) {
    const bool is_shared = k < length(overlap.groups);
    layers.push_back({network_->groups()[groups[k]] + (is_shared ? " (shared risk)" : " (risk)"),
                      is_shared ? shared_colour : colour_number(k + 2),
                      5.0 - 0.3 * k,
                      network_->links_of(groups[k]),
                      {},
                      true});
  }
  for (Layer& layer : edge_layers(sets)) layers.push_back(std::move(layer));
  layers.push_back({"shared node", shared_colour, 0, {}, overlap.nodes});
  const models::Links& links = network_->links();
  layers.insert(layers.begin(), {"avoided", "#d55e00", 2, links.avoid_links, {}, true});
  layers.push_back({"via", "#009e73", 0, {}, links.via});
  Member passed;
  for (const Walk& walk : routes) passed.insert(passed.end(), walk.nodes.begin(), walk.nodes.end());
  return layered_picture(links.graph, links.positions, layers,
                         left_out > 0 ? fmt::format("{} more risk groups are not drawn.", left_out) : "", passed);
}

Solution RoutesModel::identity(const Problem& problem, const Solution& solution) const {
  std::vector<Member> routes;
  for (Walk& walk : walks(problem, solution)) routes.push_back(std::move(walk.links));
  if (ends_.front() == ends_.back() && network_->weights(0) == network_->weights(1))
    std::sort(routes.begin(), routes.end());
  Solution key;
  for (const Member& route : routes)
    key.x.insert(key.x.end(), route.begin(), route.end()), key.y.push_back(length(route));
  return key;
}

Advice RoutesModel::advise(const Problem& /*problem*/) const {
  std::call_once(advised_, [&] { advice_ = advice_on_routes(*network_, ends_); });
  return advice_;
}

Input routes_in(const SharedNetwork& network, const std::vector<Edge>& ends, bool with_names) {
  return {network->problem(ends, with_names), std::make_shared<RoutesModel>(network, ends)};
}

Input models::routes(Links links, Edge ends, std::optional<Edge> ends2) {
  const auto network = std::make_shared<const RouteNetwork>(std::move(links));
  std::vector<Edge> all(network->links().routes, ends);
  if (ends2.value_or(ends) != ends && all.size() != 2)
    throw InputError("other ends for the second route need exactly two routes");
  all.back() = ends2.value_or(ends);
  for (const int v : network->links().avoid_nodes) {
    if (is_end(all.front(), v) || is_end(all.back(), v))
      throw InputError(fmt::format("--avoid: {} is an end of a route", name_at(network->links().graph.names, v)));
  }
  Input input = routes_in(network, all, true);
  validate(input.problem);
  return input;
}

}  // namespace copic
