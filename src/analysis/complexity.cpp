#include "analysis/complexity.hpp"

#include <fmt/format.h>

#include "analysis/common_routes.hpp"
#include "analysis/diagonal_cases.hpp"
#include "analysis/measures.hpp"
#include "analysis/overlap_limits.hpp"
#include "core/products.hpp"

namespace copic {
namespace {

Complexity polynomial(std::string why) { return {"polynomial", std::move(why)}; }
Complexity hard(std::string why) { return {"NP-hard", std::move(why)}; }
Complexity open_case(std::string why) { return {"open", std::move(why)}; }

template <class Kind>
bool is(const Part& side) {
  return side.system->as<Kind>() != nullptr;
}
bool is_uniform(const Part& side) { return side.system->blocks() && side.system->blocks()->lower.size() == 1; }
bool is_matching(const Part& side) { return is<Matching>(side) || is<Assignment>(side); }
bool has_costs(const Part& side) { return mass_of(side.cost).largest() > 0; }

/// Why even a linear cost may be hard to minimise over a side; empty if it is not.
std::string oracle_hardness(const Instance& instance, const Part& side) {
  if (const auto* product = side.system->as<Product>(); product && !side.system->always_exact()) {
    for (const PlainPart& part : plain_parts(side.system->family())) {
      if (std::holds_alternative<SetCover>(*part.family) || std::holds_alternative<Tour>(*part.family) ||
          std::holds_alternative<IndependentSet>(*part.family) || std::holds_alternative<Ordering>(*part.family))
        return "a part of the product is NP-hard even without interaction";
    }
  }
  if (is<SetCover>(side)) return "a cheapest set cover is NP-hard even without interaction";
  if (is<Tour>(side)) return "a cheapest tour is NP-hard even without interaction";
  if (is<IndependentSet>(side)) return "a heaviest independent set is NP-hard even without interaction";
  if (is<Ordering>(side)) return "a cheapest linear ordering is NP-hard even without interaction";
  if (!is<Path>(side) && !is<Cut>(side)) return "";
  if (std::count(side.fix.begin(), side.fix.end(), Fix::in) > 0)
    return "paths and cuts that must include given edges are NP-hard in general";
  if (mass_of(side.cost).negative == 0 && instance.q_mass().negative == 0) return "";
  return is<Path>(side) ? "costs can be negative, and simple paths with negative cycles are NP-hard"
                        : "costs can be negative, and cuts with negative weights include maximum cut";
}

Complexity of_two_paths(const Instance& instance) {
  const Path& first = *instance.x().system->as<Path>();
  const Path& second = *instance.y().system->as<Path>();
  if (!same_edges(first, second)) return hard("two paths in different graphs that share costs (Table 1)");
  if (same_terminals(first, second))
    return hard("two paths with common terminals but different costs (Theorem 23, Table 2)");
  if (first.directed)
    return hard("two directed paths with different terminals include disjoint paths (Corollary 19, Table 2)");
  if (!has_costs(instance.x()) && !has_costs(instance.y()))
    return open_case("two undirected paths with different terminals and no linear costs (Table 2)");
  if (instance.x().cost == instance.y().cost)
    return open_case("two undirected paths with different terminals and equal costs (Section 4.4)");
  return hard("two undirected paths with different terminals and costs (Corollary 21, Table 2)");
}

/// The cases of Section 4 with the sides in this order.
std::optional<Complexity> of_diagonal(const Instance& view, Costs diagonal) {
  const Part& x = view.x();
  const Part& y = view.y();
  if (y.is_free()) return polynomial("Q is diagonal and one side is free (Theorems 10 and 11, Table 1)");
  if (x.system->blocks() && y.system->blocks())
    return polynomial("Q is diagonal between partition matroids (Theorem 12, Corollary 13)");
  if (unmet_by_matroids(view, diagonal).empty()) {
    return polynomial(
        "Q is diagonal between matroids, with no linear costs or one sign (Theorems 16 and 17, extended)");
  }
  if (x.system->is_matroid() && y.system->is_matroid()) {
    return open_case(
        "a diagonal of both signs between matroids, with linear costs (open question 4); it can express matroid "
        "parity");
  }
  if (unmet_by_common_routes(view).empty())
    return polynomial("two paths with common terminals and costs (Theorem 22, Table 2)");
  if (is<Path>(x) && is<Path>(y)) return of_two_paths(view);
  if (unmet_by_uniform_and_path(view).empty())
    return polynomial("Q is diagonal between a uniform side without costs and a path (Theorem 14)");
  if (is_uniform(x) && is<Path>(y))
    return open_case("Q is diagonal between a uniform side with costs and a path (Table 1, open question 3)");
  if (x.system->is_matroid() && is<Path>(y)) return hard("Q is diagonal between a matroid and a path (Table 1)");
  if (is_matching(x) && is_matching(y))
    return hard("Q is diagonal between two matchings, which includes disjoint matchings (Table 1)");
  if (is_matching(x) && y.system->is_matroid())
    return open_case("Q is diagonal between a matching and a matroid (Table 1)");
  if (is_matching(x) && is<Path>(y)) return open_case("Q is diagonal between a matching and a path (Table 1)");
  return std::nullopt;
}

Complexity of_low_rank(const Instance& instance, const LowRank& model) {
  const std::string rank = fmt::format("Q has {}rank {}", model.shifted ? "effective " : "", model.rank());
  const Part& x = instance.x();
  const Part& y = instance.y();
  if (x.is_free() || y.is_free())
    return polynomial(rank + " and one side is free; the degree grows with the rank (Theorem 4)");
  if (x.system->is_matroid() || y.system->is_matroid()) {
    return polynomial(rank +
                      " and one side is a matroid, which has few parametric regions; the degree grows with the rank "
                      "(Theorems 7 and 8)");
  }
  const auto global_cut = [](const Part& side) { return is<Cut>(side) && !side.system->as<Cut>()->source; };
  if (global_cut(x) || global_cut(y)) return polynomial(rank + " and one side is a global cut (Theorems 7 and 9)");
  return open_case(rank +
                   ", but paths and matchings can have superpolynomially many regions; the time is polynomial in their "
                   "number (Theorem 7)");
}

}  // namespace

Complexity complexity_of(Structure& structure) {
  const Instance& instance = structure.instance();
  const Part& x = instance.x();
  const Part& y = instance.y();
  for (const Part* side : {&x, &y}) {
    if (std::string why = oracle_hardness(instance, *side); !why.empty()) return hard(std::move(why));
  }
  if (is<Custom>(x) || is<Custom>(y)) return open_case("nothing is known about a family that is given by its oracle");
  if (!instance.rows().empty()) {
    const auto diagonal = instance.tied() ? nullptr : structure.diagonal();
    if (diagonal && overlap_limits(instance, *diagonal).unmet.empty())
      return polynomial("two matroids with limits on the number of shared elements (Lendl, Peis and Timmermans)");
    return hard("a general constraint includes the knapsack problem");
  }
  if (instance.tied() && find_common_routes(structure).unmet.empty())
    return polynomial("paths with common terminals and costs are one flow (Theorem 22, extended)");
  if ((is<Product>(x) && !x.system->always_exact()) || (is<Product>(y) && !y.system->always_exact()))
    return hard("a product of paths or cuts that interact includes disjoint paths");
  if (is<Explicit>(x) || is<Explicit>(y))
    return polynomial("one family is listed, so each member can be tried (Theorem 2)");
  if (instance.tied()) {
    if (structure.diagonal()) return polynomial("the sides are tied and Q is diagonal, so the objective is linear");
    return hard("tied sides make a classical quadratic problem, which is NP-hard even at rank 1");
  }
  if (structure.linearization().part) return polynomial("Q is linearizable, so the sides are independent (Section 5)");
  std::optional<Complexity> known;
  if (const auto diagonal = structure.diagonal()) {
    known = of_diagonal(instance, *diagonal);
    if (!known) known = of_diagonal(instance.swapped(), *diagonal);
    return known.value_or(open_case("the paper leaves a diagonal Q on cuts for further research (Section 6)"));
  }
  if (x.is_free() && y.is_free()) {
    if (!instance.q_mass().forbids && structure.sign().positive == 0)
      return polynomial("both sides are free and every interaction is a gain (Section 2)");
    if (const auto width = bandwidth_of(structure); width && std::exp2(2 * *width) <= std::max(x.size(), y.size())) {
      return polynomial("both sides are free and the bandwidth is logarithmic (after Theorem 10)");
    }
  }
  // Every small matrix has a low rank, which says nothing about its kind.
  const auto model = structure.low_rank();
  if (model && model->exact && 2 * model->rank() <= std::min(x.size(), y.size()) - 2)
    return of_low_rank(instance, *model);
  if (std::exp2(std::min({x.system->log2_members(), y.system->log2_members(), 100.0})) <=
      std::max(x.size(), y.size())) {
    return polynomial("one family has no more members than the instance has elements (Theorem 2)");
  }
  if (is_uniform(x) && is_uniform(y))
    return hard("a general Q between uniform sides is strongly NP-hard, even if Q ≥ 0 (Theorem 1)");
  return hard(
      "a general Q is NP-hard already for free sides, and for sides of fixed size even if Q ≥ 0 (Section 2, Theorem "
      "1)");
}

}  // namespace copic
