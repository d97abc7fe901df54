#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "analysis/linearization.hpp"
#include "analysis/low_rank.hpp"
#include "core/features.hpp"
#include "core/instance.hpp"
#include "core/settings.hpp"

namespace copic {

/// What can be found out about an instance's Q. Each fact is worked out when first asked for, on one thread.
class Structure {
 public:
  /// A `thorough` analysis takes as long as it needs. Otherwise, questions that cost much more than reading the
  /// instance stay undecided.
  Structure(const Instance& instance, Meter& meter, bool thorough = false, Settings settings = {})
      : instance_(instance),
        meter_(meter),
        thorough_(thorough),
        settings_(std::move(settings)),
        features_(Features::of(instance)) {}

  const Instance& instance() const { return instance_; }
  Meter& meter() const { return meter_; }
  bool thorough() const { return thorough_; }
  /// For those that plan by it.
  const Settings& settings() const { return settings_; }
  Features features() const { return features_; }

  /// Whether Q is stored in fewer numbers than it has cells.
  bool is_compact() const;
  /// Q by its non-zero entries; null if it has many and was not given that way.
  std::shared_ptr<const SparseCoupling> sparse();
  /// Tells which signs Q's entries have. For large factors, a sign may show that cancels in every entry.
  const Mass& sign();
  /// Null unless Q is square and diagonal.
  std::shared_ptr<const std::vector<double>> diagonal();
  /// Null if the sides are tied, a pair is forbidden, a side has no member, or the hulls cost too much.
  const Reduction* reduction();
  const Linearization& linearization();
  /// Null unless Q, as given or reduced, is of low rank or close to it.
  std::shared_ptr<const LowRank> low_rank();

 private:
  const Instance& instance_;
  Meter& meter_;
  bool thorough_;
  Settings settings_;
  Features features_;
  std::optional<std::shared_ptr<const SparseCoupling>> sparse_;
  std::optional<std::shared_ptr<const std::vector<double>>> diagonal_;
  std::optional<std::optional<Reduction>> reduction_;
  std::optional<Mass> sign_;
  std::optional<Linearization> linearization_;
  std::optional<std::shared_ptr<const LowRank>> low_rank_;
};

/// The two n×n matrices, if the instance is a quadratic assignment problem in Koopmans–Beckmann form.
const Kronecker* koopmans_beckmann(const Instance& instance);
/// The two matrices of one shape, if x permutes the rows of one against the other's, and y its columns.
const Kronecker* permuted_matrices(const Instance& instance);

}  // namespace copic
