#include "presolve/rule.hpp"

namespace copic {

PenaltyReading read_penalties(RuleInput&);
std::optional<Rewrite> substitute_products(RuleInput&);
std::optional<Rewrite> turn_flows_into_paths(RuleInput&);
std::optional<Rewrite> complete_partial_assignments(RuleInput&);
std::optional<Rewrite> fix_by_probing(RuleInput&);
std::optional<Rewrite> merge_equal_variables(RuleInput&);
std::optional<Rewrite> reduce_rows(RuleInput&);
std::optional<Rewrite> drop_idle_rows(const Problem&, const Instance&);
std::optional<Rewrite> untie_sides(const Problem&, const Instance&);
std::optional<Rewrite> merge_parts(const Problem&, const Instance&);
std::optional<Rewrite> turn_rows_into_families(const Problem&, const Instance&);
std::optional<Rewrite> find_overlapping_cliques(RuleInput&);
std::optional<Rewrite> find_orderings(const Problem&, const Instance&);
std::optional<Rewrite> find_conflict_graph(const Problem&, const Instance&);
std::optional<Rewrite> fill_spare_places(const Problem&, const Instance&);
std::optional<Rewrite> take_out_common_flow(const Problem&, const Instance&);
std::optional<Split> find_independent_parts(Structure&);

std::span<const RuleEntry> rule_table() {
  using enum Feature;
  constexpr Features any{two_sides, tied_sides, forbidden_pairs, included, excluded, rows, ranking};
  static const std::vector<RuleEntry> table{
      {"penalties", read_penalties, {tied_sides, forbidden_pairs, included, excluded, rows, ranking}},
      {"product variables", substitute_products, any},
      {"flows", turn_flows_into_paths, any},
      {"probing", fix_by_probing, any},
      {"equal variables", merge_equal_variables, any},
      {"implied rows", reduce_rows, any},
      {"partial assignments", complete_partial_assignments, any},
      {"overlapping cliques",
       find_overlapping_cliques,
       {tied_sides, forbidden_pairs, included, excluded, rows, ranking}},
      {"idle rows", drop_idle_rows, any, true},
      {"two sides", untie_sides, {tied_sides, forbidden_pairs, included, excluded, rows, ranking}, true},
      {"plain products", merge_parts, any, true},
      {"rows as families", turn_rows_into_families, any, true},
      {"orderings", find_orderings, any},
      {"conflict graph", find_conflict_graph, {tied_sides, forbidden_pairs, included, excluded, rows, ranking}},
      {"spare places", fill_spare_places, {tied_sides, forbidden_pairs, included, excluded, rows, ranking}},
      {"common flow", take_out_common_flow, {tied_sides, included, excluded, rows, ranking}},
      {"independent parts", find_independent_parts, {two_sides, tied_sides, forbidden_pairs, included, excluded}},
  };
  return table;
}

}  // namespace copic
