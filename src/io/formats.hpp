// The formats of tables and graphs, in one list. A file is read by the format that is surest of it.
#pragma once

#include <cstdint>
#include <span>

#include "io/graphs/network.hpp"
#include "io/tables/table.hpp"

namespace copic {

enum class Sureness : std::uint8_t {
  no,
  possible,  ///< Any text might be this.
  likely,    ///< It has the format's keywords.
  certain,   ///< It starts with the format's signature.
};

struct Format {
  const char* name;
  /// For an error: "is …, but this model needs …".
  const char* description;
  /// Looks at little more than the start, and never throws.
  Sureness (*sureness)(const Source&);
  /// Null for what the format cannot hold.
  Table (*table)(const Source&, const ReadOptions&);
  Network (*network)(const Source&, const ReadOptions&);
};

std::span<const Format> format_table();

/// The surest of all formats, and among equals the first.
const Format& format_of(const Source& source);

/// Whether a file has a format of its own, and so is not bare text that a model may read in its own way.
inline bool has_signature(const Source& source) { return format_of(source).sureness(source) == Sureness::certain; }

/// A matrix, and a graph, in any format.
Table read_table(const Source& source, const ReadOptions& options);
Network read_network(const Source& source, const ReadOptions& options);

}  // namespace copic
