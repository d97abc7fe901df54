// Whether saved work belongs to this run, and what of an earlier release's still holds.
#pragma once

#include "core/run.hpp"
#include "presolve/presolved.hpp"
#include "solver/resumable.hpp"

namespace copic {

/// Names the presolved instance, in whose elements paths are written, and says whether several solutions may count as
/// one. Empty for the problem as it was given.
std::string frame_of(const Presolved& presolved, const Options& options);

/// Whether the open work does not fit this presolve. A proof that a release began goes on under that release's rules.
bool may_need_older_rules(const SavedWork& saved, const Presolved& presolved, const Options& options);

/// The work in terms of this revision: without open subproblems that may mean something else now, and without bounds
/// that may be wrong. The run has the saved solutions. Throws InputError if the work is for other options.
SavedWork usable_part(SavedWork saved, const Presolved& presolved, const Run& run, Meter& meter);

[[noreturn]] void refuse_work_of_another_method();

}  // namespace copic
