#include <gmock/gmock.h>

#include "support/files.hpp"

namespace copic::testing {
namespace {

using ::testing::HasSubstr;

std::string with_x(const std::string& side) {
  return R"({"y": "same", "interaction": {"sparse": []}, "x": )" + side + "}";
}
std::string with_interaction(const std::string& form) {
  return R"({"x": {"family": "free", "size": 2}, "y": {"family": "free", "size": 2}, "interaction": )" + form + "}";
}

TEST(InstanceFile, NamesAndKeysInAnyOrder) {
  const Input input = read_text(R"({"interaction": {"diagonal": ["-inf", 1, 2.5]}, "sense": "max", "offset": 1,
      "y": {"size": 3, "k": 1, "family": "uniform", "labels": ["a", "b", "c"], "exclude": [2]},
      "x": {"edges": [["s", "t"], ["s", "m"], ["m", "t"]], "target": "t", "source": "s", "directed": true,
            "nodes": ["s", "m", "t"], "family": "path", "cost": [9, 3, 4]}})");
  const Result result = solve(input.problem);
  EXPECT_EQ(result.objective, 10);
  EXPECT_THAT(result_text(input, result), HasSubstr("x (path):\n  s→t\n\ny (uniform):\n  b\n"));
}

TEST(InstanceFile, IndependentSetsAndOrderingsAreAnsweredByNameAndWrittenAsVersion3) {
  const Input input = read_text(R"({"interaction": {"sparse": []},
      "x": {"family": "independent_set", "nodes": ["a", "b", "c"], "edges": [["a", "b"], ["c", "c"]], "cost": [-1, -2, -9]},
      "y": {"family": "ordering", "items": ["cut", "drill", "paint"], "cost": [2, -5, -4]}})");
  const Result result = solve(input.problem);
  EXPECT_EQ(result.objective, -11);
  EXPECT_THAT(result_text(input, result),
              HasSubstr("x (independent_set):\n  b\n\ny (ordering):\n  drill, cut, paint\n"));
  const std::string written = problem_json(input.problem);
  EXPECT_THAT(written, HasSubstr(R"("version": 3)"));
  EXPECT_EQ(problem_json(read_text(written).problem), written);
}

TEST(InstanceFile, EveryFaultNamesThePlaceAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"{\n\"x\": [1,\n]}", "line 3: malformed JSON: expected a value"},
      {"{\"x\": {\n", "line 2: malformed JSON: the file ends"},
      {"{\"x\": \"abc}", "a string is not closed"},
      {"{} {}", "more text after"},
      {"{\"x\": " + std::string(100'000, '['), "nesting is deeper"},
      {R"({"version": 4, "later": 1, "x": {}})", "version: this copic reads versions up to 3"},
      {R"({"ofset": 1, "x": {}})", R"(unknown key "ofset"; did you mean "offset"?)"},
      {R"({"offset": 1, "offset": 2})", "appears twice"},
      {"{}", R"(the key "x" is missing)"},
      {with_x(R"({"family": "tree"})"), "x.family: unknown family"},
      {with_x(R"({"famly": "free"})"), R"(did you mean "family"?)"},
      {with_x(R"({"family": "free", "size": 2, "costs": []})"), R"(x: unknown key "costs"; did you mean "cost"?)"},
      {with_x(R"({"family": "free", "size": 2, "cost": [1]})"), "x.cost: length 1, but there are 2 elements"},
      {with_x(R"({"family": "free", "size": 2, "cost": []})"), "x.cost: length 0"},
      {with_x(R"({"family": "free", "size": 2, "cost": [1, NaN]})"), "line 1: malformed JSON: NaN is not a cost"},
      {with_x(R"({"family": "free", "size": 2, "cost": [1, "nan"]})"), "x.cost[1]: NaN"},
      {with_x(R"({"family": "free", "size": 2, "cost": [1, Infinity]})"), R"(write Infinity as "inf")"},
      {with_x(R"({"family": "free", "size": 2, "cost": [1, "-inf"]})"), "x.cost[1]: \"-inf\" has no meaning"},
      {with_x(R"({"family": "free", "size": 2, "cost": [1, 1e999]})"), "too large"},
      {with_x(R"({"family": "free", "size": 2, "include": [2]})"), "x.include[0]: 2 is out of range"},
      {with_x(R"({"family": "free", "size": 1.5})"), "x.size: expected a whole number"},
      {with_x(R"({"family": "free", "size": 1000000000})"), "above the limit"},
      {with_x(R"({"family": "assignment", "rows": 100000, "columns": 100000})"), "above the limit"},
      {with_x(R"({"family": "uniform", "size": 2, "k": 3})"), "x.k: 3 is above the size"},
      {with_x(R"({"family": "partition", "block": [0, 0], "count": [3]})"), "x.count[0]: 3 is above"},
      {with_x(R"({"family": "partition", "block": [0, 1], "count": [1]})"), "x.block[1]: 1 is out of range"},
      {with_x(R"({"family": "partition", "block": [0, 0], "lower": [2], "upper": [1], "k": 1})"),
       "x.lower[0]: 2 is above upper"},
      {with_x(R"({"family": "partition", "block": [0, 0], "lower": [0], "upper": [1], "k": 2})"), "x.k: 2 is outside"},
      {with_x(R"({"family": "matching", "nodes": 2, "edges": [[0, 2]]})"), "x.edges[0]: 2 is out of range"},
      {with_x(R"({"family": "matching", "nodes": 2, "edges": [[0, 1, 5]]})"), "x.edges[0]: expected [from, to]"},
      {with_x(R"({"family": "matching", "nodes": ["ab", "ab"], "edges": []})"),
       "x.nodes[1]: the name \"ab\" appears twice"},
      {with_x(R"({"family": "matching", "nodes": ["ab"], "edges": [["ab", "ac"]]})"), "x.edges[0][1]: unknown node"},
      {with_x(R"({"family": "independent_set", "nodes": 2, "edges": [[0, 2]]})"), "x.edges[0]: 2 is out of range"},
      {with_x(R"({"family": "ordering", "items": ["ab", "ab"]})"), "x.items[1]: the name \"ab\" appears twice"},
      {with_x(R"({"family": "ordering", "items": -1})"), "x.items: -1 is negative"},
      {with_x(R"({"family": "ordering", "items": 100000})"), "x.items: 100000 items make 4999950000 pairs"},
      {with_x(R"({"family": "ordering", "items": 2}, "version": 2)"), "orderings need version 3"},
      {with_x(R"({"family": "tour", "nodes": 2, "edges": []})"), "3 or more"},
      {with_x(R"({"family": "cut", "nodes": 2, "edges": [], "source": 0})"), "x.target: missing"},
      {with_x(R"({"family": "linear_matroid", "matrix": [[1]], "modulus": 4})"), "4 is not a prime"},
      {with_interaction(R"({"dense": [[1, 2], [3]]})"), "interaction.dense[1]: length 1"},
      {with_interaction(R"({"dense": [[1, 2]]})"), "interaction.dense: has 1 rows"},
      {with_interaction(R"({"sparse": [[0, 2, 1]]})"), "interaction.sparse[0]: 2 is out of range"},
      {with_interaction(R"({"factors": {"left": [[1, "inf"]], "right": [[1, 1]]}})"),
       "factors.left[0][1]: must be finite"},
      {with_interaction(R"({"sparse": [], "diagonal": [1, 1]})"), "exactly one of"}};
  for (const auto& fault : cases) {
    const std::string message = error_of([&] { read_text(fault.first); });
    EXPECT_THAT(message, HasSubstr(fault.second));
    EXPECT_THAT(message, HasSubstr("/input: "));
  }
}

}  // namespace
}  // namespace copic::testing
