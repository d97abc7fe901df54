// The quadratic assignment problem: the places p of the items with the least Σ flow[i][j] · distance[p(i)][p(j)], plus
// any costs of single placements.
#include <fmt/format.h>

#include "io/report/pictures.hpp"
#include "io/text/records.hpp"
#include "io/text/text.hpp"
#include "models/layout/names.hpp"
#include "models/layout/qaplib.hpp"
#include "models/models.hpp"
#include "tools/rounding.hpp"

namespace copic {
namespace {

const Assignment& shape_of(const Problem& problem) { return std::get<Assignment>(problem.x.family); }

std::vector<int> places_of(const Problem& problem, const Solution& solution) {
  std::vector<int> places;
  for (const int e : solution.x) places.push_back(e % shape_of(problem).columns);
  return places;
}

/// Distances are rarely 0, and adjacencies and flows often are.
double share_of_zeros(const Matrix& matrix) {
  return static_cast<double>(std::ranges::count(matrix.values(), 0.0)) / std::max(1, length(matrix.values()));
}

Graph graph_of_entries(const Matrix& matrix, std::vector<std::string> names) {
  Graph graph{matrix.rows(), {}, std::move(names)};
  for (int u = 0; u < matrix.rows(); ++u) {
    for (int v = 0; v < u; ++v) {
      if (matrix(u, v) != 0 || matrix(v, u) != 0) graph.edges.push_back({v, u});
    }
  }
  return graph;
}

class QapModel final : public Model {
 public:
  explicit QapModel(Positions positions) : Model("qap"), positions_(std::move(positions)) {}

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    json.field("permutation", places_of(problem, solution));
    const Assignment& shape = shape_of(problem);
    if (!shape.row_names.empty() || !shape.column_names.empty() || reading.second)
      write_pairs(json.key("places"), problem.x, solution.x);
  }
  std::string headline(const Problem& problem, const Result& result) const override {
    const bool minimises = problem.sense == Sense::minimize;
    return fmt::format("{} {} {}.",
                       superlative(result, minimises ? "cheapest" : "best", minimises ? "layout" : "matching"),
                       minimises ? "costs" : "scores", rounded_text(result.objective.value_or(0)));
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    const Assignment& shape = shape_of(problem);
    const std::vector<int> places = places_of(problem, solution);
    const bool has_names = !shape.row_names.empty() || !shape.column_names.empty();
    Listing listing{
        has_names ? "Places" : "Permutation (the place of each item, counted from 0)", {}, has_names ? "\n" : " "};
    for (int i = 0; i < shape.rows; ++i)
      listing.items.push_back((has_names ? name_at(shape.row_names, i) + " → " : "") +
                              name_at(shape.column_names, places[i]));
    if (shape.rows == shape.columns) return {listing};
    std::vector<char> empty(shape.columns, 1);
    for (const int place : places) empty[place] = 0;
    return {listing, list_chosen("Empty places", shape.column_names, support(empty))};
  }
  AnswerTable table(const Problem& problem, const Solution& solution) const override {
    const Assignment& shape = shape_of(problem);
    AnswerTable table{{"item", "place"}};
    for (const int e : solution.x)
      table.rows.push_back({AnswerTable::name(shape.row_names, e / shape.columns),
                            AnswerTable::name(shape.column_names, e % shape.columns)});
    return table;
  }

  std::string figures(const Problem& problem, const Solution& solution) const override {
    const Assignment& shape = shape_of(problem);
    const auto& [flow, distance] = std::get<Kronecker>(problem.interaction);
    const std::vector<int> places = places_of(problem, solution);
    if (places.empty()) return "";
    if (problem.sense == Sense::maximize && share_of_zeros(distance) > 0.5) return matching_picture(problem, places);
    if (!positions_.empty()) return layout_picture(shape, flow, lay_out(Graph{shape.columns}, positions_), places);
    if (!shape.row_names.empty() || shape.rows < shape.columns || share_of_zeros(flow) >= share_of_zeros(distance))
      return layout_picture(shape, flow, lay_out_distances(distance), places);
    // Many of QAPLIB's files have the distances first.
    std::vector<int> inverse(places.size());
    for (int i = 0; i < length(places); ++i) inverse[places[i]] = i;
    return layout_picture(shape, distance, lay_out_distances(flow), inverse) +
           "<p>The first matrix is drawn as the distances.</p>\n";
  }

  Advice advise(const Problem& /*problem*/) const override {
    return {"the pins, bars and forbidden costs leave some item without a place"};
  }

  std::optional<Claim> read_solution(const Problem& problem, const Source& source) const override {
    const Assignment& shape = shape_of(problem);
    RecordReader reader(source, source.text, likely_delimiters(source, source.text)[0]);
    std::vector<Record> records;
    for (Record record; reader.next(record);) records.push_back(record);
    const bool is_csv =
        lowercase(source.name).ends_with(".csv") || lowercase(source.name).ends_with(".tsv") || source.is_sheet;
    const bool starts_with_size =
        !records.empty() && parse_number(records[0][0]) == shape.rows && shape.rows == shape.columns;
    Claim claim;
    std::vector<int> places;
    if (!is_csv && (starts_with_size || shape.row_names.empty())) {
      std::tie(places, claim.objective) = read_qaplib_solution(source, std::get<Kronecker>(problem.interaction));
    } else {
      places = read_places(source, records, shape);
    }
    for (int i = 0; i < shape.rows; ++i) claim.solution.x.push_back(i * shape.columns + places[i]);
    claim.solution.y = claim.solution.x;
    require_pins(problem, source, claim.solution.x);
    return claim;
  }

 private:
  /// The second graph, with the edges that the first covers and the names of both.
  std::string matching_picture(const Problem& problem, const std::vector<int>& places) const {
    const Assignment& shape = shape_of(problem);
    const auto& [first, second] = std::get<Kronecker>(problem.interaction);
    std::vector<int> item_at(shape.columns, -1);
    for (int i = 0; i < shape.rows; ++i) item_at[places[i]] = i;
    std::vector<std::string> names;
    names.reserve(shape.columns);
    for (int p = 0; p < shape.columns; ++p)
      names.push_back((item_at[p] < 0 ? "" : name_at(shape.row_names, item_at[p]) + "=") +
                      name_at(shape.column_names, p));
    const Graph graph = graph_of_entries(second, std::move(names));
    Layer kept{"edges of both graphs", first_colour, 0.7};
    for (int e = 0; e < length(graph.edges); ++e) {
      const int i = item_at[graph.edges[e].from];
      const int j = item_at[graph.edges[e].to];
      if (i >= 0 && j >= 0 && (first(i, j) != 0 || first(j, i) != 0)) kept.edges.push_back(e);
    }
    return layered_picture(graph, positions_, {kept},
                           "The second graph; each name follows that of its match in the first.");
  }

  static void require_pins(const Problem& problem, const Source& source, const Member& cells) {
    const auto has = [&](int cell) { return std::binary_search(cells.begin(), cells.end(), cell); };
    for (const int cell : problem.x.include) {
      if (!has(cell)) source.fail(fmt::format("breaks the pin {}", element_name(problem.x, cell)));
    }
    for (const int cell : problem.x.exclude) {
      if (has(cell)) source.fail(fmt::format("breaks the bar {}", element_name(problem.x, cell)));
    }
  }

  Positions positions_;
};

void add_pins(const models::Layout& given, Side& side) {
  const auto& shape = std::get<Assignment>(side.family);
  const auto cell_of = [&](std::array<int, 2> pair) {
    if (pair[0] < 0 || pair[0] >= shape.rows || pair[1] < 0 || pair[1] >= shape.columns)
      throw InputError(fmt::format("there is no item {} or no place {} to pin or bar", pair[0], pair[1]));
    return pair[0] * shape.columns + pair[1];
  };
  for (const auto bar : given.bars) side.exclude.push_back(cell_of(bar));
  for (const auto pin : given.pins) {
    const int cell = cell_of(pin);
    if (std::ranges::count(side.exclude, cell) > 0)
      throw InputError(fmt::format("{} is both pinned and barred", element_name(side, cell)));
    for (const int other : side.include) {
      if (other != cell && (other / shape.columns == pin[0] || other % shape.columns == pin[1]))
        throw InputError(fmt::format("the pins {} and {} contradict each other", element_name(side, other),
                                     element_name(side, cell)));
    }
    side.include.push_back(cell);
  }
}

}  // namespace

Input models::qap(const Table& flow, const Table& distance) {
  std::array tables{flow, distance};
  for (Table& table : tables) require_usable(table), align_columns(table);
  const int n = flow.rows;
  if (flow.columns != n || distance.rows != n || distance.columns != n)
    throw InputError("the two matrices must be square and of one size");
  return {{.x = {Assignment{n, n, flow.row_names, distance.row_names}},
           .interaction = Kronecker{dense_values(tables[0]), dense_values(tables[1])}},
          std::make_shared<QapModel>(Positions())};
}

Input models::layout(Layout given) {
  const Assignment shape{given.flow.rows, given.distance.rows, square_up(given.flow, "the flows"),
                         square_up(given.distance, "the distances")};
  if (shape.rows > shape.columns)
    throw InputError(
        fmt::format("there are {} but only {}; the first table holds the flows, and the second the distances",
                    counted(shape.rows, "item"), counted(shape.columns, "place")));
  if (!given.positions.empty() && length(given.positions) != shape.columns)
    throw InputError("positions: there must be one for each place");
  Problem problem{.x = {shape},
                  .interaction = Kronecker{dense_values(given.flow), dense_values(given.distance)},
                  .sense = given.sense};
  if (given.costs) {
    require_usable(*given.costs, given.sense == Sense::minimize ? infinity : -infinity);
    const std::vector<int> items = places_in(given.costs->row_names, given.costs->rows, shape.row_names, shape.rows,
                                             "the rows of the costs", "item");
    const std::vector<int> places = places_in(given.costs->column_names, given.costs->columns, shape.column_names,
                                              shape.columns, "the columns of the costs", "place");
    std::vector<Accumulator> sums(element_count(shape));
    for_each_entry(*given.costs,
                   [&](int i, int p, double cost) { sums[items[i] * shape.columns + places[p]].add(cost); });
    for (const Accumulator& sum : sums) {
      problem.x.cost.push_back(sum.value());
      problem.remainders.x.push_back(sum.remainder());
    }
    if (std::ranges::all_of(problem.remainders.x, [](double rest) { return rest == 0; })) problem.remainders.x.clear();
  }
  add_pins(given, problem.x);
  return {std::move(problem), std::make_shared<QapModel>(std::move(given.positions))};
}

}  // namespace copic
