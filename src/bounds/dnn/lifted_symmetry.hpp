// Renumberings of the variables that keep all costs, rows and fixings: labels that can be exchanged, a layout and its
// mirror image. If one maps f to e, a solution with f has an equal with e. So a node may be split in the solutions that
// have e, and those that have nothing of its orbit (Ostrowski, Linderoth, Rossi and Smriglio, "Orbital branching",
// 2011).
//
// Variables and rows are the nodes of a weighted graph. Colour refinement tells most of them apart; among the rest, one
// node after the other is singled out (McKay, 1981). Nothing is tried twice, so a symmetry may be missed. Each one
// that is found is checked in full.
#pragma once

#include "bounds/dnn/lifted_model.hpp"

namespace copic {

class LiftedSymmetry {
 public:
  /// It finds none where the rows do not describe the families, or equal solutions are wanted too.
  LiftedSymmetry(const LiftedModel& model, Meter& meter);

  /// A renumbering that takes the variable `from` to the one that was asked about.
  struct Mapping {
    int from;
    std::vector<int> image;
  };
  /// For the other variables of its orbit that are found in so many steps.
  std::vector<Mapping> mappings_to(int variable, Fixes fix, double most_steps, Meter& meter) const;

 private:
  using Colours = std::vector<std::uint64_t>;

  Colours refined(Colours colours, Meter& meter) const;
  Colours first_colours(Fixes fix, Meter& meter) const;
  std::vector<int> match(Colours from, Colours to, Meter& meter) const;
  bool keeps_all(std::span<const int> image, Fixes fix, Meter& meter) const;

  int variables_;
  std::vector<std::vector<Term>> arcs_;  // By node, in order. Empty if there is no symmetry.
  std::vector<double> own_;              // A variable's cost, or a row's limit.
};

}  // namespace copic
