// Parts the nodes of a graph into groups, by the weight of the edges inside them. Nodes that must stay together are one
// party, and an element puts a party into a group.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <map>

#include "core/exact_costs.hpp"
#include "core/size_limits.hpp"
#include "io/report/pictures.hpp"
#include "io/text/records.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "models/networks/route_network.hpp"
#include "tools/disjoint_sets.hpp"
#include "tools/spelling.hpp"

namespace copic {
namespace {

std::string rule_text(const char* flag, const Graph& graph, Edge pair) {
  return fmt::format("{} {},{}", flag, name_at(graph.names, pair.from), name_at(graph.names, pair.to));
}

class GroupsModel final : public Model {
 public:
  GroupsModel(models::Links links, models::Grouping rules)
      : Model("groups"), links_(std::move(links)), rules_(std::move(rules)) {
    find_parties();
    require_room();
    count_ = std::max(1, rules_.size.least > 0 ? rules_.count : std::min(rules_.count, length(parties_)));
    if (1.0 * count_ * (length(parties_) + length(graph().edges)) > max_elements)
      throw InputError(fmt::format("--groups: {} are too many for a graph of this size", count_));
  }

  Problem problem() const {
    Partition choice{.lower = std::vector(parties_.size(), 1)};
    Problem problem{.sense = rules_.sense};
    for (int party = 0; party < length(parties_); ++party) {
      for (int group = 0; group < count_; ++group) {
        // Groups are alike, so they can be numbered in the order of their first parties.
        if (group > party) problem.x.exclude.push_back(element(party, group));
        choice.block.push_back(party);
        problem.x.labels.push_back(fmt::format("{}→{}", name_at(graph().names, parties_[party][0]), group + 1));
      }
    }
    problem.x.family = std::move(choice);
    add_weights(problem);
    const double least = rules_.size.least.value_or(0);
    const double most = rules_.size.most.value_or(graph().nodes);
    if (least > 0 || most < graph().nodes)
      problem.constraints =
          restate(problem, {.name = "size", .x = {std::vector(graph().nodes, 1.0)}, .min = least, .max = most});
    return problem;
  }

  /// A row on the nodes holds for each group.
  std::vector<Constraint> restate(const Problem& /*problem*/, Constraint row) const override {
    if (!row.y.values.empty() || !row.shared.values.empty())
      throw InputError(row.name + ": a constraint on groups has only x");
    std::vector<Constraint> rows;
    for (int group = 0; group < count_; ++group) {
      Constraint& own = rows.emplace_back(
          Constraint{.name = fmt::format("{} of group {}", row.name, group + 1), .min = row.min, .max = row.max});
      for (int k = 0; k < length(row.x.values); ++k)
        own.x.elements.push_back(element(party_of_.at(row.x.elements.empty() ? k : row.x.elements[k]), group));
      own.x.values = row.x.values;
    }
    // The groups for which there is no party are empty.
    if (count_ < rules_.count && (row.min > 0 || row.max < 0))
      throw InputError(
          fmt::format("{}: some of the {} groups stay empty, and so cannot keep it", row.name, rules_.count));
    return rows;
  }
  bool shows_constraints() const override { return false; }
  Advice advise(const Problem& /*problem*/) const override {
    std::vector<std::string> rules;
    if (rules_.size.least || rules_.size.most) rules.push_back(size_text());
    for (const Edge pair : rules_.apart) rules.push_back(rule_text("--apart", graph(), pair));
    for (const Edge pair : rules_.together) rules.push_back(rule_text("--together", graph(), pair));
    if (std::ranges::any_of(links_.weight, [](double weight) { return std::isinf(weight); }))
      rules.emplace_back("the edges of infinite weight");
    return {fmt::format("with {}, these cannot all hold: {}", counted(rules_.count, "group"), fmt::join(rules, "; "))};
  }

  void write_answer(const Problem& /*problem*/, const Solution& solution, JsonWriter& json) const override {
    const std::vector<Member> groups = groups_of(solution);
    json.key("groups").begin_array();
    for (const Member& group : groups) write_chosen(json, graph().names, group);
    json.end_array().field("weights", weights_of(groups));
  }
  std::string headline(const Problem& problem, const Result& result) const override {
    return fmt::format("{} has a weight of {} inside.",
                       superlative(result, problem.sense == Sense::maximize ? "heaviest" : "lightest",
                                   "split into " + counted(groups_of({result.x}).size(), "group")),
                       rounded_text(result.objective.value_or(0)));
  }
  std::vector<Listing> describe(const Problem& /*problem*/, const Solution& solution) const override {
    const std::vector<Member> groups = groups_of(solution);
    const std::vector<double> weights = weights_of(groups);
    std::vector<Listing> listings;
    for (int k = 0; k < length(groups); ++k) {
      listings.push_back(list_chosen("", graph().names, groups[k]));
      listings[k].heading =
          fmt::format("Group {} ({}, weight {})", k + 1, counted(groups[k].size(), "node"), rounded_text(weights[k]));
    }
    return listings;
  }
  AnswerTable table(const Problem& /*problem*/, const Solution& solution) const override {
    AnswerTable table{{"node", "group"}};
    const std::vector<Member> groups = groups_of(solution);
    for (int k = 0; k < length(groups); ++k) {
      for (const int v : groups[k]) table.rows.push_back({AnswerTable::name(graph().names, v), k + 1.0});
    }
    return table;
  }
  std::string figures(const Problem& problem, const Solution& solution) const override {
    const std::vector<Member> groups = groups_of(solution);
    return groups_picture(graph(), links_.weight, groups, weights_of(groups), problem.sense);
  }
  Solution identity(const Problem& /*problem*/, const Solution& solution) const override {
    std::vector<int> marks;
    for (const int e : solution.x) marks.push_back(e % count_);
    return renumbered(marks);
  }

  /// Lines "node,group", with any names for the groups.
  std::optional<Claim> read_solution(const Problem& /*problem*/, const Source& source) const override {
    std::map<std::string, int> nodes;
    for (int v = 0; v < graph().nodes; ++v) nodes.emplace(name_at(graph().names, v), v);
    std::map<std::string, int> groups;
    std::vector<int> group_of(graph().nodes, -1);
    RecordReader reader(source, source.text, likely_delimiters(source, source.text)[0]);
    bool is_first = true;
    for (Record record; reader.next(record); is_first = false) {
      if (record.size() != 2) source.fail_at(record[0], "expected a node and its group");
      const std::string name = cell_text(record[0]);
      // As copic's own tables write a name that a spreadsheet would run.
      const auto node = nodes.find(name.starts_with('\'') && !nodes.contains(name) ? name.substr(1) : name);
      if (node == nodes.end() && is_first) continue;
      if (node == nodes.end()) source.fail_at(record[0], unknown_name("node", name, graph().names));
      if (group_of[node->second] >= 0) source.fail_at(record[0], in_quotes(name) + " appears twice");
      group_of[node->second] = groups.try_emplace(cell_text(record[1]), length(groups)).first->second;
    }
    if (length(groups) > rules_.count)
      source.fail(fmt::format("has {}, but --groups is {}", counted(groups.size(), "group"), rules_.count));
    for (int v = 0; v < graph().nodes; ++v) {
      if (group_of[v] < 0) source.fail(fmt::format("the node {} has no group", in_quotes(name_at(graph().names, v))));
    }
    for (const Edge pair : rules_.together) {
      if (group_of[pair.from] != group_of[pair.to]) source.fail("breaks " + rule_text("--together", graph(), pair));
    }
    for (const Edge pair : rules_.apart) {
      if (group_of[pair.from] == group_of[pair.to]) source.fail("breaks " + rule_text("--apart", graph(), pair));
    }
    std::vector<int> marks;
    for (const Member& party : parties_) marks.push_back(group_of[party[0]]);
    return Claim{renumbered(marks)};
  }

 private:
  const Graph& graph() const { return links_.graph; }
  int element(int party, int group) const { return party * count_ + group; }
  std::string size_text() const {
    const auto shown = [](std::optional<int> end) { return end ? std::to_string(*end) : ""; };
    const auto [least, most] = rules_.size;
    return "--size " + (least == most ? shown(least) : shown(least) + ":" + shown(most));
  }

  void find_parties() {
    for (const auto* pairs : {&rules_.apart, &rules_.together}) {
      for (const auto [u, v] : *pairs) {
        if (u == v || std::min(u, v) < 0 || std::max(u, v) >= graph().nodes)
          throw InputError(
              fmt::format("apart and together: {} and {} are not two of the {} nodes", u, v, graph().nodes));
      }
    }
    DisjointSets sets(graph().nodes);
    for (const auto [u, v] : rules_.together) sets.join(u, v);
    std::vector<int> party_of_root(graph().nodes, -1);
    for (int v = 0; v < graph().nodes; ++v) {
      int& party = party_of_root[sets.find(v)];
      if (party < 0) {
        party = length(parties_);
        parties_.emplace_back();
      }
      parties_[party].push_back(v);
      party_of_.push_back(party);
    }
  }

  void require_room() const {
    const auto contradict = [&](const std::string& rule, int party) {
      std::vector<std::string> ties;
      for (const Edge pair : rules_.together) {
        if (party_of_[pair.from] == party) ties.push_back(rule_text("--together", graph(), pair));
      }
      throw InputError(fmt::format("{} contradicts {}", rule, fmt::join(ties, " and ")));
    };
    if (rules_.count < 1) throw InputError("--groups: must be 1 or more");
    const std::int64_t least = rules_.size.least.value_or(0);
    const std::int64_t most = rules_.size.most.value_or(graph().nodes);
    if (least < 0 || least > most || least * rules_.count > graph().nodes || most * rules_.count < graph().nodes)
      throw InputError(fmt::format("--groups {} with {} does not fit {}", rules_.count, size_text(),
                                   counted(graph().nodes, "node")));
    for (const Edge pair : rules_.apart) {
      if (party_of_[pair.from] == party_of_[pair.to])
        contradict(rule_text("--apart", graph(), pair), party_of_[pair.from]);
    }
    for (int party = 0; party < length(parties_); ++party) {
      if (length(parties_[party]) > most) contradict(size_text(), party);
    }
  }

  void add_weights(Problem& problem) const {
    const double forbidden = rules_.sense == Sense::minimize ? infinity : -infinity;
    ExactCosts costs;
    Sparse q;
    const auto add = [&](Edge ends, double weight) {
      const auto [low, high] = std::minmax(party_of_[ends.from], party_of_[ends.to]);
      if (low == high && std::isfinite(weight)) return costs.offset.add(weight);
      for (int group = 0; group < count_ && weight != 0; ++group)
        q.entries.push_back({element(low, group), element(high, group), weight});
    };
    for (int e = 0; e < length(links_.weight); ++e) {
      if (links_.weight[e] == -forbidden)
        throw InputError(
            fmt::format("the edge {} has an infinite weight; give --together instead", link_name(graph(), e)));
      add(graph().edges[e], links_.weight[e]);
    }
    for (const Edge pair : rules_.apart) add(pair, forbidden);
    problem.interaction = std::move(q);
    costs.store_in(problem);
  }

  /// The solution in which parties with the same mark share a group, numbered in the order of their first parties.
  Solution renumbered(const std::vector<int>& marks) const {
    std::map<int, int> numbers;
    Member x;
    for (const int mark : marks)
      x.push_back(element(length(x), numbers.try_emplace(mark, length(numbers)).first->second));
    return {x, x};
  }
  /// Those that are not empty.
  std::vector<Member> groups_of(const Solution& solution) const {
    std::vector<Member> groups(count_);
    for (int v = 0; v < graph().nodes; ++v) groups[solution.x[party_of_[v]] % count_].push_back(v);
    std::erase(groups, Member());
    return groups;
  }
  std::vector<double> weights_of(const std::vector<Member>& groups) const {
    std::vector<int> group_of(graph().nodes);
    for (int k = 0; k < length(groups); ++k) {
      for (const int v : groups[k]) group_of[v] = k;
    }
    std::vector<double> weights(groups.size());
    for (int e = 0; e < length(links_.weight); ++e) {
      const auto [u, v] = graph().edges[e];
      if (group_of[u] == group_of[v]) weights[group_of[u]] += links_.weight[e];
    }
    return weights;
  }

  models::Links links_;
  models::Grouping rules_;
  std::vector<Member> parties_;
  std::vector<int> party_of_;
  int count_ = 0;
};

}  // namespace

Input models::groups(Links links, const Grouping& grouping) {
  complete(links);
  Input input;
  if (links.directed)
    input.notes.emplace_back("this model has no directions, so each arc counts as an edge of its own");
  const bool has_gain = std::ranges::any_of(links.weight, [](double weight) { return weight > 0; });
  const bool has_loss = std::ranges::any_of(links.weight, [](double weight) { return weight < 0; });
  if (!(grouping.sense == Sense::maximize ? has_loss : has_gain) && !grouping.size.least && !grouping.size.most &&
      grouping.apart.empty())
    input.notes.emplace_back("no weight speaks against one group of all nodes; give --size, or weights of both signs");
  const auto model = std::make_shared<GroupsModel>(std::move(links), grouping);
  input.problem = model->problem();
  input.model = model;
  return input;
}

}  // namespace copic
