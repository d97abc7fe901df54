// TNTP road networks: <KEY> value lines, a header after "~", and then a directed link on each line, ended by ";".
// Nodes below the first through node are zones, which traffic does not pass.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/size_limits.hpp"
#include "io/graphs/network.hpp"
#include "io/text/clues.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

std::string_view before_semicolon(std::string_view line) { return trim(line.substr(0, line.find(';'))); }

/// "Free Flow Time (min)" becomes free_flow_time.
std::vector<std::string> tntp_headings(std::string_view line) {
  std::vector<std::string> headings;
  const char delimiter = line.find('\t') == std::string_view::npos ? ' ' : '\t';
  while (!(line = trim(line)).empty()) {
    const std::string_view cell = line.substr(0, line.find(delimiter));
    headings.push_back(fmt::format("{}", fmt::join(words_of(cell.substr(0, cell.find('('))), "_")));
    line.remove_prefix(cell.size());
  }
  return headings;
}

/// Ascending.
std::vector<int> tntp_ids(const Source& source) {
  std::vector<int> ids;
  for (std::string_view rest = source.text; !rest.empty();) {
    const std::string_view line = before_semicolon(take_line(rest));
    if (line.empty() || line[0] == '~' || line[0] == '<') continue;
    for (const std::string_view word : split_words(line, 2))
      ids.push_back(read_whole(source, word, "a node", 1, 0x1p31 - 1));
  }
  ids = sorted(std::move(ids));
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return ids;
}

}  // namespace

bool is_tntp(const Source& source) {
  constexpr std::size_t head = 2000;
  const std::string_view start = std::string_view(source.text).substr(0, head);
  return start.find("<NUMBER OF NODES>") != std::string_view::npos &&
         start.find("<NUMBER OF LINKS>") != std::string_view::npos;
}

Network read_tntp(const Source& source) {
  const auto stated = [&](std::string_view key) -> std::optional<int> {
    const std::size_t at = source.text.find(key);
    if (at == std::string::npos) return std::nullopt;
    std::string_view rest = std::string_view(source.text).substr(at + key.size());
    return read_whole(source, trim(take_line(rest)), key, 0, max_elements);
  };
  const auto nodes = stated("<NUMBER OF NODES>");
  const auto links = stated("<NUMBER OF LINKS>");
  if (!nodes || !links) source.fail("lacks <NUMBER OF NODES> or <NUMBER OF LINKS>");
  static const std::vector<std::string> standard{"init_node", "term_node", "capacity", "length", "free_flow_time",
                                                 "b",         "power",     "speed",    "toll",   "link_type"};
  std::vector<std::string> given;
  NetworkBuilder builder(source);
  // Some networks keep the numbers of the map that they were cut from.
  const std::vector<int> ids = tntp_ids(source);
  const bool has_holes = !ids.empty() && ids.back() > *nodes && length(ids) <= *nodes;
  for (int k = 0; has_holes && k < length(ids); ++k) builder.declare_node(std::to_string(ids[k]), source.text);
  if (!has_holes) builder.number_nodes(*nodes);
  const auto nodes_below = [&](int id) {
    return has_holes ? static_cast<int>(std::ranges::lower_bound(ids, id) - ids.begin())
                     : std::clamp(id - 1, 0, *nodes);
  };
  const auto node = [&](std::string_view word) {
    return nodes_below(read_whole(source, word, "a node", 1, has_holes ? ids.back() : *nodes));
  };
  int count = 0;
  std::size_t width = 0;
  for (std::string_view rest = source.text; !rest.empty();) {
    const std::string_view line = before_semicolon(take_line(rest));
    if (line.starts_with('~') && count == 0 && tntp_headings(line.substr(1)).size() > 2)
      given = tntp_headings(line.substr(1));
    if (line.empty() || line[0] == '~' || line[0] == '<') continue;
    const auto words = split_words(line);
    if (count++ == 0) width = std::max<std::size_t>(2, words.size());
    if (words.size() != width)
      source.fail_at(line, fmt::format("has {} cells, but a link has {}", words.size(), width));
    builder.add_edge(node(words[0]), node(words[1]), line);
    const auto& headings = given.size() == width ? given : standard;
    for (std::size_t k = 2; k < std::min(width, headings.size()); ++k)
      builder.describe_edge(headings[k], parse_number(words[k]), words[k]);
  }
  if (count != *links) source.fail(fmt::format("{} links are declared, but the file has {}", *links, count));
  Network network = builder.finish(true);
  network.zones = nodes_below(stated("<FIRST THRU NODE>").value_or(1));
  return network;
}

}  // namespace copic
