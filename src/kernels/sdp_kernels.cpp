#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sdp_kernels.cpp"
#include "kernels/sdp_kernels.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace copic::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, sdp_padding>;
using Register = hn::Vec<Floats>;
constexpr Floats floats;
constexpr int lanes = static_cast<int>(hn::MaxLanes(floats));

HWY_INLINE float total(Register v) { return hn::GetLane(hn::SumOfLanes(floats, v)); }

template <int rank>
struct Vector {
  static constexpr int parts = rank / lanes;

  /// GCC would compile an implicit one for another instruction set.
  HWY_INLINE Vector() {}  // NOLINT(modernize-use-equals-default)

  static HWY_INLINE Vector zero() {
    Vector v;
    for (int k = 0; k < parts; ++k) v.part[k] = hn::Zero(floats);
    return v;
  }
  static HWY_INLINE Vector load(const float* all, std::ptrdiff_t node) {
    Vector v;
    for (int k = 0; k < parts; ++k) v.part[k] = hn::LoadU(floats, all + node * rank + k * lanes);
    return v;
  }
  HWY_INLINE void store(float* all, std::ptrdiff_t node) const {
    for (int k = 0; k < parts; ++k) hn::StoreU(part[k], floats, all + node * rank + k * lanes);
  }
  HWY_INLINE Vector& add(Register factor, const Vector& other) {
    for (int k = 0; k < parts; ++k) part[k] = hn::MulAdd(factor, other.part[k], part[k]);
    return *this;
  }
  HWY_INLINE Vector& add(float factor, const Vector& other) { return add(hn::Set(floats, factor), other); }
  /// Its lanes add up to the inner product.
  HWY_INLINE Register times(const Vector& other) const {
    Register sum = hn::Mul(part[0], other.part[0]);
    for (int k = 1; k < parts; ++k) sum = hn::MulAdd(part[k], other.part[k], sum);
    return sum;
  }

  Register part[parts];
};

template <int rank>
void multiply(const float* weights, int nodes, int stride, const float* vectors, float* gradient, float* parts) {
  using V = Vector<rank>;
  // Eight sums hide the latency of the multiplier.
  constexpr int block = std::clamp((lanes == 16 ? 16 : 8) / V::parts, 1, 8);
  for (int first = 0; first < nodes; first += block) {
    V sums[block];
    for (V& sum : sums) sum = V::zero();
    for (int j = 0; j < nodes; ++j) {
      const V other = V::load(vectors, j);
      const float* row = weights + std::ptrdiff_t{j} * stride + first;
      HWY_UNROLL(8)
      for (int b = 0; b < block; ++b) sums[b].add(row[b], other);
    }
    HWY_UNROLL(8)
    for (int b = 0; b < block; ++b) {
      if (parts) parts[first + b] = total(sums[b].times(V::load(vectors, first + b)));
      sums[b].add(1.0F, V::load(gradient, first + b)).store(gradient, first + b);
    }
  }
}

template <int rank>
void scale_steps(const float* vectors, const float* masses, int nodes, float pace, float* gradient, float* sizes) {
  using V = Vector<rank>;
  for (int i = 0; i < nodes; ++i) {
    const V own = V::load(vectors, i);
    V slope = V::load(gradient, i);
    const float along = total(slope.times(own));
    sizes[i] = pace / (2 * masses[i] + std::abs(along));
    V::zero().add(-sizes[i], slope.add(-along, own)).store(gradient, i);
  }
}

template <int rank>
float move(const Move& m) {
  using V = Vector<rank>;
  Register agreement = hn::Zero(floats);
  const int nodes = m.nodes;
  const float momentum = m.momentum;
  const float lead = m.lead;
  for (int i = 0; i < nodes; ++i) {
    const V old = V::load(m.vectors, i);
    const V step = V::load(m.gradient, i);
    const V before = V::load(m.velocity, i);
    V velocity = V(step).add(momentum, before);
    agreement = hn::Add(agreement, velocity.times(before));
    const V moved = V(old).add(1.0F, velocity).add(lead, step);
    const V unit =
        V::zero().add(hn::Div(hn::Set(floats, 1), hn::Sqrt(hn::SumOfLanes(floats, moved.times(moved)))), moved);
    unit.store(m.vectors, i);
    V(unit).add(-1.0F, old).add(-lead, step).store(m.velocity, i);
    V::zero().store(m.gradient, i);
  }
  return total(agreement);
}

constexpr float narrow_unit = 1 << 13;
using Shorts = hn::CappedTag<std::int16_t, 2 * lanes>;
constexpr Shorts shorts;
constexpr int short_lanes = static_cast<int>(hn::MaxLanes(shorts));

template <int rank>
void narrow(const float* vectors, int nodes, std::int16_t* table) {
  const hn::Rebind<std::int16_t, Floats> halves;
  for (int v = 0; v < nodes; ++v, table += 2 * rank, vectors += rank) {
    for (int k = 0; k < rank; k += lanes) {
      const auto value =
          hn::DemoteTo(halves, hn::NearestInt(hn::Mul(hn::LoadU(floats, vectors + k), hn::Set(floats, narrow_unit))));
      hn::StoreU(value, halves, table + k);
      hn::StoreU(hn::Neg(value), halves, table + rank + k);
    }
  }
}

/// Its lanes add up to the sum of the squares.
HWY_INLINE Register squares(hn::Vec<Shorts> values) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(floats, static_cast<float>(hn::GetLane(values) * hn::GetLane(values)));
#else
  const hn::RebindToSigned<Floats> integers;
  auto odd = hn::Zero(integers);
  const auto even = hn::ReorderWidenMulAccumulate(integers, values, values, hn::Zero(integers), odd);
  return hn::ConvertTo(floats, hn::Add(even, odd));
#endif
}

/// Adds up the vectors of a few cliques. Lanes in runs of `lanes / count` add up to their squared lengths.
template <int rank, int size, int count>
HWY_INLINE Register add_up_cliques(const std::uint16_t* literals, const std::int16_t* vectors, std::int16_t* sums) {
  if constexpr (count > 1) {
#if HWY_TARGET != HWY_SCALAR
    const Register low = add_up_cliques<rank, size, count / 2>(literals, vectors, sums);
    const Register high =
        add_up_cliques<rank, size, count / 2>(literals + count / 2 * size, vectors, sums + count / 2 * rank);
    return hn::Add(hn::ConcatEven(floats, high, low), hn::ConcatOdd(floats, high, low));
#endif
  }
  Register length = hn::Zero(floats);
  for (int k = 0; k < rank; k += short_lanes) {
    auto sum = hn::LoadU(shorts, vectors + std::size_t{literals[0]} * rank + k);
    HWY_UNROLL(6)
    for (int m = 1; m < size; ++m) sum = hn::Add(sum, hn::LoadU(shorts, vectors + std::size_t{literals[m]} * rank + k));
    hn::StoreU(sum, shorts, sums + k);
    length = k == 0 ? squares(sum) : hn::Add(length, squares(sum));
  }
  return length;
}

template <int rank, int size>
float step_sized(const CliqueStep& given) {
  using V = Vector<rank>;
  constexpr int batch = 64;
  static constexpr std::array signs{1.0F, -1.0F};
  const CliqueStep s = given;
  const hn::Rebind<std::int16_t, Floats> halves;
  const hn::RebindToSigned<Floats> integers;
  const Register lowest = hn::Set(floats, s.lowest);
  Register priced = hn::Zero(floats);
  HWY_ALIGN std::array<std::int16_t, batch * rank> sums;
  HWY_ALIGN std::array<float, batch> factors;
  std::array<std::int32_t, batch + lanes> active;
  for (int first = 0; first < s.count; first += batch) {
    const std::uint16_t* literals = s.literals + std::ptrdiff_t{first} * size;
    std::size_t count = 0;
    for (int c = 0; c < HWY_MIN(batch, s.count - first); c += lanes) {
      const Register length = add_up_cliques<rank, size, lanes>(literals + c * size, s.vectors, sums.data() + c * rank);
      const Register violation =
          hn::NegMulAdd(length, hn::Set(floats, 1 / (narrow_unit * narrow_unit)), hn::Set(floats, 1));
      const Register multiplier = hn::LoadU(floats, s.multipliers + first + c);
      const Register change = hn::Mul(hn::LoadU(floats, s.paces + first + c), violation);
      const Register ahead = hn::Add(multiplier, change);
      priced = hn::MulAdd(multiplier, violation, priced);
      hn::StoreU(hn::Max(hn::MulAdd(hn::Set(floats, s.part), change, multiplier), lowest), floats,
                 s.multipliers + first + c);
      hn::Store(hn::Mul(ahead, hn::Set(floats, -1 / narrow_unit)), floats, factors.data() + c);
      count += hn::CompressStore(hn::Iota(integers, c), hn::RebindMask(integers, hn::Gt(ahead, lowest)), integers,
                                 active.data() + count);
    }
    for (std::size_t a = 0; a < count; ++a) {
      const std::ptrdiff_t c = active[a];
      V share;
      for (int k = 0; k < V::parts; ++k) {
        const auto sum = hn::PromoteTo(integers, hn::LoadU(halves, sums.data() + c * rank + k * lanes));
        share.part[k] = hn::Mul(hn::ConvertTo(floats, sum), hn::Set(floats, factors[c]));
      }
      HWY_UNROLL(7)
      for (int m = 0; m < size; ++m) {
        const std::size_t literal = literals[c * size + m];
        float* row = s.gradient + (literal & ~std::size_t{1}) * (rank / 2);
        V::load(row, 0).add(signs[literal & 1], share).store(row, 0);
      }
    }
  }
  return total(priced);
}

template <int rank>
float step_cliques(const CliqueStep& step) {
  static constexpr std::array by_size{step_sized<rank, 3>, step_sized<rank, 5>, step_sized<rank, 7>};
  return by_size[step.size / 2 - 1](step);
}

template <int rank>
void combine(const float* vectors, const float* weights, int nodes, float* sum) {
  auto result = Vector<rank>::zero();
  for (int i = 0; i < nodes; ++i) {
    if (weights[i] != 0) result.add(weights[i], Vector<rank>::load(vectors, i));
  }
  result.store(sum, 0);
}

template <int rank>
void spread(const float* vector, const float* weights, int nodes, float* gradient) {
  const auto given = Vector<rank>::load(vector, 0);
  for (int i = 0; i < nodes; ++i) {
    if (weights[i] != 0) Vector<rank>::load(gradient, i).add(weights[i], given).store(gradient, i);
  }
}

template <int rank>
void project(const float* vector, const float* columns, int stride, float* products) {
  for (int j = 0; j < stride; j += lanes) {
    Register even = hn::Zero(floats);
    Register odd = hn::Zero(floats);
    for (int c = 0; c < rank; c += 2) {
      even = hn::MulAdd(hn::Set(floats, vector[c]), hn::LoadU(floats, columns + c * stride + j), even);
      odd = hn::MulAdd(hn::Set(floats, vector[c + 1]), hn::LoadU(floats, columns + (c + 1) * stride + j), odd);
    }
    hn::StoreU(hn::Add(even, odd), floats, products + j);
  }
}

int find_triangles(const float* gram, int nodes, int stride, float least, Triangle* found) {
  int count = 0;
  for (int i = 0; i < nodes; ++i) {
    const float* a = gram + std::ptrdiff_t{i} * stride;
    for (int j = i + 1; j + 1 < nodes; ++j) {
      const float* b = gram + std::ptrdiff_t{j} * stride;
      const Register own = hn::Set(floats, a[j]);
      // Half the violation, plus 1. A triangle with a node twice has none, and padding only less.
      const auto reach = [&](int k) HWY_ATTR {
        const Register first = hn::LoadU(floats, a + k);
        const Register second = hn::LoadU(floats, b + k);
        return hn::Max(hn::Sub(hn::Abs(hn::Add(first, second)), own), hn::Add(hn::Abs(hn::Sub(first, second)), own));
      };
      const int start = (j + 1) / lanes * lanes;
      Register best = reach(start);
      for (int k = start + lanes; k < nodes; k += lanes) best = hn::Max(best, reach(k));
      if (hn::AllFalse(floats, hn::Gt(best, hn::Set(floats, 1 + least / 2)))) continue;
      best = hn::MaxOfLanes(floats, best);
      for (int k = start; k < nodes; k += lanes) {
        const auto lane = hn::FindFirstTrue(floats, hn::Eq(reach(k), best));
        if (lane < 0) continue;
        found[count++] = {2 * (hn::GetLane(best) - 1), static_cast<std::int16_t>(i), static_cast<std::int16_t>(j),
                          static_cast<std::int16_t>(k + lane)};
        break;
      }
    }
  }
  return count;
}

int add_and_choose(float* sum, const float* first, float first_sign, const float* second, float second_sign,
                   const float* open, int stride) {
  const hn::RebindToSigned<Floats> integers;
  // The low bits of a size hold its place, so that one maximum finds both.
  constexpr std::int32_t place_bits = (1 << 12) - 1;
  auto best = hn::Zero(integers);
  for (int j = 0; j < stride; j += lanes) {
    Register value = hn::MulAdd(hn::Set(floats, first_sign), hn::LoadU(floats, first + j), hn::LoadU(floats, sum + j));
    value = hn::MulAdd(hn::Set(floats, second_sign), hn::LoadU(floats, second + j), value);
    hn::StoreU(value, floats, sum + j);
    const auto size = hn::BitCast(integers, hn::Abs(hn::Mul(value, hn::LoadU(floats, open + j))));
    best = hn::Max(best, hn::Or(hn::AndNot(hn::Set(integers, place_bits), size), hn::Iota(integers, j)));
  }
  return hn::GetLane(hn::MaxOfLanes(integers, best)) & place_bits;
}

template <int width>
HWY_INLINE void combine_columns(const double* const* rows, const double* weights, int count, int first, double* sum) {
  const hn::CappedTag<double, 8> doubles;
  constexpr int step = static_cast<int>(hn::MaxLanes(doubles));
  hn::Vec<decltype(doubles)> sums[width / step];
  for (int b = 0; b < width / step; ++b) sums[b] = hn::LoadU(doubles, sum + first + b * step);
  for (int k = 0; k < count; ++k) {
    const auto weight = hn::Set(doubles, weights[k]);
    HWY_UNROLL(8)
    for (int b = 0; b < width / step; ++b)
      sums[b] = hn::MulAdd(weight, hn::LoadU(doubles, rows[k] + first + b * step), sums[b]);
  }
  for (int b = 0; b < width / step; ++b) hn::StoreU(sums[b], doubles, sum + first + b * step);
}

void add_up_rows(const double* const* rows, const double* weights, int count, int width, double* sum) {
  int first = 0;
  for (; first + 2 * sdp_padding <= width; first += 2 * sdp_padding)
    combine_columns<2 * sdp_padding>(rows, weights, count, first, sum);
  if (first < width) combine_columns<sdp_padding>(rows, weights, count, first, sum);
}

template <int rank>
SdpKernels sdp_kernels_for() {
  return {multiply<rank>, scale_steps<rank>, move<rank>,    narrow<rank>,   step_cliques<rank>,
          combine<rank>,  spread<rank>,      project<rank>, find_triangles, add_and_choose};
}
CombineRows rows_combiner() { return add_up_rows; }
SdpKernels sdp_table(int rank) { return rank == 32 ? sdp_kernels_for<32>() : sdp_kernels_for<64>(); }

}  // namespace copic::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copic::kernels {

HWY_EXPORT(sdp_table);
HWY_EXPORT(rows_combiner);

CombineRows combine_rows() { return HWY_DYNAMIC_DISPATCH(rows_combiner)(); }

SdpKernels sdp_kernels(int rank) { return HWY_DYNAMIC_DISPATCH(sdp_table)(rank); }

}  // namespace copic::kernels
#endif
