// A variable that only stands for a function of two others, u and v, becomes that function, which is a polynomial of
// degree 2. Its rows on u and v alone (Fortet's, McCormick's, their sums, or those of an exclusive or) say which values
// it may take for each value of u and v. Where they allow both, an optimum takes the cheaper.
//
// It may also be in multiplied rows (Adams and Sherali's RLT): Σ aᵢ·zᵢ ≤ k·v with zᵢ ≤ uᵢ and zᵢ ≤ v, where the problem
// has Σ aᵢ·uᵢ ≤ k wherever v = 1. With zᵢ = uᵢ·v such a row holds by itself. If both are equations, it also forces
// that: no zᵢ is above uᵢ·v, and their weighted sums agree.
#include <fmt/format.h>

#include "presolve/flat_problem.hpp"

namespace copic {
namespace {

constexpr std::array<char, 4> conjunction{0, 0, 0, 1};

/// Σ aᵢ·zᵢ − k·v with positive a and k, which is at most 0, or equal to it.
struct Multiple {
  int factor;
  double sign;  ///< Turns the row's weights into these.
};

class ProductFinder {
 public:
  ProductFinder(const FlatProblem& flat, Meter& meter)
      : flat_(flat),
        rows_(flat.rows()),
        meter_(meter),
        parents_(flat.size()),
        definitions_(flat.size()),
        is_forced_(flat.size()),
        factor_of_(rows_.size(), -1) {}

  std::optional<Rewrite> run() && {
    for (const Range& row : rows_) note_parents(row);
    bool any = false;
    for (int w = 0; w < flat_.size(); ++w) {
      if (flat_.fix(w) == Fix::open && !flat_.must_stay(w)) definitions_[w] = factors_of(w);
      any = any || definitions_[w];
    }
    if (!any) return std::nullopt;
    Polynomial objective = flat_.objective(meter_);
    for (const Entry& product : objective.products) definitions_[product.row] = definitions_[product.column] = {};
    find_implied_rows();
    for (int w = 0; w < flat_.size(); ++w) {
      if (definitions_[w] && !fill_table(w, objective.cost[w].value())) definitions_[w].reset();
    }
    keep_factors();
    keep_rows_whole();
    return finish(std::move(objective));
  }

 private:
  /// Two terms may be read either way round.
  static std::vector<Multiple> as_multiple(const Range& row) {
    std::vector<Multiple> readings;
    for (const double sign : {1.0, -1.0}) {
      const auto is_negative = [&](const Term& term) { return sign * term.weight < 0; };
      if ((sign > 0 ? row.upper : row.lower) == 0 && std::ranges::count_if(row.terms, is_negative) == 1)
        readings.push_back({std::ranges::find_if(row.terms, is_negative)->element, sign});
    }
    return readings;
  }

  void note_parents(const Range& row) {
    meter_.tick(20 + 10 * length(row.terms));
    for (const auto [factor, sign] : as_multiple(row)) {
      for (const Term& term : row.terms) {
        std::vector<int>& known = parents_[term.element];
        if (term.element != factor && length(known) < 3 && std::ranges::count(known, factor) == 0)
          known.push_back(factor);
      }
    }
  }

  /// Rows that only count, such as covers and conflicts, are left to the families.
  std::optional<Definition> factors_of(int w) const {
    if (length(parents_[w]) == 2) return Definition{parents_[w][0], parents_[w][1]};
    for (const auto& cell : flat_.column(w)) {
      const Range& row = rows_[cell.row];
      if (length(row.terms) > 3) break;
      if (length(row.terms) < 3 || row.is_positive()) continue;
      std::vector<int> others;
      for (const Term& term : row.terms) {
        if (term.element != w) others.push_back(term.element);
      }
      const Definition pair{others[0], others[1]};
      const auto fits = [&](const RowColumns::Cell& each) { return is_own(rows_[each.row], w, pair); };
      return std::ranges::all_of(flat_.column(w), fits) ? std::optional(pair) : std::nullopt;
    }
    return std::nullopt;
  }

  static bool is_own(const Range& row, int w, const Definition& pair) {
    return std::ranges::all_of(row.terms, [&](const Term& term) {
      return term.element == w || term.element == pair.u || term.element == pair.v;
    });
  }

  void find_implied_rows() {
    std::vector<std::vector<int>> positive_rows(flat_.size());
    for (int r = 0; r < length(rows_); ++r) {
      if (!rows_[r].is_positive()) continue;
      for (const Term& term : rows_[r].terms) positive_rows[term.element].push_back(r);
    }
    weight_of_.assign(flat_.size(), 0);
    conflicts_with_.assign(flat_.size(), -1);
    for (int v = 0; v < flat_.size(); ++v) {
      bool has_marked = false;
      for (const auto& cell : flat_.column(v)) {
        if (!is_multiple_of(v, cell)) continue;
        if (!std::exchange(has_marked, true)) mark_conflicts(v, positive_rows[v]);
        check_multiple(cell.row, {v, cell.weight < 0 ? 1.0 : -1.0}, std::abs(cell.weight), positive_rows);
      }
    }
  }

  void mark_conflicts(int v, const std::vector<int>& rows) {
    for (const int r : rows) {
      meter_.tick(3 * length(rows_[r].terms));
      if (!rows_[r].is_at_most_one()) continue;
      for (const Term& term : rows_[r].terms) conflicts_with_[term.element] = v;
    }
  }

  /// Whether all else in the row is a product with `v`.
  bool is_multiple_of(int v, const RowColumns::Cell& cell) const {
    const Range& row = rows_[cell.row];
    const double sign = cell.weight < 0 ? 1 : -1;
    const auto is_product = [&](const Term& term) {
      const int z = term.element;
      return z == v || (sign * term.weight > 0 && definitions_[z] && length(parents_[z]) == 2 &&
                        std::ranges::count(parents_[z], v) == 1);
    };
    const int fewest_terms = row.lower == row.upper ? 2 : 3;
    return (sign > 0 ? row.upper : row.lower) == 0 && length(row.terms) >= fewest_terms && factor_of_[cell.row] < 0 &&
           std::ranges::all_of(row.terms, is_product);
  }

  void check_multiple(int r, const Multiple& multiple, double k, const std::vector<std::vector<int>>& positive_rows) {
    const Range& row = rows_[r];
    const int v = multiple.factor;
    const bool is_equation = row.lower == row.upper;
    if (!is_equation && std::isfinite(row.lower) && std::isfinite(row.upper)) return;
    std::vector<int> others;
    for (const auto [z, weight] : row.terms) {
      if (z == v) continue;
      others.push_back(parents_[z][0] + parents_[z][1] - v);
      weight_of_[others.back()] += multiple.sign * weight;
    }
    const auto implies = [&](int base) {
      meter_.tick(10 + 3 * length(rows_[base].terms));
      double own = 0;
      int met = 0;
      for (const auto [u, weight] : rows_[base].terms) {
        if (u == v) own = weight;
        met += weight_of_[u] == weight;
        if (weight_of_[u] != weight && u != v && is_equation && conflicts_with_[u] != v) return false;
      }
      return met == length(others) && rows_[base].upper - own == k &&
             (!is_equation || rows_[base].lower == rows_[base].upper);
    };
    if (std::ranges::any_of(positive_rows[others[0]], implies)) factor_of_[r] = v;
    for (const int u : others) weight_of_[u] = 0;
    for (const Term& term : row.terms)
      is_forced_[term.element] |= factor_of_[r] == v && is_equation && term.element != v;
  }

  /// False unless some optimum, or where several solutions are wanted each solution, follows one table.
  bool fill_table(int w, double cost) {
    Definition& pair = *definitions_[w];
    std::array<std::array<bool, 2>, 4> barred{};
    bool is_multiplied = false;
    for (const auto& cell : flat_.column(w)) {
      const Range& row = rows_[cell.row];
      meter_.tick(40);
      if (factor_of_[cell.row] >= 0 && factor_of_[cell.row] != w) {
        is_multiplied = true;
        continue;
      }
      if (!is_own(row, w, pair)) return false;
      for (int values = 0; values < 8; ++values) {
        double sum = 0;
        for (const auto [e, weight] : row.terms) sum += weight * (values >> (e == w ? 2 : e == pair.v) & 1);
        if (sum < row.lower || sum > row.upper) barred[values % 4][values / 4] = true;
      }
    }
    for (int values = 0; values < 4; ++values) {
      auto [no_zero, no_one] = barred[values];
      if (is_multiplied) (conjunction[values] ? no_zero : no_one) |= is_forced_[w] || !conjunction[values];
      if (no_zero == no_one && (no_zero || flat_.instance().solutions() > 1)) return false;
      pair.table[values] = no_zero || (!no_one && (cost < 0 || (cost == 0 && conjunction[values])));
    }
    return !is_multiplied || pair.table == conjunction;
  }

  /// A factor stays. In one row alone, any of the three could be the product: the one in the fewest rows is taken.
  void keep_factors() {
    std::vector<int> order = indices(flat_.size());
    std::erase_if(order, [&](int w) { return !definitions_[w]; });
    std::ranges::stable_sort(order, {}, [&](int w) { return flat_.column(w).size(); });
    std::vector<char> is_taken(flat_.size());
    for (const int w : order) {
      if (!definitions_[w]) continue;
      const auto [u, v, table] = *definitions_[w];
      is_taken[w] = !is_taken[u] && !is_taken[v];
      if (!is_taken[w]) definitions_[w].reset();
      if (is_taken[w]) definitions_[u] = definitions_[v] = {};
    }
  }

  /// A multiplied row goes with all of its products, or stays with all of them.
  void keep_rows_whole() {
    std::vector<int> staying;
    const auto keep = [&](int r) {
      factor_of_[r] = -1;
      for (const Term& term : rows_[r].terms) {
        if (std::exchange(definitions_[term.element], {})) staying.push_back(term.element);
      }
    };
    for (int r = 0; r < length(rows_); ++r) {
      const auto stays = [&](const Term& term) { return term.element != factor_of_[r] && !definitions_[term.element]; };
      if (factor_of_[r] >= 0 && std::ranges::any_of(rows_[r].terms, stays)) keep(r);
    }
    while (!staying.empty()) {
      const int z = staying.back();
      staying.pop_back();
      for (const auto& cell : flat_.column(z)) {
        if (factor_of_[cell.row] >= 0 && factor_of_[cell.row] != z) keep(cell.row);
      }
    }
  }

  /// A product that costs nothing may have been given no rows.
  void define_idle(const Polynomial& objective) {
    std::vector<char> is_used(flat_.size(), flat_.instance().solutions() > 1);
    for (const Entry& product : objective.products) is_used[product.row] = is_used[product.column] = 1;
    for (int w = 0; w < flat_.size(); ++w) {
      if (!is_used[w] && flat_.column(w).empty() && flat_.fix(w) == Fix::open && !flat_.must_stay(w))
        definitions_[w] = Definition::constant(objective.cost[w].value() < 0);
    }
  }

  std::optional<Rewrite> finish(Polynomial objective) {
    std::vector<int> products = indices(flat_.size());
    std::erase_if(products, [&](int w) { return !definitions_[w]; });
    if (products.empty()) return std::nullopt;
    Reformulation plan{std::move(objective), {}};
    const auto is_product = [&](const Term& term) { return definitions_[term.element].has_value(); };
    for (const Range& row : rows_) {
      if (std::ranges::none_of(row.terms, is_product)) plan.rows.push_back(row);
    }
    const auto [u, v, table] = *definitions_[products[0]];
    plan.found = fmt::format(
        fmt::runtime(table == conjunction ? "{}, such as {} = {} · {}" : "{}, such as {} of {} and {}"),
        how_many(products.size(), "product variable"), flat_.name(products[0]), flat_.name(u), flat_.name(v));
    define_idle(plan.objective);
    plan.definitions = std::move(definitions_);
    return flat_.rewrite(std::move(plan), meter_);
  }

  const FlatProblem& flat_;
  const std::vector<Range>& rows_;
  Meter& meter_;
  std::vector<std::vector<int>> parents_;  // Up to three variables that are at least this one.
  std::vector<std::optional<Definition>> definitions_;
  std::vector<char> is_forced_;  // To be the product of its parents, by an equation.
  std::vector<int> factor_of_;   // For a row that is another times a variable, that variable; otherwise -1.
  std::vector<double> weight_of_;
  std::vector<int> conflicts_with_;
};

}  // namespace

std::optional<Rewrite> substitute_products(RuleInput& input) {
  const auto has_both_signs = [](const Row& row) {
    const auto is_negative = [](const Term& term) { return term.weight < 0; };
    const auto negative =
        std::ranges::count_if(row.terms[0], is_negative) + std::ranges::count_if(row.terms[1], is_negative);
    return negative > 0 && negative < row.term_count();
  };
  if (std::ranges::none_of(input.instance.rows(), has_both_signs) || !input.flat()) return std::nullopt;
  return ProductFinder(*input.flat(), input.meter).run();
}

}  // namespace copic
