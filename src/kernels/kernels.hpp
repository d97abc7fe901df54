// Vector loops, compiled for each instruction set and chosen at run time.
// Arrays are padded with zeros to whole chunks, and need no alignment.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

namespace copic::kernels {

/// The widest vector used. Rows are short, so wider ones would mostly hold padding.
inline constexpr int chunk_bytes = 32;

template <class T>
constexpr int padded(int count) {
  constexpr int lanes = chunk_bytes / sizeof(T);
  return (count + lanes - 1) / lanes * lanes;
}

/// The most lanes of a `matched` reduction.
inline constexpr int largest_matched = 128;

/// How to get a lower bound on a side's cheapest response from a row of `lanes × layers` costs v.
struct Reduction {
  enum class Kind {
    clipped,  ///< Σ min(0, v − threshold), over one layer.
    minima,   ///< The sum over the lanes of their least layer.
    matched,  ///< `minima` of a square matrix, plus that of what is left of its transpose, which follows it.
  };
  Kind kind = Kind::clipped;
  int lanes = 0;
  int layers = 1;

  int width() const { return lanes * layers * (kind == Kind::matched ? 2 : 1); }
};

/// Rows one after another, each with a scalar.
template <class T>
struct Rows {
  const T* entries;
  const double* scalars;
};

/// The caller keeps every entry of a sum, and every total of one, within the range of T and of int32.
template <class T>
struct RowKernels {
  /// sum = a + b.
  void (*add)(const T* a, const T* b, T* sum, int width);
  /// For each listed row of the table, adds the reduction of prefix + row to its entry in `values`. It may leave out
  /// non-negative parts once the value is above `limit`.
  void (*reduce)(const Reduction& how, const T* prefix, const T* table, const int* rows, int count, T threshold,
                 double limit, double* values);
  /// Adds each of two options to each parent, and keeps the children whose scalar + Σ min(0, entry) is within the
  /// limit. Returns their number; a child's origin is 2 · parent + option.
  int (*split)(Rows<T> parents, int count, int width, Rows<T> options, double limit, T* entries, double* scalars,
               int* origins);
};

/// T is int16_t, int32_t or double.
template <class T>
RowKernels<T> row_kernels();

struct Flip {
  std::int32_t change = std::numeric_limits<std::int32_t>::max();
  int place = -1;
};

struct SearchKernels {
  /// field ± row.
  void (*add_row)(std::int32_t* field, const std::int16_t* row, bool subtract, int width);
  /// Lists the places where sign · field < scale · noise, and returns their number.
  int (*below_noise)(const std::int32_t* field, const std::int32_t* sign, const float* noise, float scale, int count,
                     int* places);
  /// The first place with the least sign · field, among those that are free by `now` or are below `record`.
  Flip (*best_flip)(const std::int32_t* field, const std::int32_t* sign, const std::int32_t* free_from, int now,
                    std::int32_t record, int count);
  /// matrix[i][j] += left[i] · right[j], wrapping around.
  void (*add_outer)(std::int32_t* matrix, const std::int32_t* left, const std::int32_t* right, int rows, int width);
  /// matrix[i][j] += (a[i] − a[j]) · (b[i] − b[j]) for j < i, and in the rest of each row's last chunk, wrapping
  /// around. Stores the least entry with j < i of each row in `least`.
  void (*add_differences)(std::int32_t* matrix, const std::int32_t* a, const std::int32_t* b, int rows, int width,
                          std::int32_t* least);
};

SearchKernels search_kernels();

/// The instruction sets that this build has and this machine can run, best first.
std::vector<std::string> instruction_sets();
/// For tests and benchmarks: makes kernels fetched from now on use one of them. An empty name restores the default.
void use_instruction_set(const std::string& name);

}  // namespace copic::kernels
