#include "core/products.hpp"

#include <algorithm>

namespace copic {
namespace {

/// Returns the number after the family's last element.
int open_up(const Family& family, int first, std::vector<PlainPart>& parts, Filters& filters) {
  const auto* product = std::get_if<Product>(&family);
  if (!product)
    return first + parts.emplace_back(PlainPart{&family, first, static_cast<int>(element_count(family))}).size;
  for (const ProductPart& part : product->parts) {
    for (const int e : part.include) filters.include.push_back(first + e);
    for (const int e : part.exclude) filters.exclude.push_back(first + e);
    first = open_up(part.family, first, parts, filters);
  }
  return first;
}

}  // namespace

std::vector<PlainPart> plain_parts(const Family& family) {
  std::vector<PlainPart> parts;
  Filters unused;
  open_up(family, 0, parts, unused);
  return parts;
}

Filters filters_of(const Side& side) {
  std::vector<PlainPart> unused;
  Filters filters{side.include, side.exclude};
  open_up(side.family, 0, unused, filters);
  return filters;
}

bool has_independent_sets_or_orderings(const Problem& problem) {
  const auto has_one = [](const Side& side) {
    return std::ranges::any_of(plain_parts(side.family), [](const PlainPart& part) {
      return std::holds_alternative<IndependentSet>(*part.family) || std::holds_alternative<Ordering>(*part.family);
    });
  };
  return has_one(problem.x) || (problem.y && has_one(*problem.y));
}

bool has_rows_or_products(const Problem& problem) {
  const auto is_product = [](const Side& side) { return std::holds_alternative<Product>(side.family); };
  return !problem.constraints.empty() || is_product(problem.x) || (problem.y && is_product(*problem.y));
}

}  // namespace copic
