#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/rlt_kernels.cpp"
#include "kernels/rlt_kernels.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>

#include "kernels/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace copic::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Ints = hn::CappedTag<std::int32_t, chunk_bytes / 4>;
using Floats = hn::Rebind<float, Ints>;
using Vector = hn::Vec<Ints>;

HWY_INLINE Vector load(const std::int32_t* from) { return hn::LoadU(Ints(), from); }
HWY_INLINE Vector all(std::int32_t value) { return hn::Set(Ints(), value); }
HWY_INLINE void store(Vector v, std::int32_t* to) { hn::StoreU(v, Ints(), to); }
HWY_INLINE Vector clamp(Vector v, std::int32_t limit) { return hn::Max(hn::Min(v, all(limit)), all(-limit)); }
HWY_INLINE Vector times(Vector v, float factor) {
  return hn::ConvertTo(Ints(), hn::Mul(hn::ConvertTo(Floats(), v), hn::Set(Floats(), factor)));
}

/// Row i of a RltView, for one vector of its lanes. `scratch` holds the pairs less the other cells' duals.
class RowView {
 public:
  HWY_INLINE RowView(const RltView& node, int row, int lane)
      : s_(node),
        n_(node.n),
        i_(row),
        lane_(lane),
        step_(static_cast<int>(hn::Lanes(Ints()))),
        lanes_(hn::Iota(Ints(), lane)) {}

  HWY_INLINE std::int32_t* by_row(int j) const { return s_.by_row + (i_ * n_ + j) * s_.width + lane_; }
  HWY_INLINE std::int32_t* by_column(int l) const { return s_.by_column + (i_ * n_ + l) * s_.width + lane_; }
  HWY_INLINE std::int32_t* pair(int j, int l) const { return s_.pair + ((i_ * n_ + j) * n_ + l) * s_.width + lane_; }
  HWY_INLINE std::int32_t* scratch(int j, int l) const { return s_.scratch + (j * n_ + l) * step_; }
  /// Zero in the lane of column l, whose cell has no pairs there.
  HWY_INLINE Vector except(int l, Vector v) const { return hn::IfThenZeroElse(hn::Eq(lanes_, all(l)), v); }

  HWY_INLINE Vector impossible_at(int l, Vector v) const {
    return hn::IfThenElse(hn::Eq(lanes_, all(l)), all(RltView::impossible), v);
  }

  /// Fills row j of the scratch, and returns its least entry less the column duals.
  HWY_INLINE Vector gather(int j) const {
    const std::int32_t* pairs = pair(j, 0);
    const std::int32_t* theirs_by_row = s_.by_row + (j * n_ + i_) * s_.width;
    const std::int32_t* theirs_by_column = s_.mirrored + j * n_ * s_.width + lane_;
    const std::int32_t* own = by_column(0);
    std::int32_t* out = scratch(j, 0);
    const int width = s_.width;
    Vector least = all(RltView::impossible);
    for (int l = 0, n = n_; l < n; ++l) {
      const Vector rest =
          hn::Sub(hn::Sub(load(pairs + l * width), all(theirs_by_row[l])), load(theirs_by_column + l * width));
      store(rest, out + l * step_);
      least = hn::Min(least, hn::Sub(rest, load(own + l * width)));
    }
    return least;
  }

 private:
  const RltView s_;
  const int n_;
  const int i_;
  const int lane_;
  const int step_;
  const Vector lanes_;
};

/// −T·log₂ Σ 2^(−v/T). A float's bits are close to its logarithm, and close is enough: any duals are valid.
class SoftMinimum {
 public:
  explicit SoftMinimum(int temperature) : slope_((1 << 23) / temperature), reach_(30 * temperature) {}

  HWY_INLINE hn::Vec<Floats> term(Vector above_least) const {
    return hn::BitCast(Floats(), hn::Sub(all(one), hn::Mul(hn::Min(above_least, all(reach_)), all(slope_))));
  }
  HWY_INLINE Vector value(Vector least, hn::Vec<Floats> sum) const {
    return hn::Sub(least, times(hn::Sub(hn::BitCast(Ints(), sum), all(one)), 1.0F / static_cast<float>(slope_)));
  }

 private:
  static constexpr std::int32_t one = 127 << 23;
  std::int32_t slope_;
  std::int32_t reach_;
};

/// Makes a cell's own cost 0 and its blocks of pairs equally costly, first by rows and then by columns.
HWY_INLINE void ascend_cells(const RltView& s, int i, int lane, const SoftMinimum soft) {
  const RowView row(s, i, lane);
  const int n = s.n;
  const float share = 1.0F / static_cast<float>(n - 1);
  const auto moved = [&](Vector dual, Vector wanted) {
    const Vector step = clamp(hn::Sub(wanted, dual), RltView::largest_dual);
    // Overshooting by half converges faster.
    return clamp(hn::Add(dual, hn::Add(step, hn::ShiftRight<1>(step))), RltView::largest_dual);
  };
  const Vector own = load(s.single + i * s.width + lane);
  Vector total = own;
  for (int l = 0; l < n; ++l) total = hn::Add(total, load(row.by_column(l)));
  for (int j = 0; j < n; ++j) {
    if (j == i) continue;
    const Vector least = row.gather(j);
    auto sum = hn::Zero(Floats());
    for (int l = 0; l < n; ++l)
      sum = hn::Add(sum, soft.term(hn::Sub(hn::Sub(load(row.scratch(j, l)), load(row.by_column(l))), least)));
    const Vector block = clamp(soft.value(least, sum), RltView::largest_cost);
    store(block, row.scratch(n, j));
    total = hn::Add(total, block);
  }
  Vector level = times(total, share);
  total = own;
  for (int j = 0; j < n; ++j) {
    if (j == i) continue;
    const Vector dual = moved(load(row.by_row(j)), hn::Sub(load(row.scratch(n, j)), level));
    store(dual, row.by_row(j));
    total = hn::Add(total, dual);
  }
  for (int l = 0; l < n; ++l) {
    store(all(RltView::impossible), row.scratch(i, l));
    Vector least = all(RltView::impossible);
    for (int j = 0; j < n; ++j) least = hn::Min(least, hn::Sub(load(row.scratch(j, l)), load(row.by_row(j))));
    auto sum = hn::Zero(Floats());
    for (int j = 0; j < n; ++j)
      sum = hn::Add(sum, soft.term(hn::Sub(hn::Sub(load(row.scratch(j, l)), load(row.by_row(j))), least)));
    const Vector block = row.except(l, clamp(soft.value(least, sum), RltView::largest_cost));
    store(block, row.scratch(n, l));
    total = hn::Add(total, block);
  }
  level = times(total, share);
  for (int l = 0; l < n; ++l)
    store(row.except(l, moved(load(row.by_column(l)), hn::Sub(load(row.scratch(n, l)), level))), row.by_column(l));
}

void ascend(const RltView& node, int temperature) {
  const RltView s = node;
  const int step = static_cast<int>(hn::Lanes(Ints()));
  for (int i = 0; i < s.n; ++i) {
    for (int lane = 0; lane < s.n; lane += step) ascend_cells(s, i, lane, SoftMinimum(temperature));
    const std::int32_t* from = s.by_column + i * s.n * s.width;
    std::int32_t* to = s.mirrored + i * s.n * s.width;
    for (int l = 0; l < s.n; ++l) {
      for (int k = 0; k < s.n; ++k) to[k * s.width + l] = from[l * s.width + k];
    }
  }
}

/// Sums of many 32-bit values, in two halves that cannot overflow.
struct WideSum {
  HWY_INLINE void add(Vector v) {
    high = hn::Add(high, hn::ShiftRight<12>(v));
    low = hn::Add(low, hn::And(v, all(4095)));
  }
  Vector high;
  Vector low;
};

void price(const RltView& node, double* prices) {
  const RltView s = node;
  const int n = s.n;
  const int step = static_cast<int>(hn::Lanes(Ints()));
  for (int i = 0; i < n; ++i) {
    for (int lane = 0; lane < n; lane += step) {
      const RowView row(s, i, lane);
      WideSum sum{all(0), all(0)};
      for (int twice = 0; twice < 2; ++twice) sum.add(load(s.single + i * s.width + lane));
      for (int j = 0; j < n; ++j) {
        // What the row's pairs have left is least − dual, and the dual itself counts twice.
        const Vector least = j == i ? all(0) : row.gather(j);
        store(least, row.scratch(n, j));
        sum.add(hn::Add(least, load(row.by_row(j))));
      }
      for (int l = 0; l < n; ++l) {
        store(all(RltView::impossible), row.scratch(i, l));
        Vector least = all(RltView::impossible);
        for (int j = 0; j < n; ++j) least = hn::Min(least, hn::Sub(load(row.scratch(j, l)), load(row.scratch(n, j))));
        sum.add(row.except(l, hn::Add(least, load(row.by_column(l)))));
      }
      std::array<std::array<std::int32_t, chunk_bytes / 4>, 2> halves;
      store(sum.high, halves[0].data());
      store(sum.low, halves[1].data());
      for (int k = lane; k < std::min(n, lane + step); ++k)
        prices[i * n + k] = 4096.0 * halves[0][k - lane] + halves[1][k - lane];
    }
  }
}

void absorb(const RltView& node) {
  const RltView s = node;
  const int step = static_cast<int>(hn::Lanes(Ints()));
  for (int i = 0; i < s.n; ++i) {
    for (int lane = 0; lane < s.n; lane += step) {
      const RowView row(s, i, lane);
      Vector own = load(s.single + i * s.width + lane);
      for (int j = 0; j < s.n; ++j) {
        own = hn::Add(own, hn::Add(load(row.by_row(j)), load(row.by_column(j))));
        if (j == i) continue;
        row.gather(j);
        for (int l = 0; l < s.n; ++l) {
          const Vector rest = hn::Sub(hn::Sub(load(row.scratch(j, l)), load(row.by_row(j))), load(row.by_column(l)));
          store(row.impossible_at(l, hn::Min(rest, all(RltView::largest_cost))), row.pair(j, l));
        }
      }
      store(own, s.single + i * s.width + lane);
    }
  }
}

RltKernels rlt_table() { return {ascend, price, absorb}; }

}  // namespace copic::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copic::kernels {

HWY_EXPORT(rlt_table);

RltKernels rlt_kernels() { return HWY_DYNAMIC_DISPATCH(rlt_table)(); }

}  // namespace copic::kernels
#endif
