// Each product x·y becomes a variable z. For sparse Q, McCormick's inequalities tie it to its factors. For dense Q,
// every equation of one side is also multiplied by every variable of the other (level-1 RLT), which is far stronger.
#include <fmt/format.h>

#include <cctype>
#include <cmath>
#include <map>

#include "copic/error.hpp"
#include "core/coupling.hpp"
#include "core/products.hpp"
#include "core/rows.hpp"
#include "families/families.hpp"
#include "io/mip/linear_program.hpp"
#include "io/results/model.hpp"

namespace copic {
namespace {

struct SideColumns {
  int first = 0;
  int size = 0;
  /// The family's equations over its elements alone, by element.
  std::vector<LinearProgram::Row> equations{};
  /// Whether every element is in an equation "exactly one of these"; the multiplied equations then force z = x·y.
  bool chooses_one = false;
};

/// Any text becomes a name that every solver takes; the comments have the text itself.
std::string column_name(char side, int element, const std::string& label) {
  std::string name = fmt::format("{}{}_", side, element);
  for (const char c : label.substr(0, 40)) {
    const bool plain = c > 0 && std::isalnum(c);
    if (plain || name.back() != '_') name += plain ? c : '_';
  }
  if (name.back() == '_') name.pop_back();
  return name;
}

/// Part by part, so that the error names the one at fault.
void describe_family(LinearProgram& program, const Family& family, int first) {
  Meter unlimited;
  for (const PlainPart& part : plain_parts(family)) {
    if (make_set_system(*part.family, unlimited)->describe(program, first + part.first)) continue;
    throw InputError(fmt::format("the family {} has no compact linear model, so it cannot be written as LP or MPS",
                                 family_name(*part.family)));
  }
}

SideColumns add_side(LinearProgram& program, char letter, const Side& side, bool only_costs_more) {
  SideColumns result{length(program.columns), static_cast<int>(element_count(side.family))};
  const double sign = program.sense == Sense::minimize ? 1 : -1;
  for (int e = 0; e < result.size; ++e) {
    const std::string label = element_name(side, e);
    const bool named = label != std::to_string(e);
    const double cost = side.cost.empty() ? 0 : side.cost[e];
    program.columns.push_back({column_name(letter, e, named ? label : ""), std::isinf(cost) ? 0 : cost, 0,
                               std::isinf(cost) ? 0.0 : 1.0, true});
    if (named) program.comments.push_back(program.columns.back().name + " is " + label);
  }
  const Filters filters = filters_of(side);
  const int first_row = length(program.rows);
  program.cycles_are_useless = only_costs_more && filters.include.empty() && mass_of(side.cost, sign).negative == 0;
  describe_family(program, side.family, result.first);
  std::vector<char> covered(result.size);
  for (LinearProgram::Row row : std::span(program.rows).subspan(first_row)) {
    for (auto& term : row.terms) term.column -= result.first;
    const auto own = [&](auto term) { return term.column < result.size && term.weight == 1; };
    if (row.relation != '=' || !std::all_of(row.terms.begin(), row.terms.end(), own)) continue;
    for (const auto term : row.terms) covered[term.column] |= row.limit <= 1;
    result.equations.push_back(std::move(row));
  }
  result.chooses_one = std::find(covered.begin(), covered.end(), 0) == covered.end();
  for (const int e : filters.exclude) program.columns[result.first + e].upper = 0;
  for (const int e : filters.include) program.require({{result.first + e, 1}}, '=', 1);
  return result;
}

class Products {
 public:
  Products(LinearProgram& program, const SideColumns& x, const SideColumns& y)
      : program_(program), x_(x), y_(y), tied_(&x == &y) {}

  /// Entries are for minimisation; for tied sides, they are on or above the diagonal.
  void add(const SparseCoupling& q) {
    const double cells = 1.0 * x_.size * y_.size / (tied_ ? 2 : 1);
    multiplied_ = (!x_.equations.empty() || !y_.equations.empty()) && cells <= 2e6 && 20.0 * length(q.all()) >= cells &&
                  length(q.all()) > std::max(x_.size, y_.size);
    if (!multiplied_) {
      for (const auto [i, j, value] : q.all()) add_product(i, j, value);
      return;
    }
    column_of_.resize(std::size_t{1} * x_.size * y_.size);
    for (int i = 0; i < x_.size; ++i) {
      for (int j = tied_ ? i : 0; j < y_.size; ++j) column_of_[i * y_.size + j] = add_product(i, j, q.at(i, j));
    }
    multiply(x_, y_, [&](int i, int j) { return column_of_[tied_ && j < i ? j * y_.size + i : i * y_.size + j]; });
    if (!tied_) multiply(y_, x_, [&](int j, int i) { return column_of_[i * y_.size + j]; });
  }

 private:
  /// The column of the product; -1 if it is forbidden.
  int add_product(int i, int j, double value) {
    const int u = x_.first + i;
    const int v = y_.first + j;
    const double cost = program_.sense == Sense::minimize ? value : -value;
    if (u == v) {
      if (value == infinity) {
        program_.columns[u].upper = 0;
      } else {
        program_.columns[u].cost += cost;
      }
      return u;
    }
    if (value == infinity) {
      program_.require({{u, 1}, {v, 1}}, '<', 1);
      return -1;
    }
    const int z = length(program_.columns);
    program_.columns.push_back({fmt::format("z{}_{}", i, j), cost + 0.0});
    if (multiplied_ && x_.chooses_one && y_.chooses_one) return z;
    if (value > 0) program_.require({{u, 1}, {v, 1}, {z, -1}}, '<', 1);
    for (const int factor : {u, v}) {
      if (value < 0 || multiplied_) program_.require({{z, 1}, {factor, -1}}, '<', 0);
    }
    return z;
  }

  template <class Column>
  void multiply(const SideColumns& side, const SideColumns& other, Column product) {
    for (const auto& equation : side.equations) {
      for (int j = 0; j < other.size; ++j) {
        std::vector<LinearProgram::Term> terms{{other.first + j, -equation.limit}};
        for (const auto term : equation.terms) {
          const int column = product(term.column, j);
          if (column == terms[0].column) {
            terms[0].weight += 1;
          } else if (column >= 0) {
            terms.push_back({column, 1});
          }
        }
        program_.require(std::move(terms), '=', 0);
      }
    }
  }

  LinearProgram& program_;
  const SideColumns& x_;
  const SideColumns& y_;
  bool tied_;
  bool multiplied_ = false;
  std::vector<int> column_of_;
};

void add_constraints(LinearProgram& program, const Problem& problem, const Rows& rows, int x, int y) {
  std::map<int, int> shared;
  const auto both = [&](int e) {
    const auto [place, is_new] = shared.try_emplace(e, length(program.columns));
    if (!is_new) return place->second;
    const int z = program.add_helper("both");
    program.require({{x + e, 1}, {y + e, 1}, {z, -1}}, '<', 1);
    for (const int first : {x, y}) program.require({{z, 1}, {first + e, -1}}, '<', 0);
    return z;
  };
  for (const Row& row : rows) {
    std::vector<LinearProgram::Term> terms;
    for (int list = 0; list < 3; ++list) {
      for (const auto [e, weight] : row.terms[list])
        terms.push_back({list == 0 ? x + e : list == 1 ? y + e : both(e), weight});
    }
    program.comments.push_back(fmt::format("c{} is {}", program.rows.size(), constraint_name(problem, row.constraint)));
    program.require(std::move(terms), '<', row.allowed);
  }
}

}  // namespace

LinearProgram linearize(const Problem& problem) {
  constexpr std::int64_t most_products = 10'000'000;
  validate(problem);
  LinearProgram program;
  program.sense = problem.sense;
  program.columns.push_back({"constant", problem.offset, 1, 1});
  if (!problem.name.empty()) program.comments.push_back(problem.name);
  const auto m = static_cast<int>(element_count(problem.x.family));
  const auto n = problem.y ? static_cast<int>(element_count(problem.y->family)) : m;
  Meter meter;
  auto entries = make_coupling(problem.interaction, m, n, problem.sense == Sense::minimize ? 1 : -1)
                     ->entries(most_products, meter);
  if (!entries)
    throw InputError(fmt::format("Q has more than {} non-zero entries, too many for LP or MPS", most_products));
  for (Entry& entry : *entries) {
    if (!problem.y && entry.row > entry.column) std::swap(entry.row, entry.column);
  }
  const SparseCoupling q(m, n, std::move(*entries));
  const Rows rows = rows_of(problem);
  const auto rewards = [](const Row& row) {
    return std::ranges::any_of(
        row.terms, [](const auto& terms) { return std::ranges::any_of(terms, [](Term t) { return t.weight < 0; }); });
  };
  const bool only_costs_more = q.mass().negative == 0 && std::none_of(rows.begin(), rows.end(), rewards);
  const SideColumns x = add_side(program, 'x', problem.x, only_costs_more);
  const SideColumns y = problem.y ? add_side(program, 'y', *problem.y, only_costs_more) : SideColumns{};
  add_constraints(program, problem, rows, x.first, y.first);
  Products(program, x, problem.y ? y : x).add(q);
  for (auto& row : program.rows) {
    std::erase_if(row.terms, [](auto term) { return term.weight == 0; });
    if (row.terms.empty()) row = {{{0, 1}}, row.relation, row.limit + 1};
  }
  // CPLEX, HiGHS and SCIP all take this for infinity.
  constexpr double infinite_to_solvers = 1e20;
  for (const auto& column : program.columns) {
    if (std::abs(column.cost) < infinite_to_solvers) continue;
    throw InputError(fmt::format(
        R"(the cost of {} is {:g}, which MIP solvers would take for infinity. Scale the costs down, and use "inf" to forbid an element or a pair)",
        column.name, column.cost));
  }
  return program;
}

}  // namespace copic
