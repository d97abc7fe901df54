// Zero-half cuts. Add up some rows in integers, and make each odd weight even with a bound of its column. If the limit
// is then odd, it can be lowered by 1. The cut is violated if the slacks of the rows and bounds add up to less than 1.
// Blossoms of matchings and tours, and odd holes of packings and covers, are of this kind.
//
// Rows are combined by Gaussian elimination modulo 2, the most fractional columns first.
//
// Sources. Caprara and Fischetti, "{0, 1/2}-Chvátal–Gomory cuts" (1996); Koster, Zymolka and Kutschka, "Algorithms to
// separate {0, 1/2}-Chvátal–Gomory cuts" (2009).
#include <bit>
#include <cmath>

#include "lp/separator.hpp"

namespace copic {
namespace {

constexpr double most_total_slack = 0.9;
constexpr int most_combined_rows = 4000;
constexpr int most_zero_half_cuts = 100;
/// Cuts with more terms than this, plus a part of the columns, slow the simplex more than they help.
constexpr int short_cut = 100;
constexpr int columns_per_term = 10;

bool is_odd(double whole) { return (static_cast<std::int64_t>(whole) & 1) != 0; }

class ParitySystem {
 public:
  explicit ParitySystem(Separation& cuts) : cuts_(cuts), place_(cuts.point.size(), -1) {
    for (int column = 0; column < length(place_); ++column) {
      if (distance(column) > whole_tolerance) fractional_.push_back(column);
    }
    std::ranges::stable_sort(fractional_, std::greater(), [&](int column) { return distance(column); });
    for (int k = 0; k < length(fractional_); ++k) place_[fractional_[k]] = k;
    for (const SharedRow& row : cuts.rows) consider(*row);
    std::ranges::stable_sort(sides_, {},
                             [](const Side& side) { return std::pair(side.slack, side.row->terms.size()); });
    if (length(sides_) > most_combined_rows) sides_.resize(most_combined_rows);
    column_words_ = length(fractional_) / 64 + 1;
    words_ = column_words_ + length(sides_) / 64 + 1;
    bits_.resize(sides_.size() * words_);
    cuts.meter.tick(std::ssize(bits_) + 20 * std::ssize(place_));
    for (int k = 0; k < length(sides_); ++k) {
      flip(k, 64 * column_words_ + k);
      bool odd = is_odd(sides_[k].limit);
      for (const auto [column, weight] : sides_[k].row->terms) {
        if (!is_odd(weight)) continue;
        odd = odd != (cuts.point[column] > 0.5);
        if (place_[column] >= 0) flip(k, place_[column]);
      }
      has_odd_limit_.push_back(odd);
    }
  }

  void eliminate() {
    std::vector<char> is_pivot(sides_.size());
    std::vector<int> holders;
    for (int bit = 0; bit < length(fractional_); ++bit) {
      holders.clear();
      int pivot = -1;
      for (int k = 0; k < length(sides_); ++k) {
        if ((words(k)[bit / 64] >> bit % 64 & 1) == 0 || is_pivot[k]) continue;
        holders.push_back(k);
        if (pivot < 0) pivot = k;
      }
      cuts_.meter.tick(2 * std::ssize(sides_) + std::ssize(holders) * (words_ + 10));
      if (pivot < 0) continue;
      is_pivot[pivot] = 1;
      for (const int k : std::span(holders).subspan(1)) {
        for (int word = bit / 64; word < words_; ++word) words(k)[word] ^= words(pivot)[word];
        has_odd_limit_[k] ^= has_odd_limit_[pivot];
      }
    }
  }

  void add_cuts() {
    std::vector<std::pair<double, int>> ranked;
    for (int k = 0; k < length(sides_); ++k) {
      if (!has_odd_limit_[k]) continue;
      double slack = 0;
      double size = 0;
      for_each_bit(k, [&](int bit) {
        const int side = bit - 64 * column_words_;
        slack += side < 0 ? distance(fractional_[bit]) : sides_[side].slack;
        size += side < 0 ? 0 : length(sides_[side].row->terms);
      });
      if (slack < most_total_slack) ranked.emplace_back((slack - 1) / std::sqrt(size + 1), k);
    }
    std::ranges::sort(ranked);
    if (length(ranked) > most_zero_half_cuts) ranked.resize(most_zero_half_cuts);
    for (const auto& [score, k] : ranked) add_cut(k);
  }

 private:
  /// sign · row ≤ limit.
  struct Side {
    const LpRow* row;
    double sign;
    double limit;
    double slack;
  };

  double distance(int column) const { return fractionality(cuts_.point[column]); }
  std::uint64_t* words(int k) { return bits_.data() + static_cast<std::size_t>(k) * words_; }
  void flip(int k, int bit) { words(k)[bit / 64] ^= std::uint64_t{1} << bit % 64; }
  void for_each_bit(int k, auto visit) {
    std::int64_t steps = words_;
    for (int word = 0; word < words_; ++word) {
      for (std::uint64_t rest = words(k)[word]; rest != 0; rest &= rest - 1, steps += 4)
        visit(64 * word + std::countr_zero(rest));
    }
    cuts_.meter.tick(steps);
  }

  void consider(const LpRow& row) {
    cuts_.meter.tick(20 + 8 * length(row.terms));
    if (std::ranges::none_of(row.terms, [&](Term term) { return place_[term.element] >= 0; })) return;
    const double sum = row.activity(cuts_.point);
    const Side side = row.upper - sum <= sum - row.lower ? Side{&row, 1, row.upper, row.upper - sum}
                                                         : Side{&row, -1, -row.lower, sum - row.lower};
    if (side.slack >= most_total_slack || !row.is_small_and_whole()) return;
    sides_.push_back(side);
    if (side.slack < whole_tolerance) sides_.back().slack = 0;
  }

  void add_cut(int k) {
    std::vector<Term> terms;
    double limit = 0;
    for_each_bit(k, [&](int bit) {
      if (bit < 64 * column_words_) return;
      const Side& side = sides_[bit - 64 * column_words_];
      limit += side.limit;
      for (const auto [column, weight] : side.row->terms) terms.push_back({column, side.sign * weight});
    });
    cuts_.meter.tick(40 * std::ssize(terms));
    merge_terms(terms);
    for (auto& [column, weight] : terms) {
      if (is_odd(weight) && cuts_.point[column] > 0.5) {
        ++weight;
        ++limit;
      }
      weight = std::floor(weight / 2);
    }
    std::erase_if(terms, [](Term term) { return term.weight == 0; });
    if (length(terms) <= short_cut + length(place_) / columns_per_term)
      cuts_.add(std::move(terms), std::floor(limit / 2));
  }

  Separation& cuts_;
  std::vector<int> fractional_;
  std::vector<int> place_;
  std::vector<Side> sides_;
  // For each combination, its odd fractional columns and then its rows.
  std::vector<std::uint64_t> bits_;
  std::vector<char> has_odd_limit_;
  int column_words_ = 0;
  int words_ = 0;
};

}  // namespace

Separator separate_zero_half(const Formulation& /*model*/) {
  return [](Separation& cuts) {
    ParitySystem system(cuts);
    system.eliminate();
    system.add_cuts();
  };
}

}  // namespace copic
