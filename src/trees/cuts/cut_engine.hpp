#pragma once

#include "core/run.hpp"
#include "lp/formulation.hpp"
#include "trees/cuts/pseudocosts.hpp"
#include "trees/tree.hpp"

namespace copic {

/// What the threads of a tree share.
struct CutNotes {
  Pseudocosts pseudocosts;
  /// Whether the gap is so narrow, or the root so young, that the tree may find the best solution by itself.
  std::atomic<bool> is_hopeful{true};
};

/// The formulation and the notes outlive it.
std::unique_ptr<Engine> make_cut_engine(const Formulation& model, CutNotes& notes, Run& run, Meter& meter);

}  // namespace copic
