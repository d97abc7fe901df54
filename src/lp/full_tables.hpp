// Finds the products that fill tables between groups, of each of which exactly one element is chosen.
#pragma once

#include "lp/formulation.hpp"

namespace copic {

/// A product of two columns, before it has one of its own.
struct WantedPair {
  int first;
  int second;
  double cost;
  bool is_in_rows = false;
};

/// Takes the costs of such products out of `wanted`, and gives them to the formulation as disagreements, or as
/// large tables that have no columns yet.
void extract_full_tables(Formulation& model, std::vector<WantedPair>& wanted, Meter& meter);

}  // namespace copic
