#pragma once

#include <memory>
#include <optional>

#include "core/instance.hpp"

namespace copic {

/// What can be found out about an instance's Q. Each fact is worked out when first asked for, on one thread.
class Structure {
 public:
  Structure(const Instance& instance, Meter& meter) : instance_(instance), meter_(meter) {}

  const Instance& instance() const { return instance_; }
  /// Whether Q is stored in fewer numbers than it has cells.
  bool is_compact() const;
  /// Q by its non-zero entries; null if it has many and was not given that way.
  std::shared_ptr<const SparseCoupling> sparse();

 private:
  const Instance& instance_;
  Meter& meter_;
  std::optional<std::shared_ptr<const SparseCoupling>> sparse_;
};

/// The two n×n matrices, if the instance is a quadratic assignment problem in Koopmans–Beckmann form.
const Kronecker* koopmans_beckmann(const Instance& instance);

}  // namespace copic
