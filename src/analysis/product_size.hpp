#pragma once

#include <functional>

#include "copic/problem.hpp"
#include "core/set_system.hpp"

namespace copic {

/// An upper estimate of |values · v| over the vectors v that matter. It must be a seminorm.
using Size = std::function<double(Costs values)>;

/// A proven upper estimate of |uᵀ·leftᵀ·right·v|, which sees terms that cancel. Gram–Schmidt steps rewrite the terms,
/// and what they lose to rounding is added in, so nothing rests on how well they work.
double product_size(Factors terms, const Size& left_size, const Size& right_size, Meter& meter);

}  // namespace copic
