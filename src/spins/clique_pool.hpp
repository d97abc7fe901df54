// Inequalities |Σ sign · v|² ≥ 1 on an odd number of unit vectors: triangles, pentagons, and so on. They hold for
// signs, since an odd number of them cannot add up to 0. A node may occur more than once.
#pragma once

#include <array>

#include "kernels/sdp_kernels.hpp"
#include "spins/spin_graph.hpp"
#include "tools/random.hpp"

namespace copic {

/// Twice the node, plus 1 for its negative.
using Literal = std::uint16_t;

/// Those of one size.
struct Cliques {
  int size = 0;
  std::vector<Literal> literals{};
  std::vector<float> multipliers{};
  /// Whether they hold with equality, so that their multipliers take either sign.
  bool is_tight = false;

  int count() const { return length(multipliers); }
  std::span<const Literal> of(int clique) const { return std::span(literals).subspan(clique * size, size); }
};

class CliquePool {
 public:
  using Members = std::span<Literal>;
  /// The last are the tight triangles.
  static constexpr int sizes = kernels::largest_clique / 2 + 1;

  CliquePool();

  std::array<Cliques, sizes>& by_size() { return by_size_; }
  const std::array<Cliques, sizes>& by_size() const { return by_size_; }
  int count() const { return count_; }
  std::int64_t member_count() const;

  void clear();
  /// Pairs that cancel are left out. False if nothing is left, or it is known; its multiplier then adds up.
  bool add(Members members, float multiplier, bool is_tight = false);
  /// Drops those whose multipliers are at most this part of the mean, unless they are tight.
  void drop_idle(float part);

  /// The inner products of the vectors, in padded rows.
  struct Gram {
    const float* values;
    int nodes;
    int stride;
    float least_violation;
  };
  /// Each adds up to `most` of the violated ones, and returns the largest violation that it has met.
  float add_triangles(const Gram& gram, int most, const kernels::SdpKernels& kernels, Meter& meter);
  /// Grows them from smaller ones, and exchanges nodes.
  float add_larger(int size, const Gram& gram, int tries, int most, const kernels::SdpKernels& kernels, Meter& meter);

 private:
  /// Open addressing; the place of a clique among its size, plus 1.
  struct Slot {
    std::uint64_t key = 0;
    int place = 0;
    bool is_tight = false;
  };
  Slot& slot_for(std::span<const Literal> members);
  void index();

  std::array<Cliques, sizes> by_size_;
  std::vector<Slot> slots_;
  int count_ = 0;
  std::vector<kernels::Triangle> triangles_;
  Random random_{1};
};

}  // namespace copic
