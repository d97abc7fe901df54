// Quadratic binary problems as lists of entries. Each format has its own sense, and its own count for a pair.
#pragma once

#include "copic/io.hpp"
#include "io/text/source.hpp"

namespace copic {

/// xᵀQx + offset over 0-1 vectors.
struct QuboList {
  Table q;
  Sense sense = Sense::minimize;
  double offset = 0;
};

bool is_biq_mac(const Source& source);
QuboList read_biq_mac(const Source& source, const ReadOptions& options);
bool is_or_library(const Source& source);
QuboList read_or_library(const Source& source, const ReadOptions& options);
bool is_qbsolv(const Source& source);
QuboList read_qbsolv(const Source& source, const ReadOptions& options);
bool has_vartype(const Source& source);
/// Whether the lines are all "i j value", and too many or too few to be a square matrix.
bool is_bare_coo(const Source& source);
QuboList read_coo(const Source& source, const ReadOptions& options);

}  // namespace copic
