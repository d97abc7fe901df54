#include "conversions.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "exit_guard.hpp"
#include "io/results/flags.hpp"
#include "io/results/model.hpp"
#include "tools/rounding.hpp"
#include "tools/util.hpp"

namespace copic::python {
namespace {

namespace nb = nanobind;

template <class T>
T get(const nb::dict& from, const char* key) {
  return from.contains(key) && !from[key].is_none() ? nb::cast<T>(from[key]) : T{};
}

template <class T>
std::vector<T> to_vector(const nb::dict& from, const char* key) {
  if (!from.contains(key) || from[key].is_none()) return {};
  const auto array = nb::cast<nb::ndarray<const T, nb::c_contig, nb::device::cpu>>(from[key]);
  return {array.data(), array.data() + array.size()};
}

using Names = std::vector<std::string>;
using Sets = std::vector<std::vector<int>>;

std::vector<Edge> to_edges(const nb::dict& from, const char* key) {
  const auto ends = to_vector<int>(from, key);
  std::vector<Edge> edges;
  for (std::size_t k = 0; k + 1 < ends.size(); k += 2) edges.push_back({ends[k], ends[k + 1]});
  return edges;
}

Graph to_graph(const nb::dict& from) {
  return {get<int>(from, "nodes"), to_edges(from, "edges"), get<Names>(from, "names")};
}

/// The solver may copy or drop a function on a thread that does not hold the GIL.
std::shared_ptr<nb::object> shared_function(const nb::dict& from, const char* key) {
  return {new nb::object(from[key]), [](nb::object* function) {
            const nb::gil_scoped_acquire gil;
            delete function;
          }};
}

std::function<bool(std::span<const int>)> to_test(const nb::dict& from, const char* key) {
  return [test = shared_function(from, key)](std::span<const int> elements) {
    const nb::gil_scoped_acquire gil;
    return static_cast<bool>(nb::bool_((*test)(Member(elements.begin(), elements.end()))));
  };
}

Custom to_custom(const nb::dict& from) {
  const auto minimize = [oracle = shared_function(from, "minimize")](std::span<const double> cost,
                                                                     std::span<const Fix> fix) {
    const nb::gil_scoped_acquire gil;
    const nb::object answer =
        (*oracle)(nb::bytes(cost.data(), cost.size_bytes()), nb::bytes(fix.data(), fix.size_bytes()));
    auto [member, bound] = nb::cast<std::pair<std::optional<Member>, std::optional<double>>>(answer);
    return OracleAnswer{std::move(member), bound};
  };
  return {get<int>(from, "size"), minimize, to_test(from, "contains")};
}

Family to_family(const nb::dict& from);

Product to_product(const nb::dict& from) {
  Product product;
  for (const auto& part : get<std::vector<nb::dict>>(from, "parts"))
    product.parts.push_back({to_family(part), to_vector<int>(part, "include"), to_vector<int>(part, "exclude")});
  return product;
}

Family to_family(const nb::dict& from) {
  const auto name = get<std::string>(from, "family");
  const auto source = get<std::optional<int>>(from, "source");
  const auto target = get<std::optional<int>>(from, "target");
  const int size = get<int>(from, "size");
  const bool directed = get<bool>(from, "directed");
  if (name == "free") return Free{size};
  if (name == "uniform") return Uniform{size, get<int>(from, "k")};
  if (name == "partition")
    return Partition{to_vector<int>(from, "block"), to_vector<int>(from, "lower"), to_vector<int>(from, "upper"),
                     get<std::optional<int>>(from, "k")};
  if (name == "spanning_tree") return SpanningTree{to_graph(from)};
  if (name == "linear_matroid")
    return LinearMatroid{get<std::vector<std::vector<std::int64_t>>>(from, "matrix"),
                         get<std::optional<std::int64_t>>(from, "modulus")};
  if (name == "assignment")
    return Assignment{get<int>(from, "rows"), get<int>(from, "columns"), get<Names>(from, "row_names"),
                      get<Names>(from, "column_names")};
  if (name == "matching") return Matching{to_graph(from)};
  if (name == "path") return Path{to_graph(from), source.value_or(-1), target.value_or(-1), directed};
  if (name == "cut") return Cut{to_graph(from), source, target, directed};
  if (name == "set_cover") return SetCover{get<int>(from, "items"), get<Sets>(from, "sets")};
  if (name == "tour") return Tour{to_graph(from), directed};
  if (name == "independent_set") return IndependentSet{to_graph(from)};
  if (name == "ordering") return Ordering{get<int>(from, "items"), get<Names>(from, "names")};
  if (name == "explicit") return Explicit{size, get<Sets>(from, "sets")};
  if (name == "matroid") return Matroid{size, to_test(from, "independent")};
  if (name == "product") return to_product(from);
  return to_custom(from);
}

Sparse to_sparse(const nb::dict& from) {
  const auto rows = to_vector<int>(from, "row_of");
  const auto columns = to_vector<int>(from, "column_of");
  const auto values = to_vector<double>(from, "values");
  Sparse sparse;
  for (std::size_t k = 0; k < values.size(); ++k) sparse.entries.push_back({rows.at(k), columns.at(k), values[k]});
  return sparse;
}

Table to_table(const nb::dict& arguments, const char* key) {
  const auto from = get<nb::dict>(arguments, key);
  Table table{get<int>(from, "rows"),
              get<int>(from, "columns"),
              {},
              get<Names>(from, "row_names"),
              get<Names>(from, "column_names")};
  if (from.contains("dense")) {
    table.values = to_matrix(from["dense"]);
  } else {
    table.values = to_sparse(from);
  }
  return table;
}

Interaction to_interaction(const nb::dict& from) {
  const auto form = get<std::string>(from, "form");
  if (form == "diagonal") return Diagonal{to_vector<double>(from, "values")};
  if (form == "factors") return Factors{to_matrix(from["left"]), to_matrix(from["right"])};
  if (form == "kronecker") return Kronecker{to_matrix(from["left"]), to_matrix(from["right"])};
  return from.contains("dense") ? Interaction(to_matrix(from["dense"])) : to_sparse(from);
}

Sense to_sense(const nb::dict& from) { return get<bool>(from, "maximize") ? Sense::maximize : Sense::minimize; }

template <class T>
void read_into(T& target, const nb::dict& from, const char* key) {
  if (from.contains(key) && !from[key].is_none()) target = nb::cast<T>(from[key]);
}

models::Links to_links(const nb::dict& from) {
  models::Links links{to_graph(from),
                      get<bool>(from, "directed"),
                      to_vector<double>(from, "weight"),
                      to_vector<double>(from, "weight2"),
                      to_vector<double>(from, "share_cost"),
                      get<Positions>(from, "positions")};
  read_into(links.routes, from, "routes");
  read_into(links.node_cost, from, "node_cost");
  read_into(links.risks, from, "risks");
  read_into(links.risk_cost, from, "risk_cost");
  read_into(links.min_shared, from, "min_shared");
  read_into(links.max_shared, from, "max_shared");
  read_into(links.avoid_nodes, from, "avoid_nodes");
  read_into(links.avoid_links, from, "avoid_links");
  read_into(links.avoid_risks, from, "avoid_risks");
  read_into(links.via, from, "via");
  for (const auto& cap : get<std::vector<nb::dict>>(from, "caps"))
    links.caps.push_back({get<std::string>(cap, "name"), to_vector<double>(cap, "use"), get<double>(cap, "limit")});
  return links;
}

models::Layout to_layout(const nb::dict& from) {
  using Pairs = std::vector<std::array<int, 2>>;
  const auto spacings = [&](const char* key) {
    std::vector<models::Layout::Spacing> rules;
    for (const auto& [items, distance] : get<std::vector<std::pair<std::array<int, 2>, double>>>(from, key))
      rules.push_back({items, distance});
    return rules;
  };
  return {to_table(from, "first"),
          to_table(from, "second"),
          from.contains("costs") ? std::optional(to_table(from, "costs")) : std::nullopt,
          get<Pairs>(from, "pins"),
          get<Pairs>(from, "bars"),
          to_sense(from),
          get<Positions>(from, "positions"),
          spacings("apart"),
          spacings("together"),
          to_vector<double>(from, "capacities"),
          to_vector<double>(from, "sizes"),
          get<Member>(from, "today"),
          get<std::optional<int>>(from, "max_moves")};
}

models::CountRange to_range(const nb::dict& from, const char* key) {
  const auto [least, most] = get<std::pair<std::optional<int>, std::optional<int>>>(from, key);
  return {least, most};
}

models::Joint to_joint(const nb::dict& from) {
  models::Joint joint{.x = {get<Names>(from, "x"), get<std::string>(from, "x_is")},
                      .y = {get<Names>(from, "y"), get<std::string>(from, "y_is")},
                      .weight = get<std::string>(from, "weight"),
                      .missing = static_cast<models::Missing>(get<int>(from, "missing")),
                      .sense = to_sense(from),
                      .from = get<std::optional<std::string>>(from, "source"),
                      .to = get<std::optional<std::string>>(from, "target"),
                      .directed = get<std::optional<bool>>(from, "directed")};
  const auto x = get<std::vector<Names>>(from, "x_cells");
  const auto y = get<std::vector<Names>>(from, "y_cells");
  const auto values = to_vector<double>(from, "values");
  for (std::size_t k = 0; k < values.size(); ++k) joint.rows.push_back({x.at(k), y.at(k), values[k]});
  return joint;
}

models::Mining to_mining(const nb::dict& from) {
  using models::Mining;
  return {to_range(from, "rows"),
          to_range(from, "columns"),
          get<double>(from, "subtract"),
          static_cast<Mining::Centre>(get<int>(from, "centre")),
          static_cast<Mining::Missing>(get<int>(from, "missing")),
          get<int>(from, "blocks"),
          to_sense(from),
          get<bool>(from, "standardize")};
}

Constraint to_constraint(const nb::dict& from) {
  const auto weights = [&](const char* key) {
    const auto list = get<nb::dict>(from, key);
    return Weights{to_vector<double>(list, "values"), to_vector<int>(list, "elements")};
  };
  return {get<std::string>(from, "name"), weights("x"), weights("y"), weights("shared"), get<double>(from, "min"),
          get<double>(from, "max")};
}

/// Keys are the names of the flags, with _ for -, and source and target for from and to.
ReadOptions to_read_options(const nb::dict& from) {
  ReadOptions options{get<std::string>(from, "model")};
  const Overloaded read{[&](const std::string& key, auto& field) { read_into(field, from, key.c_str()); },
                        [&](const std::string& /*key*/, std::optional<Sense>& field) {
                          if (get<std::optional<bool>>(from, "maximize")) field = to_sense(from);
                        }};
  for (const Flag& flag : ranked_flags()) {
    if (!flag.is_recorded()) continue;
    std::string key = flag.key();
    std::replace(key.begin(), key.end(), '-', '_');
    if (key.starts_with("from")) key.replace(0, 4, "source");
    if (key == "to" || key == "to2") key.replace(0, 2, "target");
    flag.visit(options, [&](auto& field) { read(key, field); });
  }
  read_into(options.start, from, "start");
  using File = std::pair<std::string, nb::bytes>;
  auto files = get<std::vector<File>>(from, "files");
  if (const auto second = get<std::optional<File>>(from, "second")) options.second = files.emplace_back(*second).first;
  for (const auto& [path, content] : files) options.contents[path].assign(content.c_str(), content.size());
  return options;
}

Input parse(const nb::dict& from) {
  const ReadOptions options = to_read_options(from);
  const auto bytes = nb::cast<nb::bytes>(from["content"]);
  std::string content(bytes.c_str(), bytes.size());
  auto name = get<std::string>(from, "name");
  const ReleasedCall released;
  return parse_input(std::move(content), options, std::move(name));
}

Input pose(const std::string& kind, const nb::dict& arguments) {
  const nb::dict& a = arguments;
  using Count = std::optional<int>;
  const auto with_offset = [&](Input input) {
    const double before = input.problem.offset;
    const auto added = get<double>(a, "offset");
    input.problem.offset += added;
    input.problem.remainders.offset += std::isfinite(added) ? lost_in_sum(before, added, before + added) : 0;
    return input;
  };
  if (kind == "problem") return {to_problem(a)};
  if (kind == "file") return parse(a);
  if (kind == "random")
    return {random_problem(get<std::string>(a, "kind"), get<Member>(a, "sizes"), get<std::uint64_t>(a, "seed"),
                           get<Count>(a, "rank"))};
  if (kind == "qap") return models::qap(to_table(a, "first"), to_table(a, "second"));
  if (kind == "bell") return models::bell(to_table(a, "matrix"));
  if (kind == "bell-blocks")
    return models::bell(to_table(a, "matrix"), get<Member>(a, "row_blocks"), get<Member>(a, "column_blocks"));
  if (kind == "layout") return models::layout(to_layout(a));
  if (kind == "bell-marginals") return models::bell_marginals(to_table(a, "matrix"));
  if (kind == "bell-collins-gisin")
    return models::bell_collins_gisin(to_table(a, "matrix"), get<std::array<int, 2>>(a, "outcomes"));
  if (kind == "bell-game") {
    return models::bell_game(get<std::array<int, 4>>(a, "shape"), to_vector<double>(a, "payoffs"),
                             a.contains("questions") ? std::optional(to_matrix(a["questions"])) : std::nullopt);
  }
  if (kind == "qubo") return with_offset(models::qubo(to_table(a, "matrix"), to_sense(a)));
  if (kind == "ising") return with_offset(models::ising(to_links(a)));
  if (kind == "max-cut") return models::max_cut(to_links(a));
  if (kind == "subgraph") return models::subgraph(to_links(a), get<int>(a, "size"), to_sense(a));
  if (kind == "joint") return models::joint(to_joint(a));
  if (kind == "groups") {
    return models::groups(to_links(a), {get<int>(a, "count"), to_range(a, "size"), to_edges(a, "apart"),
                                        to_edges(a, "together"), to_sense(a)});
  }
  if (kind == "mining") return models::mine(to_table(a, "matrix"), to_mining(a));
  if (kind == "route-pairs") return models::route_pairs(to_links(a), to_edges(a, "pairs"));
  if (kind == "qmst") return models::qmst(to_graph(a), to_vector<double>(a, "weight"), to_table(a, "matrix"));
  if (kind == "submatrix")
    return models::submatrix(to_table(a, "matrix"), get<Count>(a, "rows"), get<Count>(a, "columns"), to_sense(a));
  if (kind == "cut-norm") return models::cut_norm(to_table(a, "matrix"));
  if (kind == "bap") return models::bap(to_table(a, "first"), to_table(a, "second"));
  if (kind == "3ap") return models::three_index(get<int>(a, "size"), to_vector<double>(a, "costs"));
  if (kind == "trees") return models::trees(to_links(a));
  if (kind != "routes") throw InputError("unknown kind of problem: " + kind);
  const auto ends = get<std::array<int, 4>>(a, "ends");
  return models::routes(to_links(a), {ends[0], ends[1]}, Edge{ends[2], ends[3]});
}

}  // namespace

Matrix to_matrix(nb::handle array) {
  const auto view = nb::cast<nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>>(array);
  return Matrix::from_values(static_cast<int>(view.shape(0)), static_cast<int>(view.shape(1)),
                             {view.data(), view.data() + view.size()});
}

Side to_side(const nb::dict& side) {
  return {to_family(side), to_vector<double>(side, "cost"), get<Names>(side, "labels"), to_vector<int>(side, "include"),
          to_vector<int>(side, "exclude")};
}

Problem to_problem(const nb::dict& problem) {
  Problem result{to_side(get<nb::dict>(problem, "x")), std::nullopt,      to_interaction(get<nb::dict>(problem, "q")),
                 get<double>(problem, "offset"),       to_sense(problem), get<std::string>(problem, "name")};
  if (!problem["y"].is_none()) result.y = to_side(get<nb::dict>(problem, "y"));
  for (const auto& row : get<std::vector<nb::dict>>(problem, "constraints"))
    result.constraints.push_back(to_constraint(row));
  return result;
}

Input build_input(const std::string& kind, const nb::dict& arguments) {
  Input input = pose(kind, arguments);
  std::vector<Constraint> rows;
  for (const auto& row : get<std::vector<nb::dict>>(arguments, "added_constraints")) rows.push_back(to_constraint(row));
  add_constraints(input, std::move(rows));
  return input;
}

}  // namespace copic::python
