// Each explanation of infeasibility is read as its user would, and put to the test by solving again.
#include <gmock/gmock.h>

#include <map>
#include <regex>

#include "io/results/model.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"
#include "tools/util.hpp"

namespace copic::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

bool is_solvable(const Input& input) {
  return solve_input(input, {.threads = 1, .find_conflict = false}).objective.has_value();
}

/// Counts what was said, so that a test can insist on having heard each kind of claim.
class Hearing {
 public:
  void listen_to(const Input& input) { why_ = notes_on(input, solve_input(input, {.threads = 1})).back(); }
  const std::string& why() const { return why_; }
  bool says(const std::string& pattern) {
    const bool is_said = std::regex_search(why_, match_, std::regex(pattern));
    counts_[pattern] += is_said;
    return is_said;
  }
  int number(int group) const { return std::stoi(match_[group]); }
  void expect_each_heard() const {
    for (const auto& [pattern, count] : counts_) EXPECT_GT(count, 0) << pattern;
  }

 private:
  std::string why_;
  std::smatch match_;
  std::map<std::string, int> counts_;
};

models::Links drawn_links(Draw& draw, int nodes, int count) {
  models::Links links{.graph = draw.connected_graph(nodes, count), .weight = draw.vector(count, 1)};
  if (draw.chance(0.2)) links.weight2 = draw.vector(count, 1);
  for (auto* weights : {&links.weight, &links.weight2}) {
    for (double& weight : *weights) weight = draw.chance(0.04) ? infinity : weight;
  }
  const double barred = draw.pick<double>({1, 1, 0.5, 0});
  for (int e = 0; e < count; ++e) links.share_cost.push_back(draw.chance(barred) ? infinity : 1);
  return links;
}

struct RouteJob {
  models::Links links;
  Edge second{0, 5};

  Input input() const { return models::routes(links, {0, 5}, second); }
  bool has_a_route() const {
    RouteJob alone{links};
    alone.links.share_cost.assign(links.weight.size(), 0);
    alone.links.node_cost = alone.links.risk_cost = 0;
    alone.second = second;
    return is_solvable(alone.input());
  }
};

RouteJob drawn_route_job(Draw& draw) {
  const int count = draw.between(6, 13);
  RouteJob job{drawn_links(draw, 6, count)};
  models::Links& links = job.links;
  links.directed = draw.chance(0.15);
  links.routes = links.weight2.empty() ? draw.pick<int>({1, 2, 2, 2, 3}) : 2;
  links.node_cost = draw.pick<double>({0, 2, infinity, infinity});
  links.zones = draw.chance(0.1) ? 2 : 0;
  if (draw.chance(0.6)) links.risks.resize(count);
  for (auto& groups : links.risks) {
    for (const int group : draw.subset(3, 0.25)) groups.push_back(std::to_string(group));
  }
  for (const char* name : {"delay", "loss"}) {
    if (!draw.chance(0.35)) continue;
    auto& cap = links.caps.emplace_back(models::Links::Cap{name, {}, 1.0 * draw.between(3, 7)});
    for (int e = 0; e < count; ++e) cap.use.push_back(draw.chance(0.05) ? infinity : draw.between(0, 5));
  }
  if (links.routes == 2 && draw.chance(0.2)) job.second = {draw.between(0, 2), draw.between(3, 5)};
  return job;
}

void expect_true_bottlenecks(Hearing& hearing, RouteJob job) {
  job.links.caps.clear();
  const auto expect_unavoidable = [&](auto is_closed) {
    for (const int route : {0, 1}) {
      models::Links one{job.links.graph, job.links.directed, job.links.weight};
      if (route == 1 && !job.links.weight2.empty()) one.weight = job.links.weight2;
      one.routes = 1;
      one.zones = job.links.zones;
      for (int e = 0; e < length(one.weight); ++e) one.weight[e] = is_closed(e) ? infinity : one.weight[e];
      EXPECT_FALSE(is_solvable(models::routes(one, route == 0 ? Edge{0, 5} : job.second)));
    }
  };
  const auto& edges = job.links.graph.edges;
  if (hearing.says("every route uses the links? (\\d)-.(\\d)")) {
    const Edge link{hearing.number(1), hearing.number(2)};
    expect_unavoidable([&](int e) { return edges[e] == link; });
    if (hearing.says("which is a bridge")) {
      models::Links plain{.graph = job.links.graph, .routes = 2};
      EXPECT_FALSE(is_solvable(models::routes(plain, link)));
    }
  }
  if (hearing.says("every route uses [^;]*the nodes? (\\d)"))
    expect_unavoidable([&](int e) { return edges[e].from == hearing.number(1) || edges[e].to == hearing.number(1); });
  if (hearing.says("every route uses [^;]*the risk groups? (\\d)"))
    expect_unavoidable(
        [&](int e) { return std::ranges::count(job.links.risks[e], std::to_string(hearing.number(1))) > 0; });
}

TEST(Advice, OnRoutesBlamesOnlyWhatIsToBlameAndItsFlagsHelp) {
  Hearing hearing;
  for_seeds(800, [&](Draw& draw) {
    const RouteJob job = drawn_route_job(draw);
    if (is_solvable(job.input())) return;
    hearing.listen_to(job.input());
    SCOPED_TRACE(hearing.why());
    RouteJob claimed = job;
    if (hearing.says("no route at all")) {
      claimed.links.caps.clear();
      EXPECT_FALSE(claimed.has_a_route());
    } else if (hearing.says("no route from .* has (delay|loss) within")) {
      std::erase_if(claimed.links.caps, [&](const auto& cap) { return !hearing.says("has " + cap.name); });
      EXPECT_FALSE(claimed.has_a_route());
    } else if (hearing.says("all the caps at once")) {
      EXPECT_FALSE(claimed.has_a_route());
      claimed.links.caps.clear();
      EXPECT_TRUE(claimed.has_a_route());
    } else {
      if (!hearing.says("are no \\d (node-)?disjoint")) claimed.links.share_cost.assign(job.links.weight.size(), 0);
      if (!hearing.says("node-disjoint")) claimed.links.node_cost = 0;
      if (!hearing.says("without a common risk group")) claimed.links.risks.clear();
      if (!hearing.says("within the caps")) claimed.links.caps.clear();
      EXPECT_FALSE(is_solvable(claimed.input()));
      RouteJob advised = job;
      if (hearing.says("--share-cost")) advised.links.share_cost.assign(job.links.weight.size(), 7);
      if (hearing.says("--node-cost")) advised.links.node_cost = 7;
      if (hearing.says("--risk-cost")) advised.links.risk_cost = 7;
      EXPECT_TRUE(is_solvable(advised.input()));
      expect_true_bottlenecks(hearing, job);
    }
  });
  hearing.expect_each_heard();
}

TEST(Advice, DoesNotBlameNodesForDucts) {
  const std::string links = "from,to,km,ducts\nA,B,1,x\nB,D,1,\nA,C,1,\nC,D,1,x\n";
  for (const ReadOptions& ends : {ReadOptions{.from = "A", .to = "D"}, {.pairs = "p", .contents = {{"p", "A,D\n"}}}}) {
    ReadOptions options = ends;
    options.disjoint = "nodes";
    options.risk = "ducts";
    const Input input = read_text(links, options);
    const Result result = solve_input(input);
    for (const std::string& text : {result_text(input, result), result_json(input, result), result_csv(input, result)})
      EXPECT_THAT(text, AllOf(HasSubstr("no 2 routes without a common risk group"), Not(HasSubstr("-disjoint"))));
  }
}

TEST(Advice, OnTreesNamesEachCauseAndItsFlagHelps) {
  Hearing hearing;
  for_seeds(600, [&](Draw& draw) {
    const int count = draw.between(5, 9);
    models::Links links = drawn_links(draw, 5, count);
    if (draw.chance(0.4)) links.min_shared = draw.between(0, 5);
    if (draw.chance(0.4)) links.max_shared = links.min_shared.value_or(0) + draw.between(0, 1);
    if (is_solvable(models::trees(links))) return;
    hearing.listen_to(models::trees(links));
    SCOPED_TRACE(hearing.why());
    models::Links unlimited = links;
    unlimited.min_shared = unlimited.max_shared = {};
    models::Links priced = links;
    priced.share_cost.assign(count, 7);
    if (hearing.says("leave no spanning tree")) {
      unlimited.share_cost = priced.share_cost;
      EXPECT_FALSE(is_solvable(models::trees(unlimited)));
      return;
    }
    EXPECT_EQ(hearing.says("--share-cost"), is_solvable(models::trees(priced)));
    EXPECT_EQ(hearing.says("share at least"), !is_solvable(models::trees(unlimited)));
    if (!hearing.says("as some links may not be shared")) unlimited.share_cost = priced.share_cost;
    if (!hearing.says("between (\\d) and (\\d)")) return;
    for (int shared = 0; shared <= 5; ++shared) {
      unlimited.min_shared = unlimited.max_shared = shared;
      EXPECT_EQ(is_solvable(models::trees(unlimited)), shared >= hearing.number(1) && shared <= hearing.number(2));
    }
  });
  hearing.expect_each_heard();
}

TEST(Advice, OnASubmatrixBlamesItsGaps) {
  Hearing hearing;
  for_seeds(100, [&](Draw& draw) {
    Matrix cells = draw.matrix(4, 4);
    for (const int cell : draw.subset(16, 0.4)) cells(cell / 4, cell % 4) = std::nan("");
    models::Mining mining{.rows = {draw.between(1, 3), 3},
                          .columns = {draw.between(1, 4), {}},
                          .missing = models::Mining::Missing::forbid,
                          .blocks = draw.between(1, 2)};
    const Input input = models::mine({4, 4, cells}, mining);
    if (is_solvable(input)) return;
    hearing.listen_to(input);
    EXPECT_TRUE(hearing.says("covers a missing or forbidden cell"));
    mining.missing = models::Mining::Missing::zero;
    EXPECT_TRUE(is_solvable(models::mine({4, 4, cells}, mining)));
  });
  hearing.expect_each_heard();
}

TEST(Advice, OnConstraintsHoldsWhetherOrNotTheRunLookedForAConflict) {
  int drawn = 0;
  int blamed = 0;
  int blameless = 0;
  for_seeds(400, [&](Draw& draw) {
    ++drawn;
    Problem problem = draw.two_sided(all_kinds, all_kinds);
    draw.constrain(problem, 3);
    for (int r = 0; r < length(problem.constraints); ++r) problem.constraints[r].name = "rule" + std::to_string(r);
    const Result result = solve(problem, {.threads = 1, .find_conflict = draw.chance(0.5)});
    if (result.status != Status::infeasible) return;
    const std::string why = notes_on({problem}, result).back();
    std::erase_if(problem.constraints, [&](const Constraint& row) { return why.find(row.name) == std::string::npos; });
    EXPECT_FALSE(is_solvable({problem})) << why;
    ++(problem.constraints.empty() ? blameless : blamed);
    if (problem.constraints.empty()) return;
    problem.constraints.pop_back();
    EXPECT_TRUE(is_solvable({problem})) << why;
  });
  EXPECT_GT(blamed, drawn / 40);
  EXPECT_GT(blameless, 0);
}

TEST(Advice, NamesTheRowsOfAnLpFileThatBecameFamilies) {
  const Input input = read_text(
      "Minimize\n obj: a + b + c\nSubject To\n one: a + b + c = 1\n heavy: 2 a + 3 b + 4 c >= 5\nBinary\n a b "
      "c\nEnd\n");
  const Result result = solve_input(input);
  EXPECT_THAT(result_text(input, result), HasSubstr("cannot hold together: one; heavy"));
  EXPECT_THAT(result_json(input, result), HasSubstr(R"("conflict": ["one", "heavy"])"));
}

}  // namespace
}  // namespace copic::testing
