// The formats of tables, graphs and quadratic problems, in one list. A file is read by the format that is surest of it.
#pragma once

#include <cstdint>
#include <span>

#include "io/graphs/network.hpp"
#include "io/qubo/qubo_lists.hpp"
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
  /// Never throws.
  Sureness (*sureness)(const Source&);
  /// Null for what the format cannot hold.
  Table (*table)(const Source&, const ReadOptions&);
  Network (*network)(const Source&, const ReadOptions&) = nullptr;
  QuboList (*qubo)(const Source&, const ReadOptions&) = nullptr;
};

std::span<const Format> format_table();

/// The one that the options name; or else the surest of all, and among equals the first.
const Format& format_of(const Source& source, const ReadOptions& options = {});

/// Whether a file has a format of its own, and so is not bare text that a model may read in its own way.
bool has_signature(const Source& source);

/// For JSON in none of these formats: whether it has keys that an instance file lacks, and none of its main ones.
bool is_foreign_json(const Source& source);

/// Whether it is a JSON object that is none of these formats.
inline bool is_instance_file(const Source& source, const ReadOptions& options) {
  return source.first_character() == '{' && !options.format && !has_signature(source);
}

/// In any format. A table is also shown in the source's summary.
Table read_table(const Source& source, const ReadOptions& options);
QuboList read_quadratic(const Source& source, const ReadOptions& options);
Network read_network(const Source& source, const ReadOptions& options);

}  // namespace copic
