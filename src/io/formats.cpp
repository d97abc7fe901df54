#include "io/formats.hpp"

#include <fmt/format.h>

#include <set>

#include "io/text/literal.hpp"
#include "io/text/remarks.hpp"
#include "io/text/text.hpp"
#include "tools/spelling.hpp"

namespace copic {
namespace {

template <Sureness level, bool (*test)(const Source&)>
Sureness when(const Source& source) {
  return test(source) ? level : Sureness::no;
}

bool is_numpy(const Source& source) { return source.is_numpy(); }
bool has_arrays(const Source& source) { return !source.arrays.empty(); }
bool is_text(const Source& source) { return !source.is_numpy(); }

template <auto read>
auto without_options(const Source& source, const ReadOptions& /*options*/) {
  return read(source);
}

Table read_whole_text_table(const Source& source, const ReadOptions& options) {
  return read_text_table(source, source.text, options);
}

bool never(const Source& /*source*/) { return false; }

Sureness coo_sureness(const Source& source) {
  if (has_vartype(source)) return Sureness::certain;
  return is_bare_coo(source) || has_header_of_terms(source) ? Sureness::likely : Sureness::no;
}

Network read_required_graph_table(const Source& source, const ReadOptions& options) {
  return read_graph_table(source, options, true).value();
}

const Format& format_named(const Source& source, const std::string& name) {
  std::vector<std::string> names;
  for (const Format& format : format_table()) {
    if (names.emplace_back(format.name) != name) continue;
    if (source.is_numpy() != (name == "npy" || name == "npz"))
      source.fail(fmt::format("is not {}", format.description));
    return format;
  }
  source.fail("--format: " + unknown_name("format", name, names));
}

/// The surest format that is `usable`. One that is certain ends the search, usable or not.
template <class Usable>
const Format& surest(const Source& source, const ReadOptions& options, Usable usable) {
  if (options.format) return format_named(source, *options.format);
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

/// For the formats that cannot state it otherwise. Only routes follow directions.
std::optional<bool> remarked_direction(const Source& source, const ReadOptions& options) {
  const bool has_routes = options.from || options.pairs;
  const auto remark = has_routes ? remarks_in(source).directed : std::nullopt;
  if (!remark || !remark->value) return std::nullopt;
  if (!remark->is_explicit) {
    ask_about(source, options, remark->line, "may mean that links are one-way. Give --directed or --undirected");
    return std::nullopt;
  }
  source.notes.push_back(fmt::format("the links are directed, as line {} says; --undirected overrules that",
                                     source.line_of(remark->line)));
  return true;
}

[[noreturn]] void fail_as(const Source& source, const Format& format, const char* needed) {
  source.fail(fmt::format("is {}, but this model needs {}", format.description, needed));
}

}  // namespace

std::span<const Format> format_table() {
  using enum Sureness;
  static const std::vector<Format> table{
      {"npz", "a NumPy archive", when<certain, has_arrays>, without_options<read_numpy>, nullptr, read_term_arrays},
      {"npy", "a NumPy array", when<certain, is_numpy>, without_options<read_numpy>},
      {"matrix-market", "a Matrix Market file", when<certain, is_matrix_market>, without_options<read_matrix_market>,
       without_options<read_adjacency_matrix>},
      {"gct", "a GCT file", when<certain, is_gct>, without_options<read_gct>},
      {"brackets", "a matrix in brackets", when<certain, is_bracketed>, without_options<read_bracketed>},
      {"geojson", "a GeoJSON file", when<certain, is_geojson>, nullptr, read_geojson},
      {"gnpy", "a GNPy network", when<certain, is_gnpy>, nullptr, without_options<read_gnpy>},
      {"node-link", "a graph in JSON", when<certain, is_node_link>, nullptr, read_node_link},
      {"terms", "a QUBO in JSON or a dict", when<certain, is_term_dictionary>, nullptr, nullptr, read_term_dictionary},
      {"sndlib", "an SNDlib network", when<certain, is_sndlib>, nullptr, without_options<read_sndlib>},
      {"sndlib-xml", "an SNDlib network", when<certain, is_sndlib_xml>, nullptr, without_options<read_sndlib_xml>},
      {"tntp", "a TNTP network", when<certain, is_tntp>, nullptr, without_options<read_tntp>},
      {"qbsolv", "a qbsolv file", when<certain, is_qbsolv>, nullptr, nullptr, read_qbsolv},
      {"graphml", "a GraphML file", when<likely, is_graphml>, nullptr, without_options<read_graphml>},
      {"gml", "a GML file", when<likely, is_gml>, nullptr, without_options<read_gml>},
      {"dimacs", "a DIMACS file", when<likely, is_dimacs>, nullptr, without_options<read_dimacs>},
      {"coo", "a dimod model", coo_sureness, nullptr, nullptr, read_coo},
      {"biq-mac", "a Biq Mac list", when<likely, is_biq_mac>, nullptr, nullptr, read_biq_mac},
      {"or-library", "an OR-Library file", when<likely, is_or_library>, nullptr, nullptr, read_or_library},
      {"table", "a table", when<possible, is_text>, read_whole_text_table},
      {"rudy", "a rudy graph", when<possible, is_rudy>, nullptr, without_options<read_rudy>},
      {"edge-list", "an edge list", when<possible, is_text>, nullptr, read_edge_list},
      // The reader of edge lists weighs this one against itself.
      {"graph-table", "a table of distances", when<possible, never>, nullptr, read_required_graph_table},
  };
  return table;
}

const Format& format_of(const Source& source, const ReadOptions& options) {
  return surest(source, options, [](const Format& /*format*/) { return true; });
}

bool has_signature(const Source& source) { return format_of(source).sureness(source) == Sureness::certain; }

bool is_foreign_json(const Source& source) {
  static const std::set<std::string_view> own{"version", "name",        "sense",  "x",
                                              "y",       "interaction", "offset", "constraints"};
  const std::string_view text = trim(source.text);
  if (text.starts_with('[')) return trim(text.substr(1)).starts_with('{');
  bool is_foreign = false;
  peek_at_entries(text, [&](std::string_view key, char value) {
    const bool settles = key == "interaction" || ((key == "x" || key == "y") && value == '{');
    is_foreign = !settles && (is_foreign || !own.contains(key));
    return !settles;
  });
  return is_foreign;
}

Table read_table(const Source& source, const ReadOptions& options) {
  const Format& format = surest(source, options, [](const Format& candidate) { return candidate.table != nullptr; });
  if (!format.table) fail_as(source, format, "a table");
  Table table = format.table(source, options);
  show_table(source, table);
  return table;
}

QuboList read_quadratic(const Source& source, const ReadOptions& options) {
  const Format& format =
      surest(source, options, [](const Format& candidate) { return candidate.table || candidate.qubo; });
  if (options.problem && format.qubo != read_or_library) source.fail("--problem applies only to OR-Library's files");
  // As a format, names with a number would be no different from an edge list.
  const bool is_open = format.table == read_whole_text_table && !options.format;
  const auto read = is_open && has_named_terms(source) ? read_named_terms : format.qubo;
  QuboList list = read ? read(source, options) : QuboList{read_table(source, options)};
  if (is_open && !read) refuse_three_terms(source, list.q);
  follow_remarks(source, options, format.name, list);
  show_table(source, list.q);
  return list;
}

Network read_network(const Source& source, const ReadOptions& options) {
  const Format& format = surest(source, options, [](const Format& candidate) { return candidate.network != nullptr; });
  if (!format.network) fail_as(source, format, "a graph");
  ReadOptions settled = options;
  const std::string_view name = format.name;
  if (!options.directed && (name == "edge-list" || name == "rudy" || name == "graph-table"))
    settled.directed = remarked_direction(source, options);
  Network network = format.network(source, settled);
  // Arcs that lose their direction are no more meant as parallel links than those of a list.
  network.states_direction = network.states_direction && !network.directed;
  network.directed = settled.directed.value_or(network.directed);
  return network;
}

}  // namespace copic
