#include "models/joint/joint_side.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/size_limits.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/adjacency.hpp"
#include "tools/disjoint_sets.hpp"
#include "tools/spelling.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

/// Numbers names in the order in which they come.
struct Numbering {
  int operator()(const std::string& name) {
    const auto [place, is_new] = numbers.try_emplace(name, length(names));
    if (is_new) names.push_back(name);
    return place->second;
  }

  std::map<std::string, int> numbers;
  std::vector<std::string> names;
};

int end_of_path(const char* flag, const std::optional<std::string>& name, const Graph& graph) {
  if (!name) throw InputError("a path needs --from and --to");
  const auto found = std::ranges::find(graph.names, *name);
  if (found == graph.names.end())
    throw InputError(fmt::format("{}: {}", flag, unknown_name("node", *name, graph.names)));
  return static_cast<int>(found - graph.names.begin());
}

}  // namespace

JointSide::JointSide(const models::Joint& given, bool is_x, Input& input)
    : headings_((is_x ? given.x : given.y).headings), flag_(is_x ? "--x" : "--y") {
  static const std::vector<std::string> kinds{"one-each", "assignment", "tree", "matching", "tour", "path", "any"};
  const std::string& kind = (is_x ? given.x : given.y).kind;
  const auto named = std::ranges::find(kinds, kind);
  if (named == kinds.end() && kind.find_first_of("0123456789:") == std::string::npos)
    throw InputError(
        fmt::format("{}-is takes a count or a range, or a kind: {}", flag_, unknown_name("kind", kind, kinds)));
  if (named != kinds.end()) kind_ = static_cast<Kind>(named - kinds.begin());
  if (headings_.empty()) throw InputError(flag_ + ": needs the heading of a column");
  if (kind_ != Kind::count && headings_.size() != 2 && !(kind_ == Kind::one_each && headings_.size() > 2))
    throw InputError(fmt::format("{0}-is {1} needs two columns, but {0} names {2}", flag_, kind, headings_.size()));
  directed_ = (kind_ == Kind::path || kind_ == Kind::tour) && given.directed == true;
  collect(given, is_x, input.notes);
  Side side{family_of(given, is_x, input)};
  const char* between = !graph_of(side.family) ? " / " : directed_ ? "→" : "–";
  const std::vector<char> is_listed = indicator(size(), listed_);
  for (int e = 0; e < size(); ++e) {
    side.labels.push_back(fmt::format("{}", fmt::join(cells_[e], between)));
    if (!is_listed[e]) side.exclude.push_back(e);
  }
  side.cost.resize(size());
  if (is_x) {
    input.problem.x = std::move(side);
  } else {
    input.problem.y = std::move(side);
  }
}

std::string JointSide::title() const { return fmt::format("{}", fmt::join(headings_, ", ")); }

void JointSide::collect(const models::Joint& given, bool is_x, std::vector<std::string>& notes) {
  const bool may_lead = kind_ == Kind::path || kind_ == Kind::tour;
  const bool is_undirected = kind_ == Kind::tree || kind_ == Kind::matching || (may_lead && !directed_);
  bool has_turned = false;
  for (const models::Joint::Row& row : given.rows) {
    const Cells& cells = is_x ? row.x : row.y;
    if (cells.empty() || numbers_.contains(cells)) continue;
    if (cells.size() != headings_.size())
      throw InputError(fmt::format("{} does not have a cell for each of {}", fmt::join(cells, ", "), title()));
    const auto turned = is_undirected ? numbers_.find({cells[1], cells[0]}) : numbers_.end();
    if (turned == numbers_.end()) {
      numbers_.emplace(cells, size());
      cells_.push_back(cells);
      continue;
    }
    if (may_lead && !given.directed) {
      throw InputError(
          fmt::format("the link between {} and {} occurs in both directions; give --directed or --undirected",
                      in_quotes(cells[0]), in_quotes(cells[1])));
    }
    numbers_.emplace(cells, turned->second);
    has_turned = true;
  }
  if (cells_.empty()) throw InputError(fmt::format("{}: no row has anything under {}", flag_, title()));
  if (has_turned) notes.push_back(fmt::format("under {}, a link is the same in both directions", title()));
  if (may_lead && !given.directed)
    notes.push_back(fmt::format("the links under {} may be used both ways; --directed overrules that", title()));
  listed_ = indices(size());
}

Graph JointSide::graph() const {
  Numbering nodes;
  std::vector<Edge> edges;
  edges.reserve(cells_.size());
  for (const Cells& ends : cells_) edges.push_back({nodes(ends[0]), nodes(ends[1])});
  return {length(nodes.names), std::move(edges), nodes.names};
}

std::pair<Assignment, Member> JointSide::grid() const {
  Numbering rows;
  Numbering columns;
  for (const Cells& pair : cells_) {
    rows(pair[0]);
    columns(pair[1]);
  }
  if (1.0 * length(rows.names) * length(columns.names) > max_elements)
    throw InputError(fmt::format("{}: the names under {} make more than {} pairs", flag_, title(), max_elements));
  Member places;
  for (const Cells& pair : cells_) places.push_back(rows(pair[0]) * length(columns.names) + columns(pair[1]));
  return {{length(rows.names), length(columns.names), rows.names, columns.names}, places};
}

Assignment JointSide::spread_over_grid() {
  auto [shape, places] = grid();
  for (auto& entry : numbers_) entry.second = places[entry.second];
  listed_ = sorted(std::move(places));
  cells_.clear();
  for (const std::string& row : shape.row_names) {
    for (const std::string& column : shape.column_names) cells_.push_back({row, column});
  }
  return std::move(shape);
}

Family JointSide::family_of(const models::Joint& given, bool is_x, Input& input) {
  if (kind_ == Kind::one_each) {
    Numbering firsts;
    Partition blocks;
    for (const Cells& cells : cells_) blocks.block.push_back(firsts(cells[0]));
    blocks.lower.assign(firsts.names.size(), 1);
    return blocks;
  }
  if (kind_ == Kind::assignment) {
    Assignment shape = spread_over_grid();
    if (shape.rows > shape.columns)
      input.notes.push_back(fmt::format(
          "there are {} names under {} and only {} under {}, so some are left out; {}-is one-each would serve them all",
          shape.rows, in_quotes(headings_[0]), shape.columns, in_quotes(headings_[1]), flag_));
    return shape;
  }
  if (kind_ == Kind::count) {
    const std::string& kind = (is_x ? given.x : given.y).kind;
    const models::CountRange range = kind == "any" ? models::CountRange() : range_of(flag_ + "-is", std::nullopt, kind);
    return counted_family(size(), range, "the count of " + title(), is_x, input.problem.constraints);
  }
  const Graph links = graph();
  if (kind_ == Kind::matching) return Matching{links};
  if (kind_ == Kind::tour && links.nodes < 3) throw InputError(flag_ + "-is: a tour needs three nodes or more");
  if (kind_ == Kind::tour) return Tour{links, directed_};
  if (kind_ == Kind::path)
    return Path{links, end_of_path("--from", given.from, links), end_of_path("--to", given.to, links), directed_};
  DisjointSets components(links.nodes);
  int parts = links.nodes;
  for (const auto [from, to] : links.edges) parts -= components.join(from, to);
  if (parts > 1)
    input.notes.push_back(
        fmt::format("the links under {} fall into {} parts, so the tree is a forest", title(), parts));
  return SpanningTree{links};
}

Member JointSide::in_order(const Family& family, Member chosen) const {
  if ((kind_ != Kind::path && kind_ != Kind::tour) || chosen.empty()) return chosen;
  const std::vector<Edge>& edges = graph_of(family)->edges;
  int node = kind_ == Kind::path ? std::get<Path>(family).source : edges[chosen[0]].from;
  for (auto step = chosen.begin(); step != chosen.end(); ++step) {
    const auto leaves = [&](int e) { return edges[e].from == node || (!directed_ && edges[e].to == node); };
    const auto next = std::find_if(step, chosen.end(), leaves);
    if (next == chosen.end()) break;
    std::iter_swap(step, next);
    node = other_end(edges[*step], node);
  }
  return chosen;
}

}  // namespace copic
