#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/search_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <array>
#include <bit>
#include <limits>

#include "kernels/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace copic::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Ints = hn::CappedTag<std::int32_t, chunk_bytes / 4>;
// Unsigned lanes, so that wrapping around is defined for scalar code too.
using Words = hn::RebindToUnsigned<Ints>;

HWY_INLINE hn::Vec<Words> load_words(const std::int32_t* from) { return hn::BitCast(Words(), hn::LoadU(Ints(), from)); }
HWY_INLINE hn::Vec<Words> repeat(std::int32_t value) { return hn::BitCast(Words(), hn::Set(Ints(), value)); }

void add_row(std::int32_t* field, const std::int16_t* row, bool subtract, int width) {
  const Ints ints;
  const hn::Rebind<std::int16_t, Ints> shorts;
  const int step = static_cast<int>(hn::Lanes(ints));
  if (subtract) {
#pragma GCC unroll 4
    for (int j = 0; j < width; j += step) {
      hn::StoreU(hn::Sub(hn::LoadU(ints, field + j), hn::PromoteTo(ints, hn::LoadU(shorts, row + j))), ints, field + j);
    }
  } else {
#pragma GCC unroll 4
    for (int j = 0; j < width; j += step) {
      hn::StoreU(hn::Add(hn::LoadU(ints, field + j), hn::PromoteTo(ints, hn::LoadU(shorts, row + j))), ints, field + j);
    }
  }
}

int below_noise(const std::int32_t* field, const std::int32_t* sign, const float* noise, float scale, int count,
                int* places) {
  const Ints ints;
  const hn::Rebind<float, Ints> floats;
  const int step = static_cast<int>(hn::Lanes(ints));
  int found = 0;
  for (int j = 0; j < count; j += step) {
    const auto change = hn::ConvertTo(floats, hn::Mul(hn::LoadU(ints, field + j), hn::LoadU(ints, sign + j)));
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(floats, hn::Lt(change, hn::Mul(hn::Set(floats, scale), hn::LoadU(floats, noise + j))),
                      bytes.data());
    for (unsigned bits = bytes[0]; bits != 0; bits &= bits - 1) places[found++] = j + std::countr_zero(bits);
  }
  while (found > 0 && places[found - 1] >= count) --found;
  return found;
}

Flip best_flip(const std::int32_t* field, const std::int32_t* sign, const std::int32_t* free_from, int now,
               std::int32_t record, int count) {
  const hn::ScalableTag<std::int32_t> all;
  const int step = static_cast<int>(hn::Lanes(all));
  const auto highest = hn::Set(all, Flip().change);
  auto least = highest;
  auto where = hn::Set(all, -1);
  auto places = hn::Iota(all, 0);
  int j = 0;
  for (; j + step <= count; j += step, places = hn::Add(places, hn::Set(all, step))) {
    const auto change = hn::Mul(hn::LoadU(all, field + j), hn::LoadU(all, sign + j));
    const auto limit =
        hn::IfThenElse(hn::Gt(hn::LoadU(all, free_from + j), hn::Set(all, now)), hn::Set(all, record), highest);
    const auto allowed = hn::IfThenElse(hn::Lt(change, limit), change, highest);
    where = hn::IfThenElse(hn::Lt(allowed, least), places, where);
    least = hn::Min(least, allowed);
  }
  const auto lowest = hn::MinOfLanes(all, least);
  Flip best{hn::GetLane(lowest),
            hn::GetLane(hn::MinOfLanes(all, hn::IfThenElse(hn::Eq(least, lowest), where, highest)))};
  for (; j < count; ++j) {
    const std::int32_t change = field[j] * sign[j];
    if (change < best.change && (free_from[j] <= now || change < record)) best = {change, j};
  }
  return best;
}

void add_outer(std::int32_t* matrix, const std::int32_t* left, const std::int32_t* right, int rows, int width) {
  const Ints ints;
  const int step = static_cast<int>(hn::Lanes(ints));
  for (int i = 0; i < rows; ++i, matrix += width) {
    if (left[i] == 0) continue;
    const auto factor = repeat(left[i]);
    for (int j = 0; j < width; j += step) {
      hn::StoreU(hn::BitCast(ints, hn::Add(load_words(matrix + j), hn::Mul(factor, load_words(right + j)))), ints,
                 matrix + j);
    }
  }
}

void add_differences(std::int32_t* matrix, const std::int32_t* a, const std::int32_t* b, int rows, int width,
                     std::int32_t* least) {
  const Ints ints;
  const int step = static_cast<int>(hn::Lanes(ints));
  const auto highest = hn::Set(ints, std::numeric_limits<std::int32_t>::max());
  for (int i = 0; i < rows; ++i, matrix += width) {
    const auto own_a = repeat(a[i]);
    const auto own_b = repeat(b[i]);
    auto lowest = highest;
    for (int j = 0; j < i; j += step) {
      const auto product = hn::Mul(hn::Sub(own_a, load_words(a + j)), hn::Sub(own_b, load_words(b + j)));
      const auto entries = hn::BitCast(ints, hn::Add(load_words(matrix + j), product));
      hn::StoreU(entries, ints, matrix + j);
      lowest = hn::Min(lowest, j + step <= i ? entries : hn::IfThenElse(hn::FirstN(ints, i - j), entries, highest));
    }
    least[i] = hn::GetLane(hn::MinOfLanes(ints, lowest));
  }
}

SearchKernels kernel_table() { return {add_row, below_noise, best_flip, add_outer, add_differences}; }

}  // namespace copic::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copic::kernels {

HWY_EXPORT(kernel_table);

SearchKernels search_kernels() { return HWY_DYNAMIC_DISPATCH(kernel_table)(); }

}  // namespace copic::kernels
#endif
