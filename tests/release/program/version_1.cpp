// A program written against the first release, with each of its public names, fields and arguments. It is built
// against the installed library. It may be added to, and never changed.
#include <algorithm>
#include <atomic>
#include <copic/copic.hpp>
#include <iostream>

namespace {

using namespace copic;

int failures = 0;

void expect(bool holds, int line = __builtin_LINE()) {
  if (!holds) std::cerr << "line " << line << " fails\n", ++failures;
}

bool has(const std::string& text, const char* part) { return text.find(part) != std::string::npos; }

const Graph triangle{.nodes = 3, .edges = {Edge{.from = 0, .to = 1}, {1, 2}, {0, 2}}, .names = {"a", "b", "c"}};

void families() {
  const auto cheapest = [](std::span<const double>, std::span<const Fix> fix) {
    const bool allowed = fix[0] != Fix::out && fix[1] != Fix::in && (fix[2] == Fix::open || fix[2] == Fix::out);
    return allowed ? OracleAnswer{.member = Member{0}, .bound = std::nullopt} : OracleAnswer{};
  };
  const auto is_first = [](std::span<const int> x) { return x.size() == 1 && x[0] == 0; };
  struct Case {
    Family family;
    const char* name;
    double optimum;
  };
  const std::vector<Case> cases{
      {Free{.size = 3}, "free", 0},
      {Uniform{.size = 3, .k = 2}, "uniform", 3},
      {Partition{.block = {0, 0, 1}, .lower = {0, 1}, .upper = {2, 1}, .k = 2}, "partition", 5},
      {Partition{{0, 0, 1}, {1, 0}}, "partition", 1},
      {SpanningTree{.graph = triangle}, "spanning_tree", 3},
      {LinearMatroid{.matrix = {{1, 3, 0}, {1, 1, 1}}, .modulus = 2}, "linear_matroid", 5},
      {Assignment{.rows = 1, .columns = 3, .row_names = {"r"}, .column_names = {"u", "v", "w"}}, "assignment", 1},
      {Matching{.graph = triangle}, "matching", 1},
      {Path{.graph = triangle, .source = 0, .target = 2, .directed = true}, "path", 3},
      {Cut{.graph = triangle, .source = 0, .target = 2, .directed = false}, "cut", 5},
      {SetCover{.items = 2, .sets = {{0}, {1}, {0, 1}}}, "set_cover", 3},
      {Tour{.graph = triangle, .directed = false}, "tour", 7},
      {Explicit{.size = 3, .sets = {{2}, {1, 2}}}, "explicit", 4},
      {Custom{.size = 3, .minimize = cheapest, .contains = is_first}, "custom", 1},
      {Matroid{.size = 3, .independent = [](std::span<const int> x) { return x.size() <= 2; }}, "matroid", 3}};
  for (const auto& [family, name, optimum] : cases) {
    expect(element_count(family) == 3 && family_name(family) == name);
    expect(solve({{family, {1, 2, 4}}}).objective == optimum);
  }
  expect(graph_of(cases[4].family)->edges[1] == Edge{1, 2} && graph_of(cases[0].family) == nullptr);
}

Problem small_problem() {
  return {.x = Side{.family = Free{2}, .cost = {1, -1}, .labels = {"p", "q"}, .include = {0}, .exclude = {}},
          .y = Side{Free{2}, {0, 0}, {}, {}, {1}},
          .interaction = Matrix{{3, 9}, {4, -infinity}},
          .offset = 10,
          .sense = Sense::maximize,
          .name = "small"};
}

void problems() {
  Matrix matrix = Matrix::zeros(2, 3);
  matrix(1, 2) = 5;
  matrix.row(0)[1] = 4;
  const Matrix flipped = matrix.transposed();
  expect(flipped.rows() == 3 && flipped.columns() == 2 && flipped(2, 1) == 5 && flipped.row(1)[0] == 4);
  expect(Matrix::from_values(1, 2, {7, 8}).values()[1] == 8 && Matrix().rows() == 0);
  for (const Interaction& q : std::vector<Interaction>{
           Sparse{.entries = {Entry{.row = 0, .column = 0, .value = -6}}}, Matrix{{-6}}, Diagonal{.values = {-6}},
           Factors{.left = {{2}}, .right = {{-3}}}, Kronecker{.left = {{2}}, .right = {{-3}}}}) {
    expect(solve({{Free{1}}, Side{Free{1}}, q, 1, Sense::minimize, "one"}).objective == -5);
  }
  validate(small_problem());
  try {
    validate({{Uniform{1, 2}}});
    expect(false);
  } catch (const std::invalid_argument& error) {
    expect(dynamic_cast<const InputError*>(&error) != nullptr);
  }
}

void solving(const std::string& folder) {
  const Problem problem = small_problem();
  const std::atomic<bool> interrupt = false;
  const Options options{.method = "auto",
                        .time_limit = 60,
                        .work_limit = 1'000'000,
                        .gap = 0,
                        .threads = 1,
                        .seed = 7,
                        .start = Solution{.x = {0}, .y = {}},
                        .on_progress = [](const Progress& now) { return now.seconds >= 0; },
                        .interrupt = &interrupt};
  const Result result = solve(problem, options);
  expect(result.status == Status::optimal && !result.stopped_by && result.objective == 17 && result.bound == 17);
  expect(result.gap == 0 && Solution{result.x, result.y} == Solution{{0, 1}, {0}});
  expect(!result.method.empty() && !result.reason.empty() && result.seconds >= 0 && result.work >= 0);
  expect(result.history.front().found_by == "start" && result.history.back().objective == result.history.back().bound);
  expect(solve(problem, {}, Checkpoint{.path = folder + "/checkpoint", .interval = 5}).objective == 17);
  const Verdict verdict = check(problem, {result.x, result.y}, 16);
  expect(verdict.objective == 17 && !verdict.fault.empty() && check(problem, {result.x, result.y}).fault.empty());
  expect(relative_gap(10, 8) == 0.2);
  std::string names;
  for (const Status status : {Status::optimal, Status::feasible, Status::infeasible, Status::unknown})
    names += to_string(status) + " ";
  for (const Limit limit : {Limit::time_limit, Limit::work_limit, Limit::gap, Limit::memory_limit, Limit::interrupt})
    names += to_string(limit) + " ";
  expect(names == "optimal feasible infeasible unknown time_limit work_limit gap memory_limit interrupt ");
  const auto methods = method_names();
  for (const char* name : {"auto", "diagonal-free", "diagonal-paths", "diagonal-uniform-path", "diagonal-partition",
                           "diagonal-matroid", "band", "linear", "min-cut", "enumerate", "rank-free", "rank-parametric",
                           "branch-and-bound", "fptas", "local-search"})
    expect(std::find(methods.begin(), methods.end(), name) != methods.end());
}

void analysis() {
  const Input input{
      .problem = {{Uniform{2, 1}}, Side{Uniform{2, 1}}, Matrix{{1, 0}, {0, 1}}}, .model = {}, .notes = {}};
  const Analysis found = analyze(input.problem);
  expect(found.rank == 2 && found.effective_rank == 1 && found.diagonal && found.bandwidth == 0);
  expect(found.sign == "nonnegative" && found.linearizable == false && !found.linearization && found.witness);
  expect(!found.method.empty() && !found.reason.empty() && found.complexity_class == "polynomial");
  expect(has(found.complexity, "polynomial") && has(analysis_json(found), "\"effective_rank\": 1"));
  expect(has(analysis_text(input, found), "polynomial"));
  const std::vector<Region> regions = parametric_regions({Uniform{2, 1}, {0, 0}}, Matrix{{1, -1}}, {-1}, {1});
  expect(regions.size() == 2 && regions[0].member.size() == 1 && regions[0].vertices.size() == 2);
}

void files(const std::string& folder) {
  const Input input = parse_input(problem_json(small_problem()));
  const Result result = solve(input.problem);
  require_writable(folder + "/result.json");
  write_file(folder + "/result.json", result_json(input, result));
  const Claim claim = read_solution(folder + "/result.json", input);
  expect(claim.solution.x == result.x && claim.objective == 17 && !input.model && input.notes.empty());
  expect(has(result_text(input, result), "17") && has(result_html(input, result), "<html"));
  expect(!has(result_html(input, result, false), "<html"));
  expect(has(problem_lp(input.problem), "Maximize") && has(problem_mps(input.problem), "COLUMNS"));
  expect(has(verdict_json({.objective = 1, .fault = ""}), "\"valid\": true") && has(verdict_text({1, "no"}), "failed"));

  write_file(folder + "/table.csv", "name;u;v\nr;1,5;-2\ns;3;4\n");
  const ReadOptions table{.model = "submatrix",
                          .header = true,
                          .row_names = true,
                          .decimal = ',',
                          .sense = Sense::minimize,
                          .rows = 1,
                          .columns = 2};
  expect(solve(read_input(folder + "/table.csv", table).problem).objective == -0.5);
  const ReadOptions pair{.model = "bap", .second = "other", .second_content = "4 3\n2 1\n"};
  expect(solve(parse_input("1 2\n3 4\n", pair, "first").problem).objective == 0);
  const ReadOptions routes{.model = "routes",
                           .from = "a",
                           .to = "c",
                           .from2 = "a",
                           .to2 = "b",
                           .weight = "km",
                           .weight2 = "min",
                           .share_cost = "1",
                           .directed = false};
  expect(solve(parse_input("from,to,km,min\na,b,1,5\nb,c,1,5\na,c,9,5\n", routes).problem).objective == 8);
  expect(model_names().size() >= 10);
}

void named_problems() {
  const Table table{
      .rows = 2, .columns = 2, .values = Matrix{{1, 1}, {1, -1}}, .row_names = {"r", "s"}, .column_names = {"r", "s"}};
  const auto optimum = [](const Input& input) { return solve(input.problem).objective; };
  expect(optimum(models::qap(table, table)) == 0);
  expect(optimum(models::bell(table)) == 2 && optimum(models::bell(table, {2}, {1, 1})) == 2);
  expect(optimum(models::qubo(table)) == -1 && optimum(models::qubo(table, Sense::maximize)) == 2);
  expect(optimum(models::qmst(triangle, {1, 2, 4}, Table{3, 3, Sparse{{{0, 1, 9}}}})) == 5);
  expect(optimum(models::submatrix(table)) == 2 && optimum(models::submatrix(table, 2, 1, Sense::minimize)) == 0);
  expect(optimum(models::cut_norm(table)) == 2 && optimum(models::bap(table, table)) == 0);
  expect(optimum(models::three_index(2, {1, 2, 3, 4, 5, 6, 7, 0})) == 1);
  const Positions positions{std::array{0.0, 0.0}, std::array{1.0, 0.0}, std::nullopt};
  const models::Links links{.graph = triangle,
                            .directed = false,
                            .weight = {1, 2, 4},
                            .weight2 = {1, 1, 1},
                            .share_cost = {5, 5, 5},
                            .positions = positions};
  expect(optimum(models::routes(links, {0, 2})) == 4 && optimum(models::routes(links, {0, 2}, Edge{0, 1})) == 5);
  expect(optimum(models::trees(links)) == 10);
  expect(element_count(random_problem("free").x.family) > 0 && generator_names().size() >= 28);
  expect(solve(random_problem("rank-free", {9, 8}, 3, 2)).objective == -5127);
}

}  // namespace

/// The argument is a folder to write in.
int main(int /*argc*/, char** argv) {
  families();
  problems();
  solving(argv[1]);
  analysis();
  files(argv[1]);
  named_problems();
  return failures;
}
