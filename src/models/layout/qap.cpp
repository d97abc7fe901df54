// The quadratic assignment problem: the places p of the items with the least Σ flow[i][j] · distance[p(i)][p(j)], plus
// any costs of single placements.
#include <fmt/format.h>

#include "io/report/pictures.hpp"
#include "io/text/records.hpp"
#include "io/text/text.hpp"
#include "models/layout/layout_rules.hpp"
#include "models/layout/names.hpp"
#include "models/layout/qaplib.hpp"
#include "models/models.hpp"
#include "tools/rounding.hpp"

namespace copic {
namespace {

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
  /// It keeps what `given` has besides its tables.
  QapModel(const Problem& problem, Assignment shape, models::Layout given)
      : Model("qap"), shape_(std::move(shape)), rules_(std::move(given)) {
    rules_.flow = rules_.distance = {};
    rules_.costs.reset();
    if (rules_.today.empty()) return;
    Problem unruled = problem;
    unruled.x.include = unruled.x.exclude = {};
    unruled.constraints.clear();
    const Solution today = solution_of(rules_.today);
    baseline_ = {today, check(unruled, today).objective};
  }

  void write_answer(const Problem& /*problem*/, const Solution& solution, JsonWriter& json) const override {
    const std::vector<int> places = places_of(solution);
    json.field("permutation", places);
    if (has_names() || reading.second) write_pairs(json.key("places"), {shape_}, solution.x);
    if (!rules_.capacities.empty()) json.field("loads", loads_of(places));
    if (!baseline_) return;
    const auto write = [&](const std::vector<std::string>& names, int k) {
      names.empty() ? json.value(k) : json.value(names[k]);
    };
    json.key("moves").begin_array();
    for (const int item : moved(places)) {
      json.begin_array();
      write(shape_.row_names, item);
      write(shape_.column_names, rules_.today[item]);
      write(shape_.column_names, places[item]);
      json.end_array();
    }
    json.end_array();
  }
  std::string headline(const Problem& problem, const Result& result) const override {
    const bool minimises = problem.sense == Sense::minimize;
    return fmt::format("{} {} {}.",
                       superlative(result, minimises ? "cheapest" : "best", minimises ? "layout" : "matching"),
                       minimises ? "costs" : "scores", rounded_text(result.objective.value_or(0)));
  }
  std::vector<Listing> describe(const Problem& /*problem*/, const Solution& solution) const override {
    const std::vector<int> places = places_of(solution);
    std::vector<Listing> listings = rules_.capacities.empty() ? list_by_item(places) : list_by_place(places);
    if (!baseline_) return listings;
    Listing moves{fmt::format("Moves ({})", moved(places).size()), {}, "\n"};
    for (const int item : moved(places)) {
      moves.items.push_back(fmt::format("{}: from {} to {}", name_at(shape_.row_names, item),
                                        name_at(shape_.column_names, rules_.today[item]),
                                        name_at(shape_.column_names, places[item])));
    }
    listings.push_back(std::move(moves));
    return listings;
  }
  AnswerTable table(const Problem& /*problem*/, const Solution& solution) const override {
    AnswerTable table{{"item", "place"}};
    if (rules_.max_moves) table.header.emplace_back("moved from");
    for (const int place : places_of(solution)) {
      const int item = length(table.rows);
      table.rows.push_back({AnswerTable::name(shape_.row_names, item), AnswerTable::name(shape_.column_names, place)});
      if (!rules_.max_moves) continue;
      const int before = rules_.today[item];
      table.rows.back().push_back(before == place ? AnswerTable::Cell()
                                                  : AnswerTable::name(shape_.column_names, before));
    }
    return table;
  }

  std::string figures(const Problem& problem, const Solution& solution) const override {
    const Assignment& shape = shape_;
    const auto& [flow, distance] = std::get<Kronecker>(problem.interaction);
    const std::vector<int> places = places_of(solution);
    if (places.empty()) return "";
    const bool shares = !rules_.capacities.empty();
    if (problem.sense == Sense::maximize && share_of_zeros(distance) > 0.5 && !shares)
      return matching_picture(problem, places);
    const LayoutMarks marks{moved(places), shares ? load_texts(places) : std::vector<std::string>()};
    if (!rules_.positions.empty())
      return layout_picture(shape, flow, lay_out(Graph{shape.columns}, rules_.positions), places, marks);
    if (!shape.row_names.empty() || shape.rows < shape.columns || shares ||
        share_of_zeros(flow) >= share_of_zeros(distance))
      return layout_picture(shape, flow, lay_out_distances(distance), places, marks);
    // Many of QAPLIB's files have the distances first.
    std::vector<int> inverse(places.size());
    for (int i = 0; i < length(places); ++i) inverse[places[i]] = i;
    return layout_picture(shape, distance, lay_out_distances(flow), inverse) +
           "<p>The first matrix is drawn as the distances.</p>\n";
  }

  bool shows_constraints() const override { return false; }
  bool names_rules() const override { return true; }
  std::vector<std::string> premises() const override {
    if (rules_.pins.empty() && rules_.bars.empty()) return {};
    return {"the pins and bars"};
  }
  const Baseline* baseline() const override { return baseline_ ? &*baseline_ : nullptr; }
  Advice advise(const Problem& /*problem*/) const override {
    return {"the pins, bars and forbidden costs leave some item without a place"};
  }

  std::optional<Claim> read_solution(const Problem& problem, const Source& source) const override {
    const Assignment& shape = shape_;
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
      places = read_places(source, records, shape, !rules_.capacities.empty());
    }
    claim.solution = solution_of(places);
    require_pins(problem, source, claim.solution.x);
    return claim;
  }

 private:
  bool has_names() const { return !shape_.row_names.empty() || !shape_.column_names.empty(); }
  std::vector<int> places_of(const Solution& solution) const {
    std::vector<int> places;
    for (const int e : solution.x) places.push_back(e % shape_.columns);
    return places;
  }
  Solution solution_of(const std::vector<int>& places) const {
    Member cells;
    for (const int place : places) cells.push_back(length(cells) * shape_.columns + place);
    return {cells, cells};
  }
  Member moved(const std::vector<int>& places) const {
    Member items = indices(length(rules_.today));
    std::erase_if(items, [&](int item) { return places[item] == rules_.today[item]; });
    return items;
  }
  std::vector<double> loads_of(const std::vector<int>& places) const {
    std::vector<double> loads(shape_.columns);
    for (int i = 0; i < shape_.rows; ++i) loads[places[i]] += rules_.sizes.empty() ? 1 : rules_.sizes[i];
    return loads;
  }
  std::vector<std::string> load_texts(const std::vector<int>& places) const {
    std::vector<std::string> texts;
    for (const double load : loads_of(places))
      texts.push_back(fmt::format("{} of {}", rounded_text(load), rounded_text(rules_.capacities[texts.size()])));
    return texts;
  }

  std::vector<Listing> list_by_item(const std::vector<int>& places) const {
    Listing listing{
        has_names() ? "Places" : "Permutation (the place of each item, counted from 0)", {}, has_names() ? "\n" : " "};
    for (int i = 0; i < shape_.rows; ++i)
      listing.items.push_back((has_names() ? name_at(shape_.row_names, i) + " → " : "") +
                              name_at(shape_.column_names, places[i]));
    if (shape_.rows == shape_.columns) return {listing};
    std::vector<char> empty(shape_.columns, 1);
    for (const int place : places) empty[place] = 0;
    return {listing, list_chosen("Empty places", shape_.column_names, support(empty))};
  }
  std::vector<Listing> list_by_place(const std::vector<int>& places) const {
    std::vector<Listing> listings;
    for (const std::string& load : load_texts(places))
      listings.push_back({fmt::format("{} ({})", name_at(shape_.column_names, length(listings)), load), {}});
    for (int i = 0; i < shape_.rows; ++i) listings[places[i]].items.push_back(name_at(shape_.row_names, i));
    return listings;
  }

  /// The second graph, with the edges that the first covers and the names of both.
  std::string matching_picture(const Problem& problem, const std::vector<int>& places) const {
    const Assignment& shape = shape_;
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
    return layered_picture(graph, rules_.positions, {kept},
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

  Assignment shape_;
  models::Layout rules_;
  std::optional<Baseline> baseline_;
};

}  // namespace

Input models::qap(const Table& flow, const Table& distance) {
  std::array tables{flow, distance};
  for (Table& table : tables) require_usable(table), align_columns(table);
  const int n = flow.rows;
  if (flow.columns != n || distance.rows != n || distance.columns != n)
    throw InputError("the two matrices must be square and of one size");
  const Assignment shape{n, n, flow.row_names, distance.row_names};
  Input input{{.x = {shape}, .interaction = Kronecker{dense_values(tables[0]), dense_values(tables[1])}}};
  input.model = std::make_shared<QapModel>(input.problem, shape, Layout());
  return input;
}

Input models::layout(Layout given) {
  const Assignment shape{given.flow.rows, given.distance.rows, square_up(given.flow, "the flows"),
                         square_up(given.distance, "the distances")};
  if (shape.rows > shape.columns && (given.capacities.empty() || shape.columns == 0))
    throw InputError(
        fmt::format("there are {} but only {}; the first table holds the flows, and the second the distances. With "
                    "--capacities, items may share a place",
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
  add_layout_rules(given, shape, problem);
  Input input{std::move(problem)};
  input.model = std::make_shared<QapModel>(input.problem, shape, std::move(given));
  if (const Baseline* today = input.model->baseline(); today && !check(input.problem, today->solution).objective)
    input.notes.push_back("the start breaks " + broken_rules(input.problem, today->solution));
  return input;
}

}  // namespace copic
