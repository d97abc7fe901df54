// A model as an LP or MPS file states it.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "copic/io.hpp"
#include "io/text/source.hpp"
#include "tools/rounding.hpp"

namespace copic {

/// Names and places are parts of the source's text.
struct MipModel {
  struct Variable {
    std::string_view name;
    Accumulator cost{};
    double lower = 0;
    double upper = infinity;
    bool is_integer = false;
    bool is_binary = false;
    bool is_whole = false;  ///< A continuous one that loses nothing by being an integer.
  };
  struct LinearRow {
    std::string_view name;
    Weights weights{};
    double lower = -infinity;
    double upper = infinity;
    bool is_premise = false;        ///< Whether a variable's bounds, or its being whole, follow from it.
    std::vector<Entry> products{};  ///< Only until `read_mip` has moved them to the objective.
    std::string_view place{};       ///< Of those.
  };

  /// A variable that stands for products in the objective, and is fixed at 0 in their place. It is worth
  /// (limit − the rest of the row) / weight.
  struct Definition {
    int variable;
    double weight;
    double limit;
    Weights weights;
    std::vector<Entry> products;
  };

  /// Declares it if it is new.
  int variable(std::string_view name);

  std::optional<Sense> sense;  ///< An MPS file need not state it.
  Accumulator offset;
  std::vector<Variable> variables;
  std::vector<Entry> products;  ///< Each counts once.
  std::vector<LinearRow> rows;
  std::vector<Definition> definitions;
  std::unordered_map<std::string_view, int> numbers;
};

/// MIP solvers take a limit of this size for none.
inline constexpr double no_limit = 1e20;

/// A solver may use them or not, so they cannot be part of the model.
inline constexpr const char* user_cuts_note = "the user cuts were left out, since they are hints and not constraints";

bool is_lp_file(const Source& source);
bool is_mps_file(const Source& source);
MipModel read_lp(const Source& source);
MipModel read_mps(const Source& source);
/// Either, with the sense and the constant that the flags or its comments give.
MipModel read_mip(const Source& source, const ReadOptions& options);

}  // namespace copic
