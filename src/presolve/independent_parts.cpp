// With free sides, elements that no chain of Q's entries links are chosen independently. One tree over all of them
// would multiply the work that separate trees only add up. A tied independent set is a free side with forbidden pairs.
#include "copic/error.hpp"
#include "presolve/prepare.hpp"
#include "presolve/rule.hpp"
#include "tools/disjoint_sets.hpp"

namespace copic {
namespace {

/// Parts cannot be spread over a cluster, so a split must make the largest search much smaller.
constexpr double largest_share = 0.75;
/// Each costs a whole run.
constexpr int most_parts = 10'000;

void add_element(Side& side, std::vector<double>& remainders, const Part& whole, int element) {
  const int own = length(side.cost);
  side.family = Free{own + 1};
  side.cost.push_back(whole.cost[element]);
  if (!whole.remainder.empty()) remainders.push_back(whole.remainder[element]);
  if (whole.fix[element] != Fix::open) (whole.fix[element] == Fix::in ? side.include : side.exclude).push_back(own);
}

/// By itself a piece may be beyond a limit that the whole is within: it may be all integers, or all tiny.
bool is_workable(const Split::Piece& piece) {
  try {
    prepare(piece.problem);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

std::optional<Split> find_independent_parts(Structure& structure) {
  const Instance& instance = structure.instance();
  const auto* sets = instance.tied() ? instance.x().system->as<IndependentSet>() : nullptr;
  const auto q = sets || (instance.x().is_free() && instance.y().is_free()) ? structure.sparse() : nullptr;
  if (!q) return std::nullopt;
  std::vector<Entry> conflicts;
  for (int e = 0; sets && e < length(sets->graph.edges); ++e)
    conflicts.push_back({sets->graph.edges[e].from, sets->graph.edges[e].to, infinity});
  const int m = instance.x().size();
  const int first_y = instance.tied() ? 0 : m;
  const int size = first_y + instance.y().size();
  structure.meter().tick(20 * (std::ssize(q->all()) + size));
  DisjointSets components(size);
  for (const auto cells : {q->all(), std::span<const Entry>(conflicts)}) {
    for (const Entry& entry : cells) components.join(entry.row, first_y + entry.column);
  }
  const std::vector<int> label = components.labels();
  std::vector<int> members(size);
  for (const int component : label) ++members[component];
  // Piece 0 takes the elements that are linked to none.
  std::vector<int> piece_of(size);
  int count = 1;
  int linked = 0;
  int largest = 0;
  for (int component = 0; component < size; ++component) {
    if (members[component] < 2) continue;
    piece_of[component] = count++;
    linked += members[component];
    largest = std::max(largest, members[component]);
  }
  if (linked == 0 || largest > largest_share * linked || count > most_parts) return std::nullopt;

  const Split::Piece empty{{.y = instance.tied() ? std::nullopt : std::optional(Side{})}, {}};
  Split split{std::vector(count, empty)};
  std::vector<int> number(size);
  for (int v = 0; v < size; ++v) {
    auto& [problem, elements] = split.pieces[piece_of[label[v]]];
    Member& own = v < m ? elements.x : elements.y;
    number[v] = length(own);
    own.push_back(v < m ? v : v - m);
    if (v < m) {
      add_element(problem.x, problem.remainders.x, instance.x(), v);
    } else {
      add_element(*problem.y, problem.remainders.y, instance.y(), v - m);
    }
  }
  for (const auto cells : {q->all(), instance.q().remainders(), std::span<const Entry>(conflicts)}) {
    for (const auto [i, j, value] : cells) {
      auto& entries = std::get<Sparse>(split.pieces[piece_of[label[i]]].problem.interaction).entries;
      entries.push_back({number[i], number[first_y + j], value});
    }
  }
  if (!std::all_of(split.pieces.begin(), split.pieces.end(), is_workable)) return std::nullopt;
  if (instance.tied()) {
    for (Split::Piece& piece : split.pieces) piece.elements.y = piece.elements.x;
  }
  return split;
}

}  // namespace copic
