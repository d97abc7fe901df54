// Named problems. Each file reads one kind of input into a Problem with the same objective, and a Model for it.
#pragma once

#include "copic/io.hpp"
#include "io/model.hpp"
#include "io/source.hpp"
#include "io/table.hpp"

namespace copic {

Input read_qap(const Source& source, const ReadOptions& options);
Input read_bell(const Source& source, const ReadOptions& options);

/// Whether the file is a matrix cut into blocks by bars or dashed lines.
bool has_blocks(const Source& source);
Input bell_correlations(Table table);

/// The file's name for a row or column, or else its number from 0.
inline std::string name_at(const std::vector<std::string>& names, int index) {
  return names.empty() ? std::to_string(index) : names[index];
}

/// Fails unless every value is finite.
void require_finite(const Matrix& values, const std::string& what);

}  // namespace copic
