// A family as a list of plain parts, whether or not it is a Product.
#pragma once

#include <vector>

#include "copic/problem.hpp"

namespace copic {

struct PlainPart {
  const Family* family;
  int first;  ///< The whole's number for its element 0.
  int size;
};

/// With products of products opened up. The family is valid.
std::vector<PlainPart> plain_parts(const Family& family);

struct Filters {
  std::vector<int> include;
  std::vector<int> exclude;
};

/// The side's own, and those of its parts in the side's numbers.
Filters filters_of(const Side& side);

/// Whether it has a family that version 2 of the instance file cannot hold.
bool has_independent_sets_or_orderings(const Problem& problem);
/// Whether it has what version 1 of the instance file cannot hold.
bool has_rows_or_products(const Problem& problem);

}  // namespace copic
