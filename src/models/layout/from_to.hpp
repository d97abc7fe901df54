// The flows or the distances of a layout from a file: a table, a chart with gaps, a list of pairs, or a graph.
#pragma once

#include <cstdint>

#include "copic/io.hpp"
#include "io/text/source.hpp"

namespace copic {

enum class Amounts : std::uint8_t { flows, distances };

/// What the file leaves out is NaN. A name with only a row, or only a column, gets the other too.
Table read_from_to(const Source& source, const ReadOptions& options, Amounts amounts);

/// Between the points in the rows of the table, by "manhattan" or "euclidean".
Table distances_between(const Source& source, const Table& points, const std::string& metric);

}  // namespace copic
