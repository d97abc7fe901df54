// Quadratic binary problems as lists of entries. Each format has its own sense, and its own count for a pair.
#pragma once

#include "copic/io.hpp"
#include "io/text/source.hpp"
#include "tools/rounding.hpp"

namespace copic {

/// xᵀQx + offset over 0-1 vectors.
struct QuboList {
  Table q;
  Sense sense = Sense::minimize;
  Accumulator offset{};
  /// What the file itself says of its variables. For spins, the diagonal holds the fields until `follow_remarks`.
  std::optional<bool> are_spins{};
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
/// Whether a header such as "i,j,value" stands above such lines.
bool has_header_of_terms(const Source& source);
QuboList read_coo(const Source& source, const ReadOptions& options);
/// Whether each line has two names and a number.
bool has_named_terms(const Source& source);
QuboList read_named_terms(const Source& source, const ReadOptions& options);
/// Whether it is JSON, or a dict as Python prints it, with terms or with the usual keys for them.
bool is_term_dictionary(const Source& source);
QuboList read_term_dictionary(const Source& source, const ReadOptions& options);
/// A sparse matrix, or arrays with the names of such keys.
QuboList read_term_arrays(const Source& source, const ReadOptions& options);
/// Throws Doubt if a 3×3 matrix could be three terms.
void refuse_three_terms(const Source& source, const Table& q);

/// Multiplies a list's terms and its offset, with nothing lost to rounding.
void scale_terms(double factor, QuboList& list);

/// Applies what the comments of a file in this format say: the sense, a constant, a scale, and spins.
void follow_remarks(const Source& source, const ReadOptions& options, std::string_view format, QuboList& list);

}  // namespace copic
