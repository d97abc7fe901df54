// Rows that count the elements of a free or uniform side may spell out a family: a cardinality, counts on disjoint
// blocks, or assignments. An assignment with missing cells gets excluded ones, and a block of which at most one element
// is chosen gets one that stands for none.
#include <map>

#include "presolve/renumbering.hpp"
#include "tools/disjoint_sets.hpp"

namespace copic {
namespace {

/// An assignment may have this many cells for each that exists.
constexpr int most_padding = 8;
/// A pair of which at most one is chosen is a conflict, and stays a row.
constexpr int smallest_optional_block = 3;

/// Disjoint count rows.
class Blocks {
 public:
  explicit Blocks(int size) : of_(size, -1) {}

  bool can_add(const CountRow& row) const {
    return std::all_of(row.elements.begin(), row.elements.end(), [&](int e) { return of_[e] < 0; });
  }
  void add(const CountRow& row) {
    for (const int e : row.elements) of_[e] = length(rows);
    rows.push_back(&row);
  }
  /// -1 if it is in none.
  int of(int element) const { return of_[element]; }

  std::vector<const CountRow*> rows;

 private:
  std::vector<int> of_;
};

class FamilyFinder {
 public:
  /// Works on its own copy of the plan.
  FamilyFinder(const Instance& instance, int side, Renumbering plan)
      : plan_(std::move(plan)),
        side_(side),
        size_(length(plan_.places[side])),
        counts_(count_rows(instance, side)),
        placed_(size_) {}

  /// For a uniform side, or a free one with a row that makes it so.
  std::optional<Renumbering> with_total(std::optional<int> total) && {
    for (const CountRow& row : counts_) {
      if (length(row.elements) == size_ && row.is_exact() && !total) {
        total = row.lower;
        absorb(row);
      }
    }
    if (!total) return std::nullopt;
    Blocks blocks(size_);
    Partition partition{.k = total};
    for (const CountRow& row : counts_) {
      if (length(row.elements) == size_ || !blocks.can_add(row)) continue;
      blocks.add(row);
      absorb(row);
      partition.lower.push_back(row.lower);
      partition.upper.push_back(row.upper);
    }
    for (int e = 0; e < size_; ++e) partition.block.push_back(blocks.of(e) < 0 ? length(blocks.rows) : blocks.of(e));
    if (const auto rest = std::count(partition.block.begin(), partition.block.end(), length(blocks.rows)); rest > 0) {
      partition.lower.push_back(0);
      partition.upper.push_back(static_cast<int>(rest));
    }
    const auto sum = [](const std::vector<int>& counts) { return std::accumulate(counts.begin(), counts.end(), 0); };
    if (!has_absorbed_ || *total < sum(partition.lower) || *total > sum(partition.upper)) return std::nullopt;
    plan_.sides[side_].family = blocks.rows.empty() ? Family(Uniform{size_, *total}) : std::move(partition);
    return std::move(plan_);
  }

  /// For a free side. Empty if nothing is found, or only a product where that is not allowed.
  std::optional<Renumbering> by_parts(bool allows_products, bool needs_assignment) && {
    add_assignments();
    if (needs_assignment && parts_.empty()) return std::nullopt;
    add_blocks();
    const int covered = static_cast<int>(std::count(placed_.begin(), placed_.end(), 1));
    for (int e = 0; e < size_; ++e) {
      if (!placed_[e]) place(e, next_++);
    }
    parts_.emplace_back(Free{size_ - covered});
    Family& family = plan_.sides[side_].family = product_of(std::move(parts_));
    if (!has_absorbed_ || (!allows_products && std::holds_alternative<Product>(family))) return std::nullopt;
    return std::move(plan_);
  }

 private:
  void absorb(const CountRow& row) {
    for (const int r : row.constraints) plan_.absorbed[r] = 1;
    has_absorbed_ = true;
  }
  void place(int element, int number) {
    plan_.places[side_][element] = {side_, number};
    placed_[element] = 1;
  }

  void add_assignments() {
    Blocks lines(size_);
    Blocks slots(size_);
    std::vector<const CountRow*> others;
    for (const CountRow& row : counts_) {
      if (row.upper == 1) row.is_exact() && lines.can_add(row) ? lines.add(row) : others.push_back(&row);
    }
    std::stable_sort(others.begin(), others.end(), [](const CountRow* a, const CountRow* b) {
      return std::pair(a->lower, a->elements.size()) > std::pair(b->lower, b->elements.size());
    });
    DisjointSets linked(length(lines.rows));
    for (const CountRow* row : others) {
      std::vector<int> met;
      for (const int e : row->elements) met.push_back(lines.of(e));
      met = sorted(std::move(met));
      if (met[0] < 0 || std::adjacent_find(met.begin(), met.end()) != met.end() || !slots.can_add(*row)) continue;
      slots.add(*row);
      for (const int line : met) linked.join(line, met[0]);
    }
    std::map<int, std::vector<const CountRow*>> grids;
    for (int line = 0; line < length(lines.rows); ++line) grids[linked.find(line)].push_back(lines.rows[line]);
    for (const auto& [label, own] : grids) add_assignment(own, slots);
  }

  /// An element in no slot's row has a slot to itself.
  void add_assignment(const std::vector<const CountRow*>& lines, const Blocks& slots) {
    std::map<int, int> column_of;
    const auto slot_of = [&](int e) { return slots.of(e) < 0 ? length(slots.rows) + e : slots.of(e); };
    std::int64_t cells = 0;
    std::int64_t in_slots = 0;
    for (const CountRow* line : lines) {
      for (const int e : line->elements) {
        column_of.try_emplace(slot_of(e), length(column_of));
        ++cells;
        in_slots += slots.of(e) >= 0;
      }
    }
    const int rows = length(lines);
    const int columns = length(column_of);
    if (rows < 2 || rows > columns || std::int64_t{rows} * columns > most_padding * cells || 2 * in_slots < cells)
      return;
    std::vector<char> exists(rows * columns);
    for (int i = 0; i < rows; ++i) {
      absorb(*lines[i]);
      for (const int e : lines[i]->elements) {
        const int cell = i * columns + column_of[slot_of(e)];
        exists[cell] = 1;
        place(e, next_ + cell);
      }
    }
    for (const auto& [slot, column] : column_of) {
      if (slot < length(slots.rows) && (rows == columns || !slots.rows[slot]->is_exact())) absorb(*slots.rows[slot]);
    }
    for (const char is_there : exists) {
      if (!is_there) plan_.sides[side_].exclude.push_back(next_);
      ++next_;
    }
    parts_.emplace_back(Assignment{rows, columns});
  }

  void add_blocks() {
    Blocks blocks(size_);
    for (const bool exact : {true, false}) {
      for (const CountRow& row : counts_) {
        const bool fits = exact ? row.is_exact()
                                : !row.is_exact() && row.upper == 1 && length(row.elements) >= smallest_optional_block;
        const bool is_free = std::none_of(row.elements.begin(), row.elements.end(), [&](int e) { return placed_[e]; });
        if (fits && is_free && blocks.can_add(row)) blocks.add(row);
      }
    }
    if (blocks.rows.empty()) return;
    Partition partition;
    const int first = next_;
    for (const CountRow* row : blocks.rows) {
      absorb(*row);
      partition.lower.push_back(row->upper);
    }
    for (int e = 0; e < size_; ++e) {
      if (blocks.of(e) >= 0) {
        partition.block.push_back(blocks.of(e));
        place(e, next_++);
      }
    }
    const auto add_slack = [&](int block, const Member& elements) {
      Member others;
      for (const int e : elements) others.push_back(plan_.places[side_][e].element);
      plan_.slacks.push_back({{side_, next_++}, std::move(others)});
      partition.block.push_back(block);
    };
    // A few free elements beside choices of one are choices of one too, which the dense search can take.
    const bool takes_rest = parts_.empty() && 2 * (next_ - first) >= size_ && std::ranges::max(partition.lower) == 1;
    for (int b = 0; b < length(blocks.rows); ++b) {
      if (!blocks.rows[b]->is_exact()) add_slack(b, blocks.rows[b]->elements);
    }
    for (int e = 0; e < size_ && takes_rest; ++e) {
      if (placed_[e]) continue;
      place(e, next_++);
      partition.block.push_back(length(partition.lower));
      add_slack(length(partition.lower), {e});
      partition.lower.push_back(1);
    }
    parts_.push_back(partition.lower.size() == 1 ? Family(Uniform{next_ - first, partition.lower[0]})
                                                 : std::move(partition));
  }

  Renumbering plan_;
  int side_;
  int size_;
  std::vector<CountRow> counts_;
  std::vector<char> placed_;
  std::vector<Family> parts_;
  int next_ = 0;
  bool has_absorbed_ = false;
};

}  // namespace

std::optional<Rewrite> turn_rows_into_families(const Problem& problem, const Instance& instance) {
  if (problem.constraints.empty()) return std::nullopt;
  Renumbering plan = Renumbering::identity(problem);
  plan.absorbed.resize(problem.constraints.size());
  // The dense search takes rows, but no product.
  Meter unlimited;
  const bool allows_products = instance.tied() || Structure(instance, unlimited).sparse();
  bool changed = false;
  for (int side = 0; side < length(plan.sides); ++side) {
    const Family& family = side == 0 ? problem.x.family : problem.y->family;
    const auto finder = [&] { return FamilyFinder(instance, side, plan); };
    std::optional<Renumbering> found;
    if (const auto* uniform = std::get_if<Uniform>(&family)) found = finder().with_total(uniform->k);
    if (std::holds_alternative<Free>(family)) {
      found = finder().by_parts(allows_products, true);
      if (!found) found = finder().with_total(std::nullopt);
      if (!found) found = finder().by_parts(allows_products, false);
    }
    if (found) {
      plan = std::move(*found);
      changed = true;
    }
  }
  // A product that stays has its parts' fixings twice, which does no harm.
  return changed ? renumber(problem, instance, std::move(plan)) : std::nullopt;
}

}  // namespace copic
