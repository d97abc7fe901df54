// DIMACS graphs: "p KIND nodes edges", then "a from to weight" for arcs or "e from to [weight]" for edges.
#include <fmt/format.h>

#include "core/size_limits.hpp"
#include "io/graphs/network.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

/// The words of the problem line, which only comments and a title may come before. `rest` moves past it.
std::vector<std::string_view> take_problem_line(std::string_view& rest) {
  for (int others = 0; !rest.empty() && others < 3;) {
    const std::string_view line = trim(take_line(rest));
    auto words = split_words(line, telling_words);
    if (words.size() == 4 && words[0] == "p" && !parse_number(words[1]) && parse_number(words[2]) &&
        parse_number(words[3]))
      return words;
    others += !words.empty() && words[0] != "c" && !is_comment(line);
  }
  return {};
}

}  // namespace

bool is_dimacs(const Source& source) {
  std::string_view rest = source.text;
  return !take_problem_line(rest).empty();
}

Network read_dimacs(const Source& source) {
  std::string_view rest = source.text;
  const auto problem = take_problem_line(rest);
  if (problem.empty()) source.fail(R"(has no line "p KIND nodes edges")");
  const int nodes = read_whole(source, problem[2], "the number of nodes", 1, max_elements);
  const int declared = read_whole(source, problem[3], "the number of edges", 0, max_elements);
  NetworkBuilder builder(source);
  builder.number_nodes(nodes);
  std::string_view kind;
  int count = 0;
  while (!rest.empty()) {
    const std::string_view line = trim(take_line(rest));
    const auto words = split_words(line);
    if (words.empty() || words[0] == "c" || words[0] == "n" || is_comment(line)) continue;
    if ((words[0] != "a" && words[0] != "e") || words.size() < 3 || words.size() > 4) {
      source.fail_at(line, fmt::format(R"(expected "a from to weight" or "e from to", found {})", in_quotes(line)));
    }
    if (count++ > 0 && kind != words[0]) source.fail_at(line, "the graph has both arcs and edges");
    kind = words[0];
    builder.add_edge(read_whole(source, words[1], "a node", 1, nodes) - 1,
                     read_whole(source, words[2], "a node", 1, nodes) - 1, line);
    if (words.size() == 4) builder.describe_edge("weight", parse_number(words[3]), words[3]);
  }
  // Some collections count each undirected edge twice.
  if (count != declared && !(kind == "e" && 2 * count == declared)) {
    source.fail_at(problem[0], fmt::format("{} edges are declared, but the file has {}", declared, count));
  }
  Network network = builder.finish(kind == "a");
  network.is_simple = kind == "e";
  return network;
}

}  // namespace copic
