// A model's variables as elements, and the way back.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "io/mip/mip_model.hpp"

namespace copic {

struct Encoding {
  enum class Kind : std::uint8_t { binary, integer, continuous };
  /// Its value is `base` plus the steps of its chosen bits, which are consecutive elements.
  struct Variable {
    std::string name;
    Kind kind;
    double base = 0;
    int first = 0;
    int bits = 0;
  };
  /// A continuous variable that takes up what the others leave of its only row, and that counts as 0 in the problem.
  struct Slack {
    int variable;
    double weight;
    double least;
    double most;
    Weights row;
    double lower;
    double upper;
  };

  /// By variable, from the chosen elements.
  std::vector<double> values(std::span<const char> chosen) const;
  /// The same for all choices of elements that give the binaries and integers the same values.
  Member identity(std::span<const char> chosen) const;

  std::vector<Variable> variables;
  std::vector<double> steps;  ///< By element.
  std::vector<Slack> slacks;
  std::vector<MipModel::Definition> definitions;
  std::vector<std::string> premises;  ///< The rows from which bounds, or whole values, were inferred.
};

struct EncodedModel {
  Problem problem;  ///< A tied free side with a different label for each element, and the rows.
  Encoding encoding;
};

/// Fails, naming one, if a variable has no bounds or may need a fractional value.
EncodedModel encode_model(const Source& source, MipModel model);

}  // namespace copic
