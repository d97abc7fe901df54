#include <algorithm>
#include <tuple>
#include <utility>

#include "core/coupling.hpp"

namespace copic {

SparseCoupling::SparseCoupling(int rows, int columns, std::vector<Entry> entries, Meter* meter)
    : Coupling(rows, columns), entries_(std::move(entries)), starts_(rows + 1) {
  const auto before = [meter](const Entry& a, const Entry& b) {
    if (meter) meter->tick(2);
    return std::tie(a.row, a.column) < std::tie(b.row, b.column);
  };
  if (!std::is_sorted(entries_.begin(), entries_.end(), before)) {
    std::stable_sort(entries_.begin(), entries_.end(), before);
  }
  std::size_t kept = 0;
  bool parts_are_exact = true;
  std::vector<int> in_column(columns);
  for (std::size_t next = 0; next < entries_.size();) {
    Entry cell = entries_[next];
    Accumulator total;
    const std::size_t first = next;
    for (; next < entries_.size() && !before(cell, entries_[next]); ++next) {
      const double part = entries_[next].value;
      total.add(part);
      parts_are_exact = parts_are_exact && (part == infinity || std::abs(part) <= 0x1p53);
    }
    cell.value = total.value();
    if (cell.value == 0) continue;
    mass_.add(cell.value);
    if (const double rest = next > first + 1 ? total.remainder() : 0; rest != 0) {
      remainders_.push_back({cell.row, cell.column, rest});
      mass_.integral = mass_.integral && rest == std::floor(rest);
    }
    longest_line_ = std::max({longest_line_, ++starts_[cell.row + 1], ++in_column[cell.column]});
    entries_[kept++] = cell;
  }
  // Huge parts of a cell may cancel, but they were rounded before they got here.
  if (!parts_are_exact) mass_.add(0x1p53);
  mass_.allow_for_rounding(static_cast<double>(kept));
  entries_.resize(kept);
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

double SparseCoupling::at(int i, int j) const {
  const auto cells = row(i);
  const auto cell = std::partition_point(cells.begin(), cells.end(), [&](const Entry& e) { return e.column < j; });
  return cell != cells.end() && cell->column == j ? cell->value : 0;
}

void SparseCoupling::add_rows(Elements x, std::span<double> sum) const {
  for (const int i : x) {
    for (const Entry& entry : row(i)) sum[entry.column] += entry.value;
  }
}

std::int64_t SparseCoupling::row_steps(int count) const {
  return count * (3 + 2 * std::ssize(entries_) / std::max(rows(), 1));
}

Accumulator SparseCoupling::value(Elements x, Elements y) const {
  const auto chosen = indicator(columns(), y);
  Accumulator total;
  for (const int i : x) {
    for (const Entry& entry : row(i)) {
      if (chosen[entry.column]) total.add(entry.value);
    }
  }
  if (remainders_.empty()) return total;
  const auto chosen_rows = indicator(rows(), x);
  for (const auto [i, j, rest] : remainders_) {
    if (chosen_rows[i] && chosen[j]) total.add(rest);
  }
  return total;
}

std::optional<std::vector<Entry>> SparseCoupling::entries(std::int64_t limit, Meter& /*meter*/) const {
  if (std::ssize(entries_) > limit) return std::nullopt;
  return entries_;
}

std::unique_ptr<Coupling> SparseCoupling::make_transposed() const {
  std::vector<int> next(columns() + 1);
  for (const Entry& entry : entries_) ++next[entry.column + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Entry> flipped(entries_.size());
  for (const Entry& entry : entries_) flipped[next[entry.column]++] = {entry.column, entry.row, entry.value};
  return std::make_unique<SparseCoupling>(columns(), rows(), std::move(flipped));
}

}  // namespace copic
