#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/row_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <array>
#include <type_traits>

#include "kernels/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace copic::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class T>
using Tag = hn::CappedTag<T, chunk_bytes / sizeof(T)>;

/// Adds up vectors, widening 16-bit lanes.
template <class T>
struct Total {
  using Sum = std::conditional_t<sizeof(T) == 2, std::int32_t, T>;

  static HWY_INLINE hn::Vec<Tag<Sum>> add(hn::Vec<Tag<Sum>> sum, hn::Vec<Tag<T>> v) {
    if constexpr (sizeof(T) != 2) {
      return hn::Add(sum, v);
    } else {
#if HWY_TARGET == HWY_SCALAR
      return hn::Add(sum, hn::PromoteTo(Tag<Sum>(), v));
#else
      auto other = hn::Zero(Tag<Sum>());
      sum = hn::ReorderWidenMulAccumulate(Tag<Sum>(), v, hn::Set(Tag<T>(), 1), sum, other);
      return hn::Add(sum, other);
#endif
    }
  }
  static HWY_INLINE hn::Vec<Tag<Sum>> zero() { return hn::Zero(Tag<Sum>()); }
  static HWY_INLINE double value(hn::Vec<Tag<Sum>> sum) { return hn::GetLane(hn::SumOfLanes(Tag<Sum>(), sum)); }
};

template <class T>
HWY_INLINE hn::Vec<Tag<T>> load_sum(const T* a, const T* b, int at) {
  return hn::Add(hn::LoadU(Tag<T>(), a + at), hn::LoadU(Tag<T>(), b + at));
}

template <class T>
void add(const T* a, const T* b, T* sum, int width) {
  const int step = static_cast<int>(hn::Lanes(Tag<T>()));
  for (int j = 0; j < width; j += step) hn::StoreU(load_sum(a, b, j), Tag<T>(), sum + j);
}

template <class T>
HWY_INLINE double clipped(const T* prefix, const T* row, int lanes, T threshold) {
  const int step = static_cast<int>(hn::Lanes(Tag<T>()));
  const auto ceiling = hn::Set(Tag<T>(), threshold);
  auto total = Total<T>::zero();
  for (int j = 0; j < lanes; j += step) total = Total<T>::add(total, hn::Min(load_sum(prefix, row, j), ceiling));
  return Total<T>::value(total) - static_cast<double>(threshold) * lanes;
}

template <class T>
HWY_INLINE double minima(const T* prefix, const T* row, int lanes, int layers, T* least_of_lane) {
  const int step = static_cast<int>(hn::Lanes(Tag<T>()));
  auto total = Total<T>::zero();
  for (int j = 0; j < lanes; j += step) {
    auto least = load_sum(prefix, row, j);
    for (int at = j + lanes; at < lanes * layers; at += lanes) least = hn::Min(least, load_sum(prefix, row, at));
    if (least_of_lane) hn::StoreU(least, Tag<T>(), least_of_lane + j);
    total = Total<T>::add(total, least);
  }
  return Total<T>::value(total);
}

template <class T>
HWY_INLINE double remaining_minima(const T* prefix, const T* row, int lanes, int layers, const T* taken) {
  const Tag<T> tag;
  const int step = static_cast<int>(hn::Lanes(tag));
  auto total = Total<T>::zero();
  for (int j = 0; j < layers; j += step) {
    auto least = hn::Sub(load_sum(prefix, row, j), hn::Set(tag, taken[0]));
    for (int k = 1; k < layers; ++k)
      least = hn::Min(least, hn::Sub(load_sum(prefix, row, k * lanes + j), hn::Set(tag, taken[k])));
    total = Total<T>::add(total, hn::IfThenElseZero(hn::FirstN(tag, HWY_MIN(step, layers - j)), least));
  }
  return Total<T>::value(total);
}

template <class T>
void reduce(const Reduction& how, const T* prefix, const T* table, const int* rows, int count, T threshold,
            double limit, double* values) {
  const std::ptrdiff_t width = how.width();
  const int lanes = how.lanes;
  const int layers = how.layers;
  if (how.kind == Reduction::Kind::clipped) {
    for (int k = 0; k < count; ++k) values[k] += clipped(prefix, table + rows[k] * width, lanes, threshold);
  } else if (how.kind == Reduction::Kind::minima) {
    for (int k = 0; k < count; ++k) values[k] += minima<T>(prefix, table + rows[k] * width, lanes, layers, nullptr);
  } else {
    std::array<T, largest_matched> taken;
    for (int k = 0; k < count; ++k) {
      const T* row = table + rows[k] * width;
      values[k] += minima(prefix, row, lanes, layers, taken.data());
      if (values[k] <= limit)
        values[k] += remaining_minima(prefix + width / 2, row + width / 2, lanes, layers, taken.data());
    }
  }
}

/// `chunks` is the width in vectors if that is known when compiling, and otherwise 0.
template <class T, int chunks>
int split_chunks(Rows<T> parents, int count, int given_width, Rows<T> options, double limit, T* HWY_RESTRICT entries,
                 double* HWY_RESTRICT scalars, int* HWY_RESTRICT origins) {
  const Tag<T> tag;
  const int step = static_cast<int>(hn::Lanes(tag));
  const std::ptrdiff_t width = chunks > 0 ? chunks * step : given_width;
  int kept = 0;
  for (int p = 0; p < count; ++p) {
    const T* parent = parents.entries + p * width;
    // The sums are stored in a second pass, so that no arithmetic waits to learn where they go.
    auto first = Total<T>::zero();
    auto second = Total<T>::zero();
    for (int j = 0; j < width; j += step) {
      first = Total<T>::add(first, hn::Min(load_sum(parent, options.entries, j), hn::Zero(tag)));
      second = Total<T>::add(second, hn::Min(load_sum(parent, options.entries + width, j), hn::Zero(tag)));
    }
    const double first_scalar = parents.scalars[p] + options.scalars[0];
    const double second_scalar = parents.scalars[p] + options.scalars[1];
    scalars[kept] = first_scalar;
    origins[kept] = 2 * p;
    kept += first_scalar + Total<T>::value(first) <= limit;
    scalars[kept] = second_scalar;
    origins[kept] = 2 * p + 1;
    kept += second_scalar + Total<T>::value(second) <= limit;
  }
  for (int k = 0; k < kept; ++k) {
    const T* parent = parents.entries + (origins[k] >> 1) * width;
    const T* option = options.entries + (origins[k] & 1) * width;
    for (int j = 0; j < width; j += step) hn::StoreU(load_sum(parent, option, j), tag, entries + k * width + j);
  }
  return kept;
}

template <class T>
int split(Rows<T> parents, int count, int width, Rows<T> options, double limit, T* entries, double* scalars,
          int* origins) {
  static constexpr std::array unrolled{split_chunks<T, 0>, split_chunks<T, 1>, split_chunks<T, 2>, split_chunks<T, 3>,
                                       split_chunks<T, 4>, split_chunks<T, 5>, split_chunks<T, 6>};
  const std::size_t chunks = width / hn::Lanes(Tag<T>());
  return unrolled[chunks < unrolled.size() ? chunks : 0](parents, count, width, options, limit, entries, scalars,
                                                         origins);
}

template <class T>
RowKernels<T> kernels_for() {
  return {add<T>, reduce<T>, split<T>};
}
RowKernels<std::int16_t> short_kernels() { return kernels_for<std::int16_t>(); }
RowKernels<std::int32_t> int_kernels() { return kernels_for<std::int32_t>(); }
RowKernels<double> double_kernels() { return kernels_for<double>(); }

}  // namespace copic::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copic::kernels {

HWY_EXPORT(short_kernels);
HWY_EXPORT(int_kernels);
HWY_EXPORT(double_kernels);

template <>
RowKernels<std::int16_t> row_kernels() {
  return HWY_DYNAMIC_DISPATCH(short_kernels)();
}
template <>
RowKernels<std::int32_t> row_kernels() {
  return HWY_DYNAMIC_DISPATCH(int_kernels)();
}
template <>
RowKernels<double> row_kernels() {
  return HWY_DYNAMIC_DISPATCH(double_kernels)();
}

}  // namespace copic::kernels
#endif
