// Which two columns of an edge list hold the ends. Ends draw on one set of nodes, and are headed alike or as from and
// to; a column of identifiers repeats nothing.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "copic/io.hpp"
#include "io/text/records.hpp"

namespace copic {

using EndColumns = std::array<int, 2>;

/// The columns whose headings say "from" and "to" in some way, if the record has such.
std::optional<EndColumns> named_ends(const Record& record);

/// Whether a record of words heads the `sample` of edges, rather than being an edge itself.
bool heads_ends(const Record& record, std::span<const Record> sample);

/// Whether a column that stands before the ends numbers the links, rather than measuring them.
bool numbers_links(std::string_view heading, std::span<const Record> sample, int column);

/// `header` may be empty. Throws Doubt where the file leaves it open and the options do not settle it.
EndColumns find_ends(const Source& source, const Record& header, std::span<const Record> sample,
                     const ReadOptions& options);

}  // namespace copic
