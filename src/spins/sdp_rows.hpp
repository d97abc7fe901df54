// Rows in the semidefinite bound. An equation Σ u·s = 0 asks that Σ u·v = 0 for the vectors. An inequality is
// multiplied by each x and each 1 − x, which gives (Σ u·v) · (v_0 ± v_j) ≥ 0.
#pragma once

#include "spins/sdp_descent.hpp"
#include "spins/sign_form.hpp"
#include "spins/spin_graph.hpp"

namespace copic {

class SdpRows {
 public:
  /// What a later subproblem can start from. Multipliers are for the graph's own weights.
  struct Prices {
    std::vector<float> of_equation;                   ///< A vector.
    std::vector<std::array<float, 2>> of_inequality;  ///< For each node.
  };

  /// `scale` is that of the graph's weights, for a unit of the vectors' objective.
  void load(const std::vector<SpinRow>& rows, SdpShape shape, double scale);
  bool empty() const { return rows_.empty(); }
  std::vector<Prices> prices() const;
  /// `images` take the nodes of the earlier subproblem to those of this one.
  void start_from(const std::vector<Prices>& earlier, std::span<const Image> images);

  /// Equations can be added to the objective, times anything. This chooses terms that take their directions out of the
  /// weights, and adds them.
  void centre(std::span<float> weights);
  /// Then chooses penalties for their squares, and adds those too.
  void stiffen(std::span<float> weights, std::span<const float> masses);
  /// Adds both to other weights.
  void add_terms(std::span<float> weights) const;
  /// Those terms leave out the diagonal, which is constant.
  double diagonal_at(int node) const;
  /// The sum of the squares of its weights, in rows of length 1.
  double share_of(int node) const;
  /// An inequality costs nothing until this finds one of its products violated, or it has prices. Returns whether any
  /// has.
  bool wake_violated(const float* vectors, const kernels::SdpKernels& kernels, Meter& meter);
  /// Adds the gradients, and moves the multipliers. Returns what the rows add to the Lagrangian.
  double add_gradient(const float* vectors, float* gradient, bool with_inequalities, const kernels::SdpKernels& kernels,
                      Meter& meter);
  void add_inequalities(SignForm& form) const;
  /// Heavily, so that the form need only be definite where the equations hold.
  void add_equations(SignForm& form, std::span<double> diagonal) const;

 private:
  struct Own {
    const SpinRow* given;
    std::vector<float> weights;  ///< Of length 1.
    double length;
    float pace;
    std::vector<float> factor;  ///< The objective gains this times the weights, in both orders.
    Prices prices;
    bool is_awake = false;
  };

  void transpose(const float* vectors);

  std::vector<Own> rows_;
  SdpShape shape_;
  double scale_ = 1;
  std::vector<float> sum_;
  std::vector<float> columns_;
  std::vector<float> products_;
  std::vector<float> shares_;
};

}  // namespace copic
