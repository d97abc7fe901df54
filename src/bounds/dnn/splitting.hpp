// Solves the relaxation of dnn_bound.hpp roughly. Its constraints are split in two sets, each easy to project onto:
// - the semidefinite matrices on the face, by an eigendecomposition;
// - the box: no entry negative, zeros for forbidden pairs, and the first row equal to the diagonal; with the cuts.
// Peaceman–Rachford splitting, the kind of ADMM that moves the dual after both projections, makes them agree. The
// multipliers of the box are the dual's M. All this is in floats, and only proposes multipliers.
//
// After Oliveira, Wolkowicz and Xu, "ADMM for the SDP relaxation of the QAP" (2018), and Graham, Hu, Im, Li and
// Wolkowicz, "A restricted dual Peaceman–Rachford splitting method for a strengthened DNN relaxation for QAP" (2022).
#pragma once

#include "bounds/dnn/face.hpp"
#include "bounds/dnn/product_pool.hpp"
#include "core/warm_state.hpp"

namespace copic {

/// In units of the splitting's `scale`.
struct DnnMultipliers {
  Lines total;  ///< Those of the box, plus the cuts times their prices.
  std::vector<PricedCut> cuts;
  float lowest = 0;  ///< The lowest eigenvalue that they leave on the face.
};

class Splitting {
 public:
  explicit Splitting(Meter& meter) : face(meter), pool(meter), meter_(meter) {}

  /// False if the equations contradict each other. The problem must outlive its use here; `warm` may be null, or from
  /// any subproblem.
  bool load(const DnnProblem& problem, const WarmState* warm);
  WarmStart warm_state() const;
  bool is_warm() const { return is_warm_; }
  void iterate();
  /// Puts the lifted matrix at a solution, which has a flag for each variable.
  void move_to(Flags solution);
  void drop_idle_cuts();
  /// Lengthens the steps of the multipliers, which grow by this factor as `scale` shrinks.
  void sharpen(float factor);
  /// At the last projection and multipliers. It comes near the relaxation's value long before any bound does.
  double lagrangian() const;
  double sharpness() const { return sharpness_; }

  /// The lowest eigenvalue on the face, of the costs less these multipliers.
  float lowest_eigenvalue(const Lines& multipliers);
  const Lines& lifted() const { return primal_; }
  /// Has the face project those costs, for its prices.
  void project_costs_less(const Lines& multipliers);
  float mean_product(int i, int j) const { return primal_[i * stride + j]; }

  static double iteration_steps(int size) { return size * (1500 + size * (4 + size / 25.0)); }

  int stride = 0;
  double scale = 1;  ///< Of the costs, for a unit of the floats.
  /// As DnnMultipliers::total.
  Lines reduced;
  Face face;
  ProductPool pool;

 private:
  void load_costs();
  void start_cold();
  bool inherit(const WarmState* warm);
  void price_cuts();
  void project_onto_cuts();

  Meter& meter_;
  kernels::MatrixKernels kernels_ = kernels::matrix_kernels();
  const DnnProblem* problem_ = nullptr;
  bool is_warm_ = false;
  double sharpness_ = 1;
  float corner_gain_ = 0;  // What the last projection added to the corner.
  Lines cost_;
  Lines net_cost_;  // Less the cuts times their prices.
  Lines top_;
  Lines primal_;
  Lines dual_;
  Lines projected_;
  Lines spare_;
};

}  // namespace copic
