// The routes of each pair of nodes.
#include <fmt/format.h>

#include <map>

#include "io/report/pictures.hpp"
#include "io/results/series.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "models/networks/routes.hpp"

namespace copic {
namespace {

constexpr double most_pairs = 5e6;
/// Of the pairs without routes, in the text and the report.
constexpr std::size_t most_explained = 20;

class RoutePairs final : public Batch {
 public:
  RoutePairs(SharedNetwork network, std::vector<Edge> pairs)
      : Batch("routes"), network_(std::move(network)), pairs_(std::move(pairs)) {}

  const char* flag() const override { return "--pairs"; }
  std::size_t count() const override { return pairs_.size(); }
  bool shows_constraints() const override { return false; }
  Input step(std::size_t number) const override { return routes_in(network_, ends_of(number)); }
  void explain(std::size_t number, Step& step, const Options& limits) const override {
    const Advice advice = advice_on_routes(*network_, ends_of(number), limits);
    step.why = advice.why;
    if (!advice.relaxed) return;
    JsonWriter json;
    advice.relaxed->model->write_answer(advice.relaxed->problem, advice.nearest, json.begin_object());
    step.nearest = json.end_object().finish();
    step.nearest.pop_back();
  }
  void conclude(Result& result) const override {
    const std::size_t settled = steps_with(Status::optimal, result) + steps_with(Status::infeasible, result);
    result.status = settled == count()                                   ? Status::optimal
                    : settled + steps_with(Status::feasible, result) > 0 ? Status::feasible
                                                                         : Status::unknown;
  }

  void write_content(JsonWriter& json) const override {
    const models::Links& all = links();
    json.value(all.graph.nodes).value(all.graph.names).value(all.directed).value(all.routes).value(all.zones);
    json.value(all.weight).value(all.weight2).value(all.share_cost);
    json.value(all.node_cost).value(all.risks).value(all.risk_cost);
    for (const models::Links::Cap& cap : all.caps) json.value(cap.name).value(cap.use).value(cap.limit);
    if (!all.via.empty()) json.value(all.via);
    for (const auto* edges : {&all.graph.edges, &pairs_}) {
      json.begin_array();
      for (const auto [from, to] : *edges) json.value(std::int64_t{from} * all.graph.nodes + to);
      json.end_array();
    }
  }

  void write_steps(const Problem& problem, const Result& result, JsonWriter& json) const override {
    json.key("pairs").begin_array();
    for (std::size_t k = 0; k < count(); ++k) write_step(problem, k, step_of(result, k), json);
    json.end_array();
  }
  void write_step(const Problem& problem, std::size_t number, const Step& step, JsonWriter& json) const override {
    const Result& result = step.result;
    write_chosen(json.begin_object().key("ends"), links().graph.names, {pairs_[number].from, pairs_[number].to});
    write_step_outcome(json, result);
    if (result.objective) RoutesModel(network_, ends_of(number)).write_answer(problem, {result.x, result.y}, json);
    if (result.status == Status::infeasible) {
      const Step whole = explained(number, step);
      json.field("why", whole.why);
      if (!whole.nearest.empty()) json.key("advice").raw(whole.nearest);
    }
    json.end_object();
  }

  std::vector<std::string> header() const override {
    std::vector<std::string> names{"from", "to", "status", "objective", "bound"};
    for (int route = 1; route <= links().routes; ++route) {
      names.insert(names.end(), {fmt::format("route {}", route), fmt::format("weight {}", route)});
      for (const models::Links::Cap& cap : links().caps) names.push_back(fmt::format("{} {}", cap.name, route));
    }
    names.emplace_back("note");
    return names;
  }
  void add_steps(const Problem& problem, const Result& result, TableWriter& writer) const override {
    writer.add_header(header());
    for (std::size_t k = 0; k < count(); ++k) writer.add(row_of(problem, k, step_of(result, k)));
  }
  AnswerTable::Row row_of(const Problem& problem, std::size_t number, const Step& step) const override {
    const Result& result = step.result;
    const auto& names = links().graph.names;
    const std::size_t width = 6 + links().routes * (2 + links().caps.size());
    AnswerTable::Row row;
    row.reserve(width);
    row.push_back(AnswerTable::name(names, pairs_[number].from));
    row.push_back(AnswerTable::name(names, pairs_[number].to));
    row.emplace_back(to_string(result.status));
    row.push_back(AnswerTable::number(result.objective));
    row.push_back(AnswerTable::number(result.bound));
    if (result.objective) {
      add_routes(network_->walks(problem, ends_of(number), {result.x, result.y}), number, row);
    } else {
      row.resize(width);
      row.back() = result.status == Status::infeasible ? explained(number, step).why : "a limit came first";
    }
    return row;
  }

  std::string headline(const Problem& /*problem*/, const Result& result) const override {
    const std::size_t served = steps_with(Status::optimal, result) + steps_with(Status::feasible, result);
    const std::size_t failed = steps_with(Status::infeasible, result);
    const std::size_t open = count() - served - failed;
    return fmt::format("{} of {} have {}, and {} do not.{}", served, counted(count(), "pair"),
                       counted(links().routes, "route"), failed,
                       open == 0 ? "" : fmt::format(" A limit came before the other {}.", open));
  }
  std::string status_text(const Result& result) const override {
    const std::size_t open = count() - steps_with(Status::optimal, result) - steps_with(Status::infeasible, result);
    return open == 0
               ? "optimal (each pair is proven)"
               : fmt::format("{} ({} not proven within the limits)", to_string(result.status), counted(open, "pair"));
  }
  std::vector<Listing> describe_steps(const Problem& /*problem*/, const Result& result) const override {
    Listing failed{"Pairs without routes", {}, "\n"};
    std::map<std::string, std::string> pairs_by_cause;
    std::size_t shown = 0;
    for (std::size_t k = 0; k < count() && shown < most_explained; ++k) {
      if (status_of_step(result, k) != Status::infeasible) continue;
      std::string& pairs = pairs_by_cause[explained(k, step_of(result, k)).why];
      pairs += (pairs.empty() ? "" : ", ") + pair_name(k);
      ++shown;
    }
    for (const auto& [cause, pairs] : pairs_by_cause) failed.items.push_back(fmt::format("{}: {}", pairs, cause));
    if (shown < steps_with(Status::infeasible, result))
      failed.heading += fmt::format(" (the first {})", most_explained);
    return failed.items.empty() ? std::vector<Listing>() : std::vector{failed};
  }

  /// Each link by the number of routes on it.
  std::string step_figures(const Problem& problem, const Result& result) const override {
    constexpr int classes = 4;
    std::vector<int> load(links().weight.size());
    std::vector<int> failures(links().graph.nodes);
    for (std::size_t k = 0; k < count(); ++k) {
      const Status status = status_of_step(result, k);
      if (status == Status::infeasible) {
        ++failures[pairs_[k].from];
        ++failures[pairs_[k].to];
      }
      if (status != Status::optimal && status != Status::feasible) continue;
      const Result step = step_of(result, k).result;
      for (const Walk& walk : network_->walks(problem, ends_of(k), {step.x, step.y})) {
        for (const int e : walk.links) ++load[e];
      }
    }
    const int step = load.empty() ? 1 : std::ranges::max(load) / classes + 1;
    std::vector<Layer> layers;
    static constexpr std::array<const char*, classes> blues{"#9ecae1", "#4292c6", "#2166ac", "#08306b"};
    layers.reserve(classes);
    for (int k = 0; k < classes; ++k)
      layers.push_back({fmt::format("{} to {} routes", k * step + 1, (k + 1) * step), blues[k], 0.5 + 0.6 * k});
    for (int e = 0; e < length(load); ++e) {
      if (load[e] > 0) layers[(load[e] - 1) / step].edges.push_back(e);
    }
    Layer& exposed = layers.emplace_back(Layer{"nodes with the most pairs that have no routes", shared_colour});
    const int most = std::ranges::max(failures);
    for (int v = 0; v < length(failures); ++v) {
      if (2 * failures[v] > most) exposed.nodes.push_back(v);
    }
    return layered_picture(links().graph, links().positions, layers);
  }

 private:
  const models::Links& links() const { return network_->links(); }
  std::vector<Edge> ends_of(std::size_t pair) const { return std::vector(links().routes, pairs_[pair]); }
  std::string pair_name(std::size_t pair) const {
    return name_at(links().graph.names, pairs_[pair].from) + " to " + name_at(links().graph.names, pairs_[pair].to);
  }
  /// A result that a program has put together has no explanations yet.
  Step explained(std::size_t pair, Step step) const {
    if (step.why.empty()) explain(pair, step, {});
    return step;
  }

  void add_routes(const std::vector<Walk>& routes, std::size_t pair, AnswerTable::Row& row) const {
    const auto& names = links().graph.names;
    for (int k = 0; k < length(routes); ++k) {
      std::string text;
      for (const int v : routes[k].nodes) text += (text.empty() ? "" : " > ") + name_at(names, v);
      row.insert(row.end(), {text, sum_over(network_->weights(k), routes[k].links)});
      for (const models::Links::Cap& cap : links().caps) row.emplace_back(sum_over(cap.use, routes[k].links));
    }
    Overlap overlap = network_->overlap(routes, ends_of(pair));
    if (links().node_cost == 0) overlap.nodes.clear();
    const std::string shared = overlap_text(*network_, overlap);
    row.push_back(shared.empty() ? AnswerTable::Cell() : "they share " + shared);
  }

  SharedNetwork network_;
  std::vector<Edge> pairs_;
};

}  // namespace

Input models::route_pairs(Links links, std::vector<Edge> pairs) {
  const auto network = std::make_shared<const RouteNetwork>(std::move(links));
  const int nodes = network->links().graph.nodes;
  const bool directed = network->links().directed;
  if (pairs.empty()) {
    if (nodes < 2) throw InputError("pairs: the network has no two nodes");
    if (0.5 * nodes * nodes > most_pairs)
      throw InputError(fmt::format("pairs: {} nodes have too many pairs; list those that you need", nodes));
    pairs.reserve(static_cast<std::size_t>(nodes) * (nodes - 1) / (directed ? 1 : 2));
    for (int from = 0; from < nodes; ++from) {
      for (int to = directed ? 0 : from + 1; to < nodes; ++to) {
        if (to != from) pairs.push_back({from, to});
      }
    }
  }
  for (const auto [from, to] : pairs) {
    if (from == to || std::min(from, to) < 0 || std::max(from, to) >= nodes)
      throw InputError(fmt::format("pairs: {} and {} are not two of the {} nodes", from, to, nodes));
  }
  // The problems of all pairs have the same elements.
  Problem first = network->problem(std::vector(network->links().routes, pairs[0]), true);
  validate(first);
  return {std::move(first), std::make_shared<RoutePairs>(network, std::move(pairs))};
}

}  // namespace copic
