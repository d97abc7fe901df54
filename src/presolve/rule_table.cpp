#include "presolve/rule.hpp"

namespace copic {

std::optional<Rewrite> fill_spare_places(const Problem&, const Instance&);
std::optional<Rewrite> take_out_common_flow(const Problem&, const Instance&);
std::optional<Split> find_independent_parts(Structure&);

std::span<const RuleEntry> rule_table() {
  using enum Feature;
  static const std::vector<RuleEntry> table{
      {"spare places", fill_spare_places, {tied_sides, forbidden_pairs, included, excluded}},
      {"common flow", take_out_common_flow, {tied_sides, included, excluded}},
      {"independent parts", find_independent_parts, {two_sides, tied_sides, forbidden_pairs, included, excluded}},
  };
  return table;
}

}  // namespace copic
