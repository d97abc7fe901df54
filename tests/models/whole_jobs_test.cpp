// The models joint and groups, and the rules of layouts and routes, against brute force and at their seams.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <map>

#include "io/results/model.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"
#include "tools/util.hpp"

namespace copic::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using Words = std::vector<std::string>;

constexpr int listed_best = 3;

/// `values` has that of each different answer.
void expect_best_of(const Input& input, std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isinf(value); });
  std::ranges::sort(values);
  if (input.problem.sense == Sense::maximize) std::ranges::reverse(values);
  values.resize(std::min(length(values), listed_best));
  const Result result = solve_input(input, {.threads = 1, .solutions = listed_best});
  EXPECT_EQ(result.status, values.empty() ? Status::infeasible : Status::optimal);
  std::vector<double> found;
  for (const Ranked& solution : result.solutions) found.push_back(solution.objective);
  EXPECT_THAT(found, ::testing::Pointwise(
                         ::testing::DoubleNear(1e-7 * std::max(1.0, std::abs(result.objective.value_or(0)))), values));
  EXPECT_THAT(result_html(input, result), HasSubstr(values.empty() ? "No solution" : "<svg"));
}

/// Each way to give each of `count` things one of so many choices.
std::vector<Member> all_maps(int count, int choices) {
  std::vector<Member> maps(static_cast<std::size_t>(std::pow(choices, count)));
  for (int code = 0; code < length(maps); ++code) {
    for (int k = 0, rest = code; k < count; ++k, rest /= choices) maps[code].push_back(rest % choices);
  }
  return maps;
}

std::string answer_to(const std::string& content, const ReadOptions& options) {
  std::string text;
  const std::string error = error_of([&] {
    const Input input = read_text(content, options);
    text = result_text(input, solve_input(input));
  });
  return text.empty() ? error : text;
}

struct JointCase {
  std::string kind;
  std::vector<Words> elements;
  std::vector<Member> members;
};

JointCase draw_joint_side(Draw& draw) {
  const Graph graph{4, {{0, 1}, {2, 1}, {2, 3}, {3, 0}, {0, 2}}};
  const std::vector<Words> links{{"a", "b"}, {"c", "b"}, {"c", "d"}, {"d", "a"}, {"a", "c"}};
  const std::vector<Words> jobs{{"dig", "P"}, {"lay", "R"}, {"dig", "Q"}, {"lay", "P"}};
  const std::vector<Words> names{{"u"}, {"v"}, {"w"}};
  return draw.pick<JointCase>({{"tree", links, members(Side{SpanningTree{graph}})},
                               {"matching", links, {{0, 2}, {1, 3}}},
                               {"tour", links, {{0, 1, 2, 3}}},
                               {"path", links, {{0, 1}, {2, 3}, {4}}},
                               {"assignment", jobs, {{0, 1}, {1, 2}, {2, 3}}},
                               {"one-each", jobs, {{0, 1}, {1, 2}, {2, 3}, {0, 3}}},
                               {"any", names, members(Side{Free{3}})},
                               {"2", names, {{0, 1}, {0, 2}, {1, 2}}},
                               {":1", names, {{}, {0}, {1}, {2}}}});
}

TEST(Joint, AnyTwoKindsMatchBruteForceAndTheTableAddsUp) {
  for_seeds(80, [](Draw& draw) {
    const JointCase x = draw_joint_side(draw);
    const JointCase y = draw_joint_side(draw);
    models::Joint joint{.x = {x.elements[0].size() == 1 ? Words{"p"} : Words{"p", "q"}, x.kind},
                        .y = {y.elements[0].size() == 1 ? Words{"r"} : Words{"r", "s"}, y.kind},
                        .missing = draw.pick<models::Missing>({models::Missing::zero, models::Missing::forbid}),
                        .sense = draw.pick<Sense>({Sense::minimize, Sense::maximize})};
    if (x.kind == "path" || y.kind == "path") {
      joint.from = "a";
      joint.to = "c";
    }
    const auto is_in = [](const Words& cells, const JointCase& side, const Member& member) {
      return cells.empty() || std::ranges::any_of(member, [&](int e) { return side.elements[e] == cells; });
    };
    for (const Words& second : y.elements) joint.rows.push_back({{}, second, 1.0 * draw.between(-9, 9)});
    for (const Words& first : x.elements) {
      joint.rows.push_back({first, {}, 1.0 * draw.between(-9, 9)});
      for (const Words& second : y.elements)
        joint.rows.push_back({first, second, draw.chance(0.1) ? std::nan("") : draw.between(-9, 9)});
    }
    std::vector<double> values;
    for (const Member& first : x.members) {
      for (const Member& second : y.members) {
        double& value = values.emplace_back();
        for (const models::Joint::Row& row : joint.rows) {
          if (!is_in(row.x, x, first) || !is_in(row.y, y, second)) continue;
          value += !std::isnan(row.value) ? row.value : joint.missing == models::Missing::zero ? 0 : infinity;
        }
      }
    }
    const Input input = models::joint(joint);
    expect_best_of(input, values);
    const Result result = solve_input(input, {.threads = 1});
    if (!result.objective) return;
    double sum = 0;
    for (const AnswerTable::Row& row : input.model->table(input.problem, {result.x, result.y}).rows)
      sum += std::get<double>(row[row.size() - 2]);
    EXPECT_EQ(sum, result.objective);
  });
}

TEST(Joint, ReadsASheetAsPeopleKeepItAndAsksAboutTheRest) {
  const ReadOptions options{.x = "Site", .x_is = "1", .y = "plan", .y_is = "1"};
  const std::string rows = "north;A;1,5 €\nnorth;B;4 €\nsouth;A;2 €\nsouth;B;3 €\n";
  const auto answer = [&](const std::string& more) {
    return answer_to("Offers\n\nsite;plan;price\n" + rows + more, options);
  };
  EXPECT_THAT(answer(";A;2 €\nTotal;;12,5 €\n"), AllOf(HasSubstr("total price is 3."), HasSubstr("south: 3")));
  EXPECT_THAT(answer("Total;;99 €\n"), HasSubstr("could be a total"));
  EXPECT_THAT(answer("east;A;1 €\n"), AllOf(HasSubstr(R"("east" with "B")"), HasSubstr("--missing")));
  EXPECT_THAT(answer("North;A;1 €\n"), HasSubstr("could be one name"));
  EXPECT_THAT(answer("süd;A;1 €\nsu\u0308d;B;1 €\n"), HasSubstr("could be one name"));
  EXPECT_THAT(answer("south;B;1 €\n"), AllOf(HasSubstr("line 8"), HasSubstr("line 7")));
  EXPECT_THAT(answer("n/a;B;1 €\n"), HasSubstr("could be a name"));
  EXPECT_THAT(answer_to("site;plan;price\n" + rows, {.x = "sight", .y = "plan"}), HasSubstr(R"(did you mean "site")"));
  ReadOptions path{.from = "a", .to = "b", .x = "from,to", .x_is = "path", .y = "k", .y_is = "1"};
  const std::string both_ways = "from,to,k,cost\na,b,z,5\nb,a,z,1\n";
  EXPECT_THAT(answer_to(both_ways, path), HasSubstr("--directed or --undirected"));
  path.directed = true;
  EXPECT_THAT(answer_to(both_ways, path), HasSubstr("is 5."));
}

TEST(Groups, SizesAndPairsMatchBruteForce) {
  for_seeds(80, [](Draw& draw) {
    const models::Links links{.graph = draw.connected_graph(6, 9), .weight = draw.vector(9)};
    models::Grouping rules{.count = draw.between(2, 3), .sense = draw.pick<Sense>({Sense::minimize, Sense::maximize})};
    if (draw.chance(0.7)) rules.size = {draw.between(0, 2), draw.between(3, 4)};
    if (draw.chance(0.6)) rules.together = {{draw.between(1, 2), 5}};
    for (int v = draw.between(1, 5); v < 5; ++v) rules.apart.push_back({draw.between(0, v - 1), v});
    std::vector<double> values;
    for (const Member& of : all_maps(6, rules.count)) {
      const auto is_inside = [&](Edge pair) { return of[pair.from] == of[pair.to]; };
      bool fits = std::ranges::all_of(rules.together, is_inside) && std::ranges::none_of(rules.apart, is_inside);
      for (int group = 0; group < rules.count; ++group) {
        const auto size = std::ranges::count(of, group);
        fits = fits && size >= rules.size.least.value_or(0) && size <= rules.size.most.value_or(6) &&
               (group == 0 || std::ranges::find(of, group - 1) <= std::ranges::find(of, group));
      }
      double value = fits ? 0 : infinity;
      for (int e = 0; e < 9; ++e) value += is_inside(links.graph.edges[e]) ? links.weight[e] : 0;
      values.push_back(value);
    }
    expect_best_of(models::groups(links, rules), values);
  });
}

TEST(Groups, RulesThatContradictEachOtherAreNamed) {
  const std::string graph = "from,to,w\nAda,Ben,1\nBen,\"Cox, Jr\",2\n\"Cox, Jr\",Dov,-1\n";
  const Words chain{"Ada,Ben", "Ben,Cox, Jr"};
  EXPECT_THAT(answer_to(graph, {.groups = 2, .apart = Words{"Cox, Jr,Ada"}, .together = chain}),
              HasSubstr("--apart Cox, Jr,Ada contradicts --together Ada,Ben and --together Ben,Cox, Jr"));
  EXPECT_THAT(answer_to(graph, {.size = 2, .groups = 2, .together = chain}), HasSubstr("--size 2 contradicts"));
  EXPECT_THAT(answer_to(graph, {.groups = 3, .size_range = "2:"}), HasSubstr("does not fit 4 nodes"));
  EXPECT_THAT(answer_to(graph, {.groups = 2, .apart = Words{"Ada,Dove"}}), HasSubstr(R"(did you mean "Dov")"));
  EXPECT_THAT(answer_to(graph, {.groups = 2, .apart = Words{"Ada,Ben", "Ben,Dov", "Ada,Dov"}}),
              HasSubstr("cannot all hold: --apart Ada,Ben"));
}

TEST(LayoutRules, MovesSpacingsAndCapacitiesMatchBruteForce) {
  for_seeds(80, [](Draw& draw) {
    const bool shares = draw.chance(0.5);
    const int places = shares ? 3 : draw.between(4, 5);
    const Matrix flow = Matrix::from_values(4, 4, draw.vector(16));
    const Matrix distance = Matrix::from_values(places, places, draw.vector(places * places, 1));
    models::Layout layout{.flow = {4, 4, flow}, .distance = {places, places, distance}};
    const auto some_distance = [&] { return distance(draw.between(0, places - 1), draw.between(0, places - 1)); };
    if (draw.chance(0.5)) layout.apart = {{{0, draw.between(1, 3)}, some_distance()}};
    if (draw.chance(0.5)) layout.together = {{{3, draw.between(0, 2)}, some_distance()}};
    if (draw.chance(0.3)) layout.pins = {{1, 2}};
    if (shares) layout.capacities = {3, 1.0 * draw.between(0, 5), 4};
    if (shares) layout.sizes = {1, 2, 1.0 * draw.between(0, 3), 1};
    layout.today = {2, 0, 1, shares ? 0 : 3};
    layout.max_moves = draw.between(1, 4);
    std::vector<double> values;
    for (const Member& at : all_maps(4, places)) {
      const auto distances = [&](const models::Layout::Spacing& rule) {
        return std::minmax(
            {distance(at[rule.items[0]], at[rule.items[1]]), distance(at[rule.items[1]], at[rule.items[0]])});
      };
      bool fits = layout.pins.empty() || at[1] == 2;
      for (const auto& rule : layout.apart) fits = fits && distances(rule).first >= rule.distance;
      for (const auto& rule : layout.together) fits = fits && distances(rule).second <= rule.distance;
      std::vector<double> room = shares ? layout.capacities : std::vector(places, 1.0);
      int moves = 0;
      double value = 0;
      for (int i = 0; i < 4; ++i) {
        room[at[i]] -= shares ? layout.sizes[i] : 1;
        moves += at[i] != layout.today[i];
        for (int j = 0; j < 4; ++j) value += flow(i, j) * distance(at[i], at[j]);
      }
      if (fits && moves <= layout.max_moves && std::ranges::min(room) >= 0) values.push_back(value);
    }
    expect_best_of(models::layout(layout), values);
  });
}

TEST(LayoutRules, ChartsAreReadAsPeopleWriteThem) {
  const std::string metres = ",A,B,C\nA,0,1,4\nB,1,0,3\nC,4,3,0\n";
  const std::string trips = ",saw,mill,pack\nsaw,0,5,0\nmill,0,0,2\npack,0,0,0\n";
  const auto layout = [](const std::string& flows, const std::string& distances, ReadOptions options = {}) {
    options.model = "qap";
    options.second = "second";
    options.second_content = distances;
    return answer_to(flows, options);
  };
  const auto is_best = HasSubstr("layout costs 11.");
  for (const char* flows : {"Trips a day\nFrom/To;saw;mill;pack\nsaw;x;5;–\nmill;;x;2\npack\n",
                            ",mill,pack\nsaw,5,0\nmill,0,2\n", "from,to,trips\nsaw,mill,3\nmill,pack,2\nsaw,mill,2\n",
                            "saw mill 5\nmill pack 2\n", ",SAW,Mill,pack,Remarks\nsaw,,5,,checked\nmill,,,2,\n",
                            ",saw,mill,pack,Total\nsaw,,5,,5\nmill,,,2,2\npack,,,,0\n"})
    EXPECT_THAT(layout(flows, metres), is_best) << flows;
  for (const char* distances :
       {",A,B,C\nA,0\nB,1,0\nC,4,3,0\n", ",A,B\nB,1,\nC,4,3\n", "from,to,m\nA,B,1\nC,A,4\nB,C,3\n"})
    EXPECT_THAT(layout(trips, distances), is_best) << distances;
  const std::string points = "bay,x,y\n7,0,0\n8,1,0\n9,2,2\n";
  EXPECT_THAT(layout(trips, points, {.metric = "manhattan"}), is_best);
  EXPECT_THAT(layout(trips, points), HasSubstr("--metric"));
  for (const char* letters : {",saw,mill,pack\nsaw,-,A/1,U\nmill,,-,i\npack,,,-\n", "saw,mill,A\nmill,pack,I\n"}) {
    EXPECT_THAT(layout(letters, metres, {.scale = "A=5,I=2,U=0"}), is_best);
    EXPECT_THAT(layout(letters, metres), HasSubstr("--scale"));
  }
  EXPECT_THAT(layout(",mill,sawn,pack\nsaw,5,,\nmill,,,2\npack,,,\n", metres), HasSubstr(R"(did you mean "saw")"));
  EXPECT_THAT(layout("start,mid,end\n0,5,0\n0,0,2\n0,0,0\n", metres), HasSubstr("--format table"));
  EXPECT_THAT(layout(trips, ",A,B,C\nA,0,1,\nB,,0,3\nC,,,0\n"), HasSubstr(R"(no distance between "A" and "C")"));
  EXPECT_THAT(layout(trips, ",A,B,C\nA,0,1,4\nB,0,3\nC,0\n"), HasSubstr("put a dash"));
  EXPECT_THAT(layout(",saw,mill,pack\nsaw,,5,?\nmill,,,2\npack,,,\n", metres), HasSubstr("a missing value"));
  EXPECT_THAT(layout(trips, metres, {.apart = Words{"saw,mill=4"}, .together = Words{"saw,mill=1"}}),
              HasSubstr("cannot hold together: --apart saw,mill=4; --together saw,mill=1."));
}

TEST(Detours, AvoidAndViaMatchBruteForce) {
  for_seeds(120, [](Draw& draw) {
    models::Links links{
        .graph = draw.connected_graph(6, 10), .directed = draw.chance(0.2), .weight = draw.vector(10, 1)};
    links.routes = draw.between(1, 3);
    links.share_cost.assign(10, draw.pick<double>({2, infinity}));
    links.node_cost = draw.pick<double>({0, 0, 1, infinity});
    links.via = draw.pick<Member>({{}, {1}, {2, 1}, {0, 3}});
    if (draw.chance(0.3)) links.avoid_nodes = {4};
    if (draw.chance(0.3)) links.avoid_links = {draw.between(0, 9)};
    const std::vector<Member> paths = members(Side{Path{links.graph, 0, 5, links.directed}});
    const auto passes = [&](const Member& path, int v) {
      return std::ranges::any_of(path,
                                 [&](int e) { return links.graph.edges[e].from == v || links.graph.edges[e].to == v; });
    };
    std::map<Member, double> answers;
    for (const Member& chosen : all_maps(links.routes, length(paths))) {
      double value = std::ranges::all_of(links.via, [&](int v) { return passes(paths[chosen[0]], v); }) ? 0 : infinity;
      for (int k = 0; k < links.routes; ++k) {
        const Member& path = paths[chosen[k]];
        for (const int v : links.avoid_nodes) value += passes(path, v) ? infinity : 0;
        for (const int e : path) value += std::ranges::count(links.avoid_links, e) > 0 ? infinity : links.weight[e];
        for (const int other : std::span(chosen).first(k)) {
          for (const int e : paths[other]) value += std::ranges::count(path, e) > 0 ? links.share_cost[e] : 0;
          for (int v = 1; v < 5; ++v) value += passes(path, v) && passes(paths[other], v) ? links.node_cost : 0;
        }
      }
      if (value < infinity) answers[sorted(chosen)] = value;
    }
    std::vector<double> values;
    values.reserve(answers.size());
    for (const auto& answer : answers) values.push_back(answer.second);
    expect_best_of(models::routes(links, {0, 5}), values);
  });
}

TEST(Detours, NamesAreCheckedAndACapThatCanBeMetIsGiven) {
  const std::string links = "from,to,km,delay,srlg\na,b,1,1,b\nb,d,1,1,\na,c,1,3,rail\nc,d,1,4,\na,d,9,5,\n";
  const auto routes = [&](ReadOptions options) {
    options.from = "a";
    options.to = "d";
    options.weight = "km";
    options.risk = "srlg";
    return answer_to(links, options);
  };
  EXPECT_THAT(routes({.avoid = Words{"rail"}}), HasSubstr("cost 11 in all"));
  EXPECT_THAT(routes({.avoid = Words{"b"}}), HasSubstr("write node:b or risk:b"));
  EXPECT_THAT(routes({.avoid = Words{"node:b"}}), HasSubstr("cost 11 in all"));
  EXPECT_THAT(routes({.avoid = Words{"a"}}), HasSubstr("is an end"));
  EXPECT_THAT(routes({.avoid = Words{"c"}, .via = Words{"c"}}), HasSubstr("--via c contradicts --avoid c"));
  EXPECT_THAT(routes({.avoid_links = Words{"b,c"}}), HasSubstr("no link between"));
  EXPECT_THAT(routes({.caps = Words{"delay=3"}}), HasSubstr("--cap delay=5 can be met, and no lower one"));
}

TEST(WholeJobs, ResultsCanBeCheckedConvertedResumedAndStartedFrom) {
  const std::string layout = fmt::format("{} --second {}", example("flows.csv"), example("distances.csv"));
  const std::string today = " --start " + example("today.csv");
  const std::vector<std::array<std::string, 3>> jobs{
      {example("quotes.csv"), " --x from,to --x-is tree --y task,contractor --y-is assignment --missing forbid",
       "r.json"},
      {example("guests.csv"), " --groups 3 --size 2:4 --apart Ada,Ben --together Cleo,Eve", "t.csv"},
      {example("fibre.csv"), " --from Ashby --to Hythe --weight km --via Dell --avoid Corve", "r.json"},
      {layout + today, " --max-moves 2 --apart store,lathe=16", ""}};
  for (const auto& [file, flags, start] : jobs) {
    const Scratch folder;
    const auto run = [&](const std::string& command) {
      const Outcome outcome = shell(fmt::format("cd {} && $copic {}", folder.path(""), command));
      EXPECT_EQ(outcome.exit_status, 0) << command << outcome.errors;
      return outcome.output;
    };
    const auto objective = [](const std::string& json) {
      return std::stod(json.substr(json.find("\"objective\"") + 12));
    };
    const double best = objective(run(fmt::format("solve {}{} --json -o r.json --checkpoint k", file, flags)));
    EXPECT_EQ(objective(run(fmt::format("solve {}{} --json -o t.csv --checkpoint k", file, flags))), best);
    EXPECT_EQ(objective(run("check " + file + " r.json --json")), best);
    run(fmt::format("convert {}{} -o i.json", file, flags));
    EXPECT_EQ(objective(run("solve i.json --json")), best);
    const std::string again = start.empty() ? fmt::format("check {}{} t.csv", file, flags)
                                            : fmt::format("solve {}{} --start {}", file, flags, start);
    EXPECT_THAT(run(again), HasSubstr(start.empty() ? "is feasible" : "nothing better than the start"));
  }
  EXPECT_THAT(shell("$copic solve " + layout + " --max-moves 2").errors, HasSubstr("needs --start"));
  EXPECT_THAT(shell("$copic solve " + layout + today + " --max-moves 2 --pin store=B2").output,
              AllOf(HasSubstr("store: from A1 to B2"), HasSubstr("the start breaks the pin store→B2")));
}

TEST(WholeJobs, TheTableOfAnInstanceAddsUpToTheObjective) {
  for (const char* name : {"backbone.json", "quadratic_tour.json"}) {
    Input input = read_input(example(name));
    input.problem.offset = 7;
    const Result result = solve_input(input);
    double sum = 0;
    for (const AnswerTable::Row& row : model_of(input).table(input.problem, {result.x, result.y}).rows)
      sum += std::get<double>(row.back());
    EXPECT_EQ(sum, result.objective);
  }
}

}  // namespace
}  // namespace copic::testing
