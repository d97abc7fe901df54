#include "io/formats.hpp"

#include <fmt/core.h>

namespace copic {
namespace {

template <Sureness level, bool (*test)(const Source&)>
Sureness when(const Source& source) {
  return test(source) ? level : Sureness::no;
}

bool is_numpy(const Source& source) { return source.is_numpy(); }
bool is_text(const Source& source) { return !source.is_numpy(); }

template <auto read>
auto without_options(const Source& source, const ReadOptions& /*options*/) {
  return read(source);
}

Table read_whole_text_table(const Source& source, const ReadOptions& options) {
  return read_text_table(source, source.text, options);
}

/// The surest format that is `usable`. One that is certain ends the search, usable or not.
template <class Usable>
const Format& surest(const Source& source, Usable usable) {
  const Format* best = nullptr;
  Sureness highest = Sureness::no;
  for (const Format& format : format_table()) {
    const Sureness sureness = format.sureness(source);
    if (sureness == Sureness::certain) return format;
    if (sureness > highest && usable(format)) best = &format, highest = sureness;
  }
  if (!best) source.fail("is of no format that copic reads");
  return *best;
}

}  // namespace

std::span<const Format> format_table() {
  using enum Sureness;
  static const std::vector<Format> table{
      {"npy", "a NumPy array", when<certain, is_numpy>, without_options<read_numpy>, nullptr},
      {"matrix-market", "a Matrix Market file", when<certain, is_matrix_market>, without_options<read_matrix_market>,
       without_options<read_adjacency_matrix>},
      {"graphml", "a GraphML file", when<likely, is_graphml>, nullptr, without_options<read_graphml>},
      {"gml", "a GML file", when<likely, is_gml>, nullptr, without_options<read_gml>},
      {"dimacs", "a DIMACS file", when<likely, is_dimacs>, nullptr, without_options<read_dimacs>},
      {"text-table", "a table", when<possible, is_text>, read_whole_text_table, nullptr},
      {"edge-list", "an edge list", when<possible, is_text>, nullptr, read_edge_list},
  };
  return table;
}

const Format& format_of(const Source& source) {
  return surest(source, [](const Format& /*format*/) { return true; });
}

Table read_table(const Source& source, const ReadOptions& options) {
  const Format& format = surest(source, [](const Format& candidate) { return candidate.table != nullptr; });
  if (!format.table) source.fail(fmt::format("is {}, but this model needs a table", format.description));
  return format.table(source, options);
}

Network read_network(const Source& source, const ReadOptions& options) {
  const Format& format = surest(source, [](const Format& candidate) { return candidate.network != nullptr; });
  if (!format.network) source.fail(fmt::format("is {}, but this model needs a graph", format.description));
  Network network = format.network(source, options);
  network.directed = options.directed.value_or(network.directed);
  return network;
}

}  // namespace copic
