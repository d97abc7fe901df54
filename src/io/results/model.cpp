#include "io/results/model.hpp"

#include <fmt/format.h>

#include "copic/error.hpp"
#include "core/coupling.hpp"
#include "core/item_pairs.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

bool is_directed(const Family& family) {
  return std::visit(
      [](const auto& kind) {
        if constexpr (requires { kind.directed; }) return kind.directed;
        return false;
      },
      family);
}

std::string name_in(const Family& family, int element) {
  if (const auto* product = std::get_if<Product>(&family)) {
    for (int k = 0;; element -= static_cast<int>(element_count(product->parts[k++].family))) {
      const Family& part = product->parts[k].family;
      if (element < element_count(part)) return fmt::format("{}:{}", k + 1, name_in(part, element));
    }
  }
  if (const Graph* graph = graph_of(family)) {
    const auto [from, to] = graph->edges[element];
    return name_at(graph->names, from) + (is_directed(family) ? "→" : "–") + name_at(graph->names, to);
  }
  if (const auto* grid = std::get_if<Assignment>(&family)) {
    return name_at(grid->row_names, element / grid->columns) + "→" +
           name_at(grid->column_names, element % grid->columns);
  }
  if (const auto* sets = std::get_if<IndependentSet>(&family)) return name_at(sets->graph.names, element);
  if (const auto* ordering = std::get_if<Ordering>(&family)) {
    const auto [first, second] = ItemPairs(ordering->items).items_of(element);
    return name_at(ordering->names, first) + "<" + name_at(ordering->names, second);
  }
  return std::to_string(element);
}

}  // namespace

std::string element_name(const Side& side, int element) {
  return side.labels.empty() ? name_in(side.family, element) : side.labels[element];
}

Block chosen_block(const Problem& problem, const Solution& solution) {
  const Side& x = problem.x;
  const Side& y = problem.y ? *problem.y : x;
  const auto m = static_cast<int>(element_count(x.family));
  const auto n = static_cast<int>(element_count(y.family));
  return {m,
          n,
          solution,
          [q = make_coupling(problem.interaction, m, n, 1)](int i, int j) { return q->at(i, j); },
          [&x](int i) { return element_name(x, i); },
          [&y](int j) { return element_name(y, j); }};
}

std::vector<Listing> Model::describe(const Problem& problem, const Solution& solution) const {
  std::vector<Listing> listings;
  for (int k = 0; k < (problem.y ? 2 : 1); ++k) {
    const Side& side = k == 0 ? problem.x : *problem.y;
    Listing& listing = listings.emplace_back(Listing{side_name(k), {}});
    if (name_.empty()) listing.heading += fmt::format(" ({})", family_name(side.family));
    const Member& member = k == 0 ? solution.x : solution.y;
    if (const auto* ordering = std::get_if<Ordering>(&side.family); ordering && side.labels.empty()) {
      for (const int item : ItemPairs(ordering->items).order_of(member))
        listing.items.push_back(name_at(ordering->names, item));
      continue;
    }
    for (const int e : member) listing.items.push_back(element_name(side, e));
  }
  return listings;
}

AnswerTable Model::table(const Problem& problem, const Solution& solution) const {
  AnswerTable table{{"side", "element", "name", "cost", "interaction", "total"}};
  const auto m = static_cast<int>(element_count(problem.x.family));
  const auto n = static_cast<int>(element_count((problem.y ? *problem.y : problem.x).family));
  const auto q = make_coupling(problem.interaction, m, n, 1);
  std::array sums{std::vector<double>(m), std::vector<double>(n)};
  q->transposed().add_rows(problem.y ? solution.y : solution.x, sums[0]);
  q->add_rows(solution.x, sums[1]);
  for (int k = 0; k < (problem.y ? 2 : 1); ++k) {
    const Side& side = k == 0 ? problem.x : *problem.y;
    for (const int e : k == 0 ? solution.x : solution.y) {
      const double cost = side.cost.empty() ? 0 : side.cost[e];
      // Each end of a pair bears half of its cost, so that the totals add up to the objective.
      const double share = (problem.y ? sums[k][e] : sums[0][e] + sums[1][e]) / 2;
      table.rows.push_back({side_name(k), 1.0 * e, element_name(side, e), cost, share, cost + share});
    }
  }
  if (problem.offset != 0) table.rows.push_back({"offset", {}, {}, problem.offset, 0.0, problem.offset});
  return table;
}

const Positions& Model::positions() const {
  static const Positions none;
  return none;
}

void add_constraints(Input& input, std::vector<Constraint> rows) {
  const Model& model = model_of(input);
  if (const Series* series = model.series(); series && !rows.empty())
    throw InputError(fmt::format("{} solves several problems, so it takes no constraints", series->flag()));
  for (int r = 0; r < length(rows); ++r) {
    if (rows[r].name.empty()) rows[r].name = fmt::format("constraints[{}]", r);
    for (Constraint& row : model.restate(input.problem, std::move(rows[r]))) {
      input.problem.constraints.push_back(std::move(row));
      if (input.model) ++model.added_rows;
    }
  }
}

int first_shown_row(const Input& input) {
  const Model& model = model_of(input);
  return model.shows_constraints() ? 0 : length(input.problem.constraints) - model.added_rows;
}

const Model& model_of(const Input& input) {
  static const Model plain("");
  return input.model ? *input.model : plain;
}

}  // namespace copic
