// A program written against the second release, with each public name, field and argument that it added. It is built
// against the installed library. It may be added to, and never changed.
#include <cmath>
#include <copic/copic.hpp>
#include <iostream>

namespace {

using namespace copic;
using Texts = std::vector<std::string>;
using Numbers = std::vector<double>;

int failures = 0;

void expect(bool holds, int line = __builtin_LINE()) {
  if (holds) return;
  std::cerr << "line " << line << " fails\n";
  ++failures;
}

bool has(const std::string& text, const char* part) { return text.find(part) != std::string::npos; }

Table table(Matrix values, Texts rows = {}, Texts columns = {}) {
  return {values.rows(), values.columns(), values, std::move(rows), std::move(columns)};
}

std::optional<double> optimum(const Input& input) {
  const Result result = solve_input(input);
  return result.status == Status::optimal ? result.objective : std::nullopt;
}

std::optional<double> optimum(const std::string& content, const ReadOptions& options) {
  return optimum(parse_input(content, options));
}

void products() {
  const Product product{
      .parts = {ProductPart{.family = Uniform{3, 1}, .include = {}, .exclude = {0}}, {Free{2}, {1}, {}}}};
  const Family family = product;
  expect(family.index() == 14 && element_count(family) == 5 && family_name(family) == "product");
  const Result result = solve({{family, {1, 2, 4, 8, 16}}});
  expect(result.objective == 18 && result.x == Member{1, 4});
}

void constraints() {
  const Constraint budget{.name = "budget",
                          .x = Weights{.values = {1, 1}, .elements = {}},
                          .y = {{2}, {1}},
                          .shared = {{1, 0}},
                          .min = 1,
                          .max = 3};
  Problem problem{{Free{2}, {-1, -2}}, Side{Free{2}, {-4, -8}}, Sparse{}, 0, Sense::minimize, "rows", {budget}};
  const Result result = solve(problem);
  expect(result.objective == -14 && constraint_sums(problem, {result.x, result.y}) == Numbers{3});
  expect(optimum(problem_json(problem), {}) == -14);
  problem.constraints.push_back({"idle", {{1, 1}}, {}, {}, -infinity, 5});
  problem.constraints.push_back({.name = "both", .x = {{1, 1}}, .y = {{1, 1}}, .min = 4});
  expect(solve(problem).status == Status::infeasible && solve(problem).conflict == std::vector{0, 2});
  expect(solve(problem, {.find_conflict = false}).status == Status::infeasible);
}

void rankings(const std::string& folder) {
  const Problem problem{{Free{2}, {-1, -2}}};
  const Result result = solve(problem, {.start = Solution{{0}, {0}}, .solutions = 3});
  expect(result.solutions.size() == 3 && result.start_objective == -1);
  const auto& [objective, x, y] = result.solutions[1];
  const Ranked second{.objective = objective, .x = x, .y = y};
  expect(second.objective == -2 && second.x == Member{1} && second.y == Member{1});
  const auto by_size = [](const Solution& solution) { return Solution{{static_cast<int>(solution.x.size())}}; };
  const Result sizes = solve(problem, {.solutions = 4, .identity = by_size});
  expect(sizes.solutions.size() == 3 && sizes.solutions[2].objective == 0);
  for (int run = 0; run < 2; ++run) {
    const Result saved = solve_input(Input{problem}, {.solutions = 2}, Checkpoint{folder + "/ranked.checkpoint"});
    expect(saved.solutions.size() == 2 && saved.objective == -3);
  }
}

void layouts() {
  models::Layout layout{.flow = table({{0, 2}, {0, 0}}, {"saw", "drill"}, {"saw", "drill"}),
                        .distance = table({{0, 1, 5}, {1, 0, 3}, {5, 3, 0}}, {"A", "B", "C"}, {"A", "B", "C"}),
                        .costs = table({{0, 0, 0}, {0, 0, 7}}),
                        .pins = {{0, 0}},
                        .bars = {{1, 1}},
                        .sense = Sense::minimize,
                        .positions = {std::array{0.0, 0.0}, std::array{1.0, 0.0}, std::array{4.0, 0.0}}};
  const Input input = models::layout(layout);
  const Result result = solve_input(input);
  expect(result.objective == 17);
  expect(has(result_csv(input, result), "drill,C") && has(result_csv(input, result, '\t'), "saw\tA"));
  expect(optimum(models::layout({layout.flow, layout.distance, {}, {}, {}, Sense::maximize, {}})) == 10);
}

void inequalities() {
  expect(optimum(models::bell_marginals(table({{0, 0, 0}, {1, 1, 1}, {0, 1, -1}}))) == 3);
  const Table ch = table({{0, -1, 0}, {-1, 1, 1}, {0, 1, -1}});
  expect(optimum(models::bell_collins_gisin(ch)) == 0);
  expect(optimum(models::bell_collins_gisin(ch, {3, 3})) == 0);
  const Numbers chsh{1, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1, 0};
  expect(optimum(models::bell_game({2, 2, 2, 2}, chsh)) == 3);
  expect(optimum(models::bell_game({2, 2, 2, 2}, chsh, Matrix{{0.25, 0.25}, {0.25, 0.25}})) == 0.75);
}

void mining() {
  using models::Mining;
  const Table holed = table({{5, std::nan("")}, {2, 8}});
  const Mining all{.rows = Mining::Range{.least = 1, .most = 2},
                   .columns = {2, {}},
                   .subtract = 1,
                   .centre = Mining::Centre::none,
                   .missing = Mining::Missing::forbid,
                   .blocks = 1,
                   .sense = Sense::maximize};
  expect(optimum(models::mine(holed, all)) == 8);
  expect(optimum(models::mine(holed, {{}, {}, 0, Mining::Centre::mean, Mining::Missing::zero})) == 3);
  expect(optimum(models::mine(holed, {{}, {}, 0, Mining::Centre::median, Mining::Missing::zero, 1, Sense::minimize})) ==
         -3);
  const Result blocks =
      solve_input(models::mine(table({{5, -9}, {-9, 3}}), {.missing = Mining::Missing::refuse, .blocks = 2}));
  expect(blocks.objective == 8 && blocks.steps.size() == 2 && blocks.steps[1].objective == 3);
}

void networks() {
  using models::Links;
  const Graph square{4, {{0, 1}, {1, 3}, {0, 2}, {2, 3}, {0, 3}}, {"a", "b", "c", "d"}};
  const Links plain{.graph = square, .weight = {1, 1, 2, 2, 9}};
  const Links all{.graph = square,
                  .weight = plain.weight,
                  .routes = 3,
                  .node_cost = infinity,
                  .risks = {{"duct"}, {}, {"duct"}, {}, {}},
                  .risk_cost = 100,
                  .caps = {Links::Cap{.name = "delay", .use = {1, 1, 1, 1, 1}, .limit = 2}},
                  .zones = 0,
                  .min_shared = {},
                  .max_shared = {}};
  expect(optimum(models::routes(all, {0, 3})) == 115);
  expect(optimum(models::routes({square, false, plain.weight, {}, {}, {}, 2, 0, {}, infinity, {}, 2}, {0, 3})) == 13);
  const Input three = models::routes({.graph = square, .weight = plain.weight, .routes = 3}, {0, 3});
  expect(check(three.problem, {{0, 1, 7, 8, 14}}).objective == 15);
  expect(std::get<Sparse>(three.problem.interaction).entries.size() == 15);
  expect(solve_input(models::route_pairs(plain)).steps.size() == 6);
  const Result listed = solve_input(models::route_pairs(plain, {{0, 3}}));
  expect(listed.status == Status::optimal && listed.steps.size() == 1 && listed.steps[0].objective == 6);
  expect(optimum(models::trees({.graph = square, .weight = plain.weight, .min_shared = 3})) == 8);
  expect(optimum(models::trees({.graph = square, .weight = plain.weight, .max_shared = 1})) == 16);
  expect(optimum(models::max_cut(plain)) == 12);
  expect(optimum(models::ising(plain)) == -9);
  expect(optimum(models::subgraph(plain, 3)) == 13 && optimum(models::subgraph(plain, 3, Sense::minimize)) == 3);
}

void readings() {
  expect(optimum("1 2\n3 4\n", {.model = "submatrix", .format = "table", .comments = true}) == 10);
  expect(optimum("a,7,2\nb,8,4\n", {.model = "submatrix", .header = false, .name_columns = 2}) == 6);
  expect(optimum("2\n2 1\n1 1 3\n2 1\n2 2 5\n", {.model = "qubo", .format = "or-library", .problem = 2}) == 5);
  expect(optimum("0 4 99\n4 0 3\n99 3 0\n", {.model = "max-cut", .format = "graph-table", .no_link = "99"}) == 7);
  for (const bool merge : {true, false})
    expect(optimum("p,q,w\na,b,2\nb,a,2\n", {.model = "max-cut", .ends = "p,q", .merge = merge}) == (merge ? 2 : 4));
  try {
    parse_input("1 2\n3 4\n", {.model = "submatrix", .sheet = "2"});
    expect(false);
  } catch (const InputError& error) {
    expect(has(error.what(), "--sheet"));
  }
}

void model_flags() {
  const std::string links = "from,to,km,delay,ducts\na,b,1,1,x\nb,d,1,1,\na,c,2,1,x\nc,d,2,1,\na,d,9,1,\n";
  expect(optimum(links, {.from = "a",
                         .to = "d",
                         .weight = "km",
                         .routes = 3,
                         .disjoint = "nodes",
                         .risk = "ducts",
                         .risk_cost = "100",
                         .caps = Texts{"delay=2"}}) == 115);
  expect(optimum(links, {.from = "a", .to = "d", .weight = "km", .share_cost = "0", .node_cost = "1"}) == 5);
  expect(solve_input(parse_input(links, {.weight = "km", .pairs = "all"})).steps.size() == 6);
  expect(optimum(links, {.model = "trees", .weight = "km", .min_shared = 1, .max_shared = 1}) == 16);
  expect(optimum(links, {.model = "subgraph", .weight = "km", .size = 3}) == 13);
  expect(optimum(",saw,drill\nsaw,0,2\ndrill,0,0\n",
                 {.model = "qap",
                  .second = "metres.csv",
                  .pins = Texts{"saw=A"},
                  .bars = Texts{"drill=B"},
                  .costs = "costs.csv",
                  .coordinates = "places.csv",
                  .contents = {{"metres.csv", ",A,B,C\nA,0,1,5\nB,1,0,3\nC,5,3,0\n"},
                               {"costs.csv", ",A,B,C\nsaw,0,0,0\ndrill,0,0,7\n"},
                               {"places.csv", "place,x,y\nA,0,0\nB,1,0\nC,4,0\n"}}}) == 17);
  expect(optimum("5,NA\n2,8\n", {.model = "submatrix",
                                 .header = false,
                                 .row_range = "1:2",
                                 .column_range = "2:",
                                 .subtract = "1",
                                 .missing = "forbid",
                                 .blocks = 1}) == 8);
  expect(optimum("0 -1 0\n-1 1 1\n0 1 -1\n", {.model = "bell", .notation = "collins-gisin", .outcomes = "2,2"}) == 0);
  const std::string header = "{'descr': '|i1', 'fortran_order': False, 'shape': (2, 2, 2, 2), }\n";
  const std::string game = std::string("\x93NUMPY\1\0", 8) + static_cast<char>(header.size()) + '\0' + header +
                           std::string{1, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1, 0};
  expect(optimum(game, {.questions = "q.txt", .contents = {{"q.txt", "0.25 0.25\n0.25 0.25\n"}}}) == 0.75);
}

}  // namespace

int main(int /*argc*/, char** argv) {
  products();
  constraints();
  rankings(argv[1]);
  layouts();
  inequalities();
  mining();
  networks();
  readings();
  model_flags();
  return failures == 0 ? 0 : 1;
}
