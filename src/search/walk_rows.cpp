#include "search/walk_rows.hpp"

#include "core/linear_system.hpp"
#include "core/products.hpp"

namespace copic {
namespace {

/// An ordering has a row for each triple, and an independent set one for each edge.
constexpr int most_ranged_items = 80;
constexpr std::size_t most_ranged_edges = 3'000'000;

/// Whether the family's rows need no further variables, and are few enough to list.
bool has_short_description(const PlainPart& part) {
  const Family& family = *part.family;
  if (const auto* ordering = std::get_if<Ordering>(&family)) return ordering->items <= most_ranged_items;
  if (const auto* set = std::get_if<IndependentSet>(&family)) return set->graph.edges.size() <= most_ranged_edges;
  return std::holds_alternative<Free>(family) || std::holds_alternative<Uniform>(family) ||
         std::holds_alternative<Partition>(family) || std::holds_alternative<Assignment>(family) ||
         std::holds_alternative<Matching>(family) || std::holds_alternative<SetCover>(family);
}

void add_row(Rows& rows, const LinearSystem::Terms& terms, double sign, double limit) {
  Row& row = rows.emplace_back(Row{.allowed = sign * limit, .limit = sign * limit});
  for (const auto [variable, weight] : terms) row.terms[0].push_back({variable, sign * weight});
}

bool are_opposite(const Row& first, const Row& second) {
  const auto cancel = [](const Term& a, const Term& b) { return a.element == b.element && a.weight == -b.weight; };
  return std::ranges::equal(first.terms, second.terms,
                            [&](const auto& a, const auto& b) { return std::ranges::equal(a, b, cancel); });
}

/// The range of each row; -1 for one that only gives the lower limit of the range before it.
std::vector<int> add_ranges(std::span<const Row> rows, std::vector<WalkRows::Range>& ranges, Meter& meter) {
  std::vector<int> numbers;
  for (int r = 0; r < length(rows); ++r) {
    meter.tick(20 + 3 * rows[r].term_count());
    if (r > 0 && numbers.back() >= 0 && are_opposite(rows[r - 1], rows[r])) {
      ranges.back().lower = -rows[r].allowed;
      numbers.push_back(-1);
      continue;
    }
    numbers.push_back(length(ranges));
    const int first = ranges.empty() ? 0 : ranges.back().first + ranges.back().size;
    const double largest = rows[r].largest();
    ranges.push_back({-infinity, rows[r].allowed, largest > 0 ? 1 / largest : 1, first,
                      rows[r].term_count() + length(rows[r].terms[Row::shared])});
  }
  return numbers;
}

}  // namespace

bool WalkRows::describes_families_of(const Instance& instance) {
  return std::ranges::all_of(plain_parts(instance.x().system->family()), has_short_description) &&
         std::ranges::all_of(plain_parts(instance.y().system->family()), has_short_description);
}

WalkRows::WalkRows(const Instance& instance, std::span<const Edge> forbidden, Meter& meter) : fix(instance.x().fix) {
  if (!instance.tied()) fix.insert(fix.end(), instance.y().fix.begin(), instance.y().fix.end());
  if (describes_families_of(instance)) {
    LinearSystem system;
    system.columns.resize(variables());
    ensure(instance.x().system->describe(system, 0) &&
               (instance.tied() || instance.y().system->describe(system, instance.x().size())),
           "the families have rows");
    for (const auto& [terms, relation, limit] : system.rows) {
      meter.tick(50 + 10 * length(terms));
      if (relation != '>') add_row(further_rows, terms, 1, limit);
      if (relation != '<') add_row(further_rows, terms, -1, limit);
    }
    for (int v = 0; v < variables(); ++v) {
      if (system.columns[v].upper == 0 && fix[v] == Fix::open) fix[v] = Fix::out;
    }
  }
  const std::size_t family_rows = further_rows.size();
  for (const auto [u, v] : forbidden) {
    meter.tick(100);
    u == v ? add_row(further_rows, {{u, 1}}, 1, 0) : add_row(further_rows, {{u, 1}, {v, 1}}, 1, 1);
  }
  further_columns.build(further_rows, variables(), 0);
  std::vector<int> further = add_ranges(std::span(further_rows).first(family_rows), ranges, meter);
  family_ranges = length(ranges);
  for (const int range : add_ranges(std::span(further_rows).subspan(family_rows), ranges, meter))
    further.push_back(range);
  const std::vector<int> given = add_ranges(instance.rows(), ranges, meter);
  const RowColumns& columns = instance.columns();
  for (int v = 0; v < variables(); ++v) {
    starts.push_back(length(cells));
    for (const bool is_given : {false, true}) {
      for (const auto [row, partner, weight] : (is_given ? columns : further_columns).of(v)) {
        if (const int range = (is_given ? given : further)[row]; range >= 0)
          cells.push_back({range, partner, v, weight});
      }
    }
    meter.tick(10 + 15 * (length(cells) - starts.back()));
  }
  starts.push_back(length(cells));
}

RangeSums::RangeSums(const WalkRows& rows) : rows_(rows), order_(rows.cells.size()), place_(rows.cells.size()) {}

void RangeSums::reset(Flags chosen, Meter& meter) {
  meter.tick(10 * std::ssize(order_) + 5 * std::ssize(rows_.ranges));
  chosen_.assign(chosen.begin(), chosen.end());
  sums_.clear();
  std::vector<int> ends;
  for (const WalkRows::Range& range : rows_.ranges) {
    sums_.push_back({0, range.lower, range.upper, range.scale, 0, -1});
    ends.push_back(range.first + range.size);
  }
  for (int c = 0; c < length(order_); ++c) {
    const auto [range, partner, variable, weight] = rows_.cells[c];
    const bool lowers = (weight > 0) == (chosen_[variable] != 0);
    place_[c] = lowers ? rows_.ranges[range].first + sums_[range].lowering++ : --ends[range];
    order_[place_[c]] = c;
    // A shared term has two cells.
    if (chosen_[variable] && (partner < 0 || (partner < variable && chosen_[partner]))) sums_[range].sum += weight;
  }
  broken_.clear();
  broken_families_ = 0;
  for (int range = 0; range < length(sums_); ++range) {
    if (breach(range) > 0) relist(range);
  }
}

void RangeSums::relist(int range) {
  int& place = sums_[range].place;
  if (rows_.is_of_family(range)) broken_families_ += place < 0 ? 1 : -1;
  if (place < 0) {
    place = length(broken_);
    broken_.push_back(range);
    return;
  }
  sums_[broken_.back()].place = place;
  broken_[place] = broken_.back();
  broken_.pop_back();
  place = -1;
}

}  // namespace copic
