// QUBOs, networks and MIP models as other programs write them.
#include <gmock/gmock.h>

#include "io/results/model.hpp"
#include "io/text/source.hpp"
#include "support/files.hpp"

namespace copic::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

/// The result for people, or the error.
std::string outcome_of(const std::string& content, const ReadOptions& options = {}) {
  std::string text;
  const std::string error = error_of([&] {
    const Input input = read_text(content, options);
    const Result result = solve_input(input);
    text = result_text(input, result) + (input.model->name() == "lp" ? result_sol(input, result) : "");
  });
  return text.empty() ? error : text;
}

auto has_value(const std::string& value) { return ::testing::ContainsRegex("Objective +" + value + " "); }

TEST(ModelFiles, OneQuboInManySpellings) {
  // -2a - 3b + 4ab + 1.5
  for (const char* text :
       {"({('a', 'a'): -2, ('a', 'b'): np.float64(4.0), ('b', 'b'): -3}, 1.5)",
        "Q = defaultdict(<class 'int'>, {(0, 0): -2, (0, 1): 4,\n (1, 1): -3, (): 1.5})",
        R"j({"(0, 0)": -2, "(0, 1)": 4, "(1, 1)": -3, "()": 1.5})j",
        R"({"qubo": {"x[0,1],x[0,1]": -2, "x[0,1],\u00e9": 4, "é,é": -3}, "constant": 1.5})",
        R"({"name": "q", "offset": 1.5, "Q": [[-2, 1], [3, -3]], "labels": ["a", "b"]})",
        R"({"Q": {"a": {"a": -2, "b": 4}, "b": {"b": -3}}, "offset": 1.5})",
        R"({"linear": {"a": -2, "b": -3}, "quadratic": [["a", "b", 4]], "offset": 1.5, "vartype": "BINARY"})",
        R"({"cost_function": {"type": "pubo", "terms": [{"c": -2, "ids": [0]}, {"c": -3, "ids": [1]},
               {"c": 4, "ids": [0, 1]}, {"c": 1.5, "ids": []}]}})",
        R"({"type": "BinaryQuadraticModel", "variable_labels": [1, 0], "variable_type": "BINARY", "offset": 1.5,
               "linear_biases": [-2, -3], "quadratic_biases": [4], "quadratic_head": [0], "quadratic_tail": [1]})",
        R"({"variable_ids": [4, 9], "variable_domain": "spin", "scale": 0.5, "offset": 0, "linear_terms":
               [{"id": 9, "coeff": -1}], "quadratic_terms": [{"id_tail": 4, "id_head": 9, "coeff": 2}]})",
        "var1;var2;coefficient\ncat;;-2\ncat;cow;4\ncow;cow;-3\n;;1,5\n",
        ",u,v,bias,\n0,a,a,-2,\n1,a,b,4,\n2,b,b,-3,\n3,offset,,1.5,\n",
        "# offset: 1.5\ncat cat -2\ncat cow 4\ncow cow -3\n"})
    EXPECT_THAT(outcome_of(text, {.model = "qubo"}), has_value("-1.5")) << text;
  for (const char* text : {R"({"h": {"b": -0.5}, "J": {"a,b": 1}})", "({'a': 0, 'b': -0.5}, {('a', 'b'): 1}, 0.0)"}) {
    for (const char* model : {"", "ising"}) EXPECT_THAT(outcome_of(text, {.model = model}), has_value("-1.5")) << text;
  }
}

TEST(ModelFiles, WhatCopicDoesNotTakeIsNamed) {
  const std::vector<std::array<std::string, 3>> cases{
      {"{('a', 'b', 'c'): 1}", "qubo", "cubic"},
      {"u,v,w,bias\na,b,c,1\n", "qubo", "cubic"},
      {"Minimize\n [ 2 a * b * c ] / 2\nBinaries\n a b c\nEnd\n", "", "cubic"},
      {"{('a', 'b'): 1}", "", "--model ising"},
      {R"({"Q": [[1]], "penalty": 5})", "qubo", R"(the key "penalty")"},
      {R"({"J": [[0, 1], [1, 0]]})", "ising", "both triangles"},
      {R"({"Q": [[1]]})", "ising", "--model qubo"},
      {R"({"Q": [[0, 0, 5], [0, 1, 2], [1, 1, 3]]})", "qubo", "three terms"},
      {"{('a', 'b'): 1, ('a', 'a'", "qubo", "not closed"},
      {R"({"version": "2.1", "orders": []})", "", "JSON of no kind"},
      {R"([{"from": "a"}])", "routes", "JSON of no kind"},
      {"DIMODBQM\x02", "", "to_serializable"},
      {"@nodes\nlabel\n0\n", "", "LEMON"}};
  for (const auto& [text, model, cause] : cases)
    EXPECT_THAT(outcome_of(text, {.model = model}), HasSubstr(cause)) << text;
}

TEST(ModelFiles, XzIsUnpackedUnlessItIsCutShort) {
  const std::string packed = read_bytes(COPIC_ROOT "/tests/fuzz/corpus/packed/list.xz");
  EXPECT_THAT(outcome_of(packed), has_value("-3"));
  EXPECT_THAT(outcome_of(packed.substr(0, packed.size() - 9)), HasSubstr("cut short"));
}

TEST(ModelFiles, AVariableMayStandForAQuadraticObjective) {
  const auto model = [](const std::string& relation, const std::string& bound) {
    return "Maximize\n 3 a + 4 b + 5 c + 2 z\nSubject To\n at-most-2: a + b + c <= 2\n loose: a + b <= 7\n q: - z + [ "
           "-1.5 b * c + 0.5 a * c ] " +
           relation + " 1\nLazy Constraints 2\n a + c >= 0\nBounds\n" + bound + "\nBinaries\n a b c\nEnd\n";
  };
  EXPECT_THAT(outcome_of(model(">=", "z free")),
              AllOf(has_value("7"), HasSubstr("(1 of 3):\n  at-most-2: 2 (at most 2)\n"), Not(HasSubstr("loose")),
                    HasSubstr("# Objective value = 7\na 1\nb 0\nc 1\nz -0.5\n")));
  EXPECT_THAT(outcome_of(model("<=", "z free")), HasSubstr("line 6: the row is quadratic"));
  EXPECT_THAT(outcome_of(model(">=", "z >= 0")), HasSubstr("line 6: the row is quadratic"));
}

TEST(ModelFiles, AHyphenBelongsToANameThatIsDeclaredWithIt) {
  EXPECT_THAT(outcome_of("Maximize\n 3 open_New-York + 2 a-b\nSubject To\n open_New-York + a + Rgcap-1 = 2\nBounds\n "
                         "Rgcap-1 <= 1\nBinaries\n open_New-York a b\nEnd\n"),
              AllOf(has_value("5"), HasSubstr("open_New-York 1\na 1\nb 0\n")));
}

TEST(ModelFiles, FixedMpsMayHaveSpacesAndColumnsWithOnlyBounds) {
  EXPECT_THAT(
      outcome_of(
          "NAME\nROWS\n N  net gain\nCOLUMNS\n    site a    net gain            -3\n    b         net gain            "
          "-4\nBOUNDS\n"
          " BV bnd       site a\n BV bnd       b\n BV bnd       spare\nQUADOBJ\n    site a    b                    1\n"
          "    b         site a               1\nENDATA\n"),
      AllOf(has_value("-5"), HasSubstr("site a 1"), HasSubstr("only bounds")));
}

std::string geojson(const std::vector<std::array<std::string, 2>>& features) {
  std::string text;
  for (const auto& [properties, coordinates] : features) {
    text += (text.empty() ? "" : ",\n") + (R"({"type": "Feature", "properties": {)" + properties) +
            R"(}, "geometry": {"type": ")";
    text += (coordinates.starts_with("[") ? "LineString" : "Point") + (R"(", "coordinates": [)" + coordinates) + "]}}";
  }
  return R"({"type": "FeatureCollection", "features": [)" + text + "]}";
}

TEST(ModelFiles, GeojsonLinesMeetAtTheirEndsOrAtNamedNodes) {
  const ReadOptions one{.from = "a", .to = "c", .routes = 1};
  const auto drawn = [&](const std::string& second) {
    return outcome_of(geojson({{R"("name": "a")", "1000, 0"},
                               {R"("name": "c")", "1006, 0"},
                               {"", "[1000, 0], [1003, 4], [1003, 0]"},
                               {"", second}}),
                      one);
  };
  EXPECT_THAT(drawn("[1006, 0], [1003, 0]"), has_value("12"));
  EXPECT_THAT(drawn("[1006, 0], [1003, 4]"), HasSubstr("split the lines"));
  EXPECT_THAT(drawn("[1006, 0], [1003.00001, 0]"), HasSubstr("nearly meet"));
  EXPECT_THAT(outcome_of(geojson({{R"("from_id": 7, "to_id": "b", "km": 2, "x": NaN)", "[0, 0], [1, 1]"},
                                  {R"("start": {"id": "b"}, "end": {"id": 9, "name": "c"}, "km": 3)", "[5, 5], [2, 2]"},
                                  {R"("id": 7, "name": "a")", "0, 0"}}),
                         one),
              has_value("5"));
}

TEST(ModelFiles, GnpyFibresInBothDirectionsAreOneLink) {
  const std::string network = read_bytes(COPIC_ROOT "/tests/fuzz/corpus/gnpy/two-sites.json");
  EXPECT_THAT(outcome_of(network, {.from = "A", .to = "B", .routes = 1}), has_value("30"));
  EXPECT_THAT(outcome_of(network, {.from = "B", .to = "A", .routes = 1}), has_value("31"));
  EXPECT_THAT(outcome_of(network, {.from = "A", .to = "B", .from2 = "B", .to2 = "A"}), HasSubstr("No solution"));
  const std::string sheet = "Node A,Node Z,Distance (km),Distance (km)\na,b,5,\nb,c,7,9\n";
  EXPECT_THAT(outcome_of(sheet, {.from = "a", .to = "c", .routes = 1}), has_value("12"));
  EXPECT_THAT(outcome_of(sheet, {.from = "c", .to = "a", .routes = 1}), has_value("14"));
}

TEST(ModelFiles, SmallOdditiesOfTablesAndGraphs) {
  EXPECT_THAT(outcome_of(",x,y\np,True,False\nq,True,True\n", {.model = "submatrix"}), has_value("3"));
  EXPECT_THAT(outcome_of("1 2 3\n7 7 7\n60 20 40\n", {.rows = 3, .columns = 1, .standardize = true}), has_value("1"));
  EXPECT_THAT(outcome_of("ducts,from,to,km\nx,b,c,2\n,a,b,1\n", {.from = "a", .to = "c", .routes = 1}), has_value("3"));
  EXPECT_THAT(outcome_of("<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 3\n<FIRST THRU NODE> 30\n~ init_node term_node "
                         "length\n10 20 2;\n20 30 3;\n10 30 9;\n",
                         {.from = "10", .to = "30", .routes = 1}),
              has_value("9"));
  EXPECT_THAT(
      outcome_of(
          R"(<graphml><graph><node id="g"><graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></node>
                            <node id="c"/><edge source="b" target="c"/></graph></graphml>)",
          {.model = "max-cut"}),
      AllOf(has_value("2"), HasSubstr("3 nodes")));
}

}  // namespace
}  // namespace copic::testing
