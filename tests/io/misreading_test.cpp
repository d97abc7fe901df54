// What a file says beside its numbers is followed, or asked about.
#include <gmock/gmock.h>

#include "io/mip/encoding.hpp"
#include "support/files.hpp"

namespace copic::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

double meant_value(const std::string& file, const ReadOptions& options = {}, const std::string& name = "input") {
  return solve_input(parse_input(file, options, name)).objective.value_or(-999);
}

std::string question_on(const std::string& file, const ReadOptions& options = {}, const std::string& name = "input") {
  return error_of([&] { parse_input(file, options, name); });
}

ReadOptions from_a_to_c(ReadOptions options = {}) {
  options.from = "a";
  options.to = "c";
  options.routes = options.routes.value_or(1);
  return options;
}

// The least is -3, and the largest 2.
constexpr const char* small_qubo = "-3 1\n1 2\n";
constexpr const char* small_qbsolv = "p qubo 0 2 2 1\n0 0 -3\n1 1 2\n0 1 2\n";
constexpr const char* small_mps =
    "NAME m\nROWS\n N obj\nCOLUMNS\n a obj -3\n b obj 2\nBOUNDS\n BV BND a\n BV BND b\nENDATA\n";

TEST(Remarks, AStatedSenseIsFollowed) {
  for (const std::string remark :
       {"# maximize", "% Maximise x'Qx", "# sense: max", "# ObjSense=MAXIMIZE", "# max x^T Q x", "Maximization problem",
        "// n=2, objective = max", "# to be maximized"}) {
    EXPECT_EQ(meant_value(remark + "\n" + small_qubo, {.model = "qubo"}), 2) << remark;
    EXPECT_EQ(meant_value(remark + "\n" + small_qubo, {.model = "qubo", .sense = Sense::minimize}), -3) << remark;
  }
  EXPECT_EQ(meant_value(std::string("c maximize\n") + small_qbsolv), 2);
  EXPECT_EQ(meant_value(std::string("*SENSE:Maximize\n") + small_mps), 2);
  EXPECT_EQ(meant_value(small_mps, {.sense = Sense::maximize}), 2);
  EXPECT_EQ(meant_value("# maximize\n2\n0 1\n0 0\n0 5\n7 0\n", {.model = "qap"}), 7);
  EXPECT_EQ(meant_value("# maximize\n2\n1 2 3 4 5 6 7 9\n", {.model = "3ap"}), 10);
  EXPECT_EQ(meant_value(std::string("# minimize\n") + small_qubo, {.model = "submatrix"}), -3);
}

TEST(Remarks, AStatedConstantIsAdded) {
  for (const std::string remark : {"# offset: 12", "# ObjectiveOffset 12", "% constant term = 1.2e1", "offset = 12",
                                   "# n=2 offset=12 seed=1", "# min x'Qx + 12", "# the energy offset is 12."})
    EXPECT_EQ(meant_value(remark + "\n" + small_qubo, {.model = "qubo"}), 9) << remark;
  EXPECT_EQ(meant_value(std::string("c scale : 2\nc offset : -1\n") + small_qbsolv), -8);
  EXPECT_EQ(meant_value("# vartype=SPIN offset=5\n0 1 2\n"), 3);
  EXPECT_EQ(meant_value("# offset: 5\na b 2\nb c 3\n", {.model = "max-cut"}), 10);
  EXPECT_EQ(meant_value(std::string("* objective constant: 4\n") + small_mps), 1);
  EXPECT_EQ(meant_value("min\n - x\n\\* constant term = 4 *\\\nbin\n x\nend"), 3);
  EXPECT_EQ(meant_value("\\ Obj. offset : 4\nmin\n - x + 4\nbin\n x\nend"), 3);
}

TEST(Remarks, OtherCommentsChangeNothing) {
  for (const std::string remark :
       {"# max degree: 4", "# maximum clique", "# penalty constant = 10", "# offset: 0", "# we minimize the risk",
        "# max value", "# QUBO from an Ising model", "# scale: 1", "# constant density", "# offset_1 offset_2"})
    EXPECT_EQ(meant_value(remark + "\n" + small_qubo, {.model = "qubo"}), -3) << remark;
}

TEST(Remarks, WhatIsOnlyMentionedIsAskedAbout) {
  for (const std::string remark :
       {"# originally a maximization", "# we want to maximise the profit", "# offset: 1/2",
        "# offset = 3 (already included)", "# offset: 1\n# offset: 2", "# scale: 100", "# maximise the cut",
        "# add 4 to the energy", "# find the maximum", "# min 1/2 x'Qx", "# Ising model"}) {
    EXPECT_THAT(question_on(remark + "\n" + small_qubo, {.model = "qubo"}),
                AllOf(HasSubstr("line"), HasSubstr("--comments")))
        << remark;
    EXPECT_EQ(meant_value(remark + "\n" + small_qubo, {.model = "qubo", .comments = true}), -3) << remark;
  }
  EXPECT_THAT(question_on("# sense: min\na b 2\n", {.model = "max-cut"}), HasSubstr("maximises"));
  EXPECT_THAT(question_on(small_qubo, {.model = "qap", .second = "d", .second_content = "# offset: 3\n0 1\n1 0\n"}),
              HasSubstr("first file"));
  EXPECT_THAT(question_on("# symmetric\n1 2\n0 3\n", {.model = "qubo"}), HasSubstr("twice"));
  EXPECT_THAT(question_on("# Collins-Gisin\n0 -1 0\n-1 1 1\n0 1 -1\n", {.model = "bell"}), HasSubstr("--notation"));
}

TEST(Spins, AreNotTakenForBits) {
  EXPECT_THAT(question_on("# H = -sum J s s\na b 2\n", {.model = "ising"}), HasSubstr("sign"));
  const std::string chip = "6 8\n1 1 -1\n2 2 5\n4 4 2\n5 5 -6\n1 4 -2\n1 2 3\n2 4 -2\n2 5 3\n";
  EXPECT_THAT(question_on(chip), HasSubstr("--model ising"));
  EXPECT_THAT(question_on(chip, {.model = "qubo"}, "chip.qh"), HasSubstr("--model ising"));
  EXPECT_EQ(meant_value(chip, {.model = "ising"}), -20);
  EXPECT_EQ(meant_value(std::string("c domain: spin\n") + small_qbsolv), -7);
  EXPECT_EQ(meant_value(",a,b\na,3,1\nb,1,0\n", {.model = "ising"}), -4);
  EXPECT_EQ(meant_value("graph [ node [ id 1 h 3 ] node [ id 2 graphics [ h 30 ] ] edge [ source 1 target 2 ] ]",
                        {.model = "ising"}),
            -4);
}

TEST(Terms, AreNotTakenForAMatrix) {
  EXPECT_EQ(meant_value("i,j,value\n0,0,-3\n0,1,-4\n1,1,2\n", {.model = "qubo"}), -5);
  EXPECT_THAT(question_on("0 0 -3\n0 1 -4\n1 1 2\n", {.model = "qubo"}), HasSubstr("--format coo"));
  EXPECT_EQ(meant_value("0,0,-3\n0,1,-4\n1,1,2\n", {.model = "qubo", .format = "coo"}), -5);
  EXPECT_THAT(question_on("p,q,r\n0,0,-3\n1,0,-4\n1,1,2\n", {.model = "qubo"}), HasSubstr("--format coo"));
  EXPECT_EQ(meant_value("p,q,r\n0,0,-3\n1,0,-4\n1,1,2\n", {.model = "qubo", .format = "coo"}), -5);
  EXPECT_THAT(question_on("gene,tissue,level\np,x,1\np,y,-2\nq,x,3\nq,y,4\n", {.model = "submatrix"}),
              HasSubstr("Pivot"));
}

TEST(BinaryModels, LoseNoRowAndGainNone) {
  const auto file = [](const std::string& middle) { return "max\n 3 a + 4 b - 5 c\nst\n" + middle + "\nend"; };
  EXPECT_EQ(meant_value(file("\\*** one\n a + b <= 1\n\\*** two ***\\\nbin\n a b c")), 4);
  EXPECT_EQ(meant_value(file("\\* not this:\n a + b <= 1 *\\\nbin\n a b c")), 7);
  EXPECT_EQ(meant_value(file("user cuts\n a + b <= 1\nbin\n a b c")), 7);
  EXPECT_EQ(meant_value(file("bounds\n a <= 0.99999999999\n 5.5e-17 <= c <= 1\nbin\n b\ngeneral\n a c")), 7);
  EXPECT_EQ(
      meant_value("NAME m\nROWS\n N obj\nUSERCUTS\n L cut\nCOLUMNS\n a obj -3 cut 1\nBOUNDS\n BV BND a\nENDATA\n"), -3);
  EXPECT_THAT(question_on(std::string(small_mps) + "NAME m\nQUADOBJ\n a b 1\nENDATA\n"), HasSubstr("first ENDATA"));
}

TEST(Sums, KeepWhatRoundingTakes) {
  const Source source = decode_source("m.lp", "min\n 1e9 x + 0.1 x + y\nbin\n x y\nend");
  EXPECT_THAT(encode_model(source, read_mip(source, {})).problem.remainders.x,
              ::testing::ElementsAre(0.1 - (1e9 + 0.1 - 1e9), 0));
  const Problem problem = parse_input("# vartype=SPIN\n# offset: 1e9\n0 1 0.1\n").problem;
  EXPECT_EQ(problem.offset, 1e9 + 0.1);
  EXPECT_EQ(problem.remainders.offset, 0.1 - (problem.offset - 1e9));
}

TEST(Directions, OneWayLinksAreUsedOneWay) {
  // The short way from a to c runs against the link from c to b.
  for (const char* file :
       {"source,target,cost,reverse_cost\na,b,2,2\nc,b,3,-1\na,c,10,10\n",
        "source,target,cost,reverse_cost\nb,a,-1,2\nc,b,3,30\nc,a,1,10\n",
        "from,to,time_ab,time_ba\na,b,2,2\nc,b,3,30\nc,a,1,10\n", "u,v,length,oneway\na,b,2,no\nc,b,3,yes\nc,a,10,\n",
        "u,v,length,oneway\na,b,2,0\nb,c,3,-1\nc,a,10,-1\n", "u,v,length,oneway\na,b,2,B\nc,b,3,F\nc,a,10,T\n",
        "u,v,length,oneway\na,b,2,False\nb,a,2,False\nc,b,3,True\na,c,10,True\n",
        "Source,Target,Type,Weight\na,b,Undirected,2\nc,b,Directed,3\nc,a,Undirected,10\n",
        "from,to,km,direction\na,b,2,both\nb,c,3,backward\na,c,10,forward\n",
        "from,to,km,bidirectional\na,b,2,true\nc,b,3,false\nc,a,10,true\n",
        "from,to,km,kind\na,b,2,both\nc,b,3,forward\na,c,10,forward\n",
        "from,to,km,One way (1=yes)\na,b,2,0\nc,b,3,1\na,c,10,0\n",
        "from,to,km A to B,km B to A\na,b,2,2\nc,b,3,30\nc,a,1,10\n",
        "from,to,km,closed\na,b,2,no\nc,b,3,yes\nc,a,10,no\n",
        "# from to cost reverse_cost\na b 2 2\nc b 3 -1\na c 10 10\n",
        "# Directed graph: roads\na b 2\nc b 3\na c 10\n"})
    EXPECT_NO_THROW(EXPECT_EQ(meant_value(file, from_a_to_c()), 10) << file) << file;
  EXPECT_THAT(question_on("from,to,weight,reverse_cost\na,c,2,5\n", from_a_to_c()), HasSubstr("way back"));
  const std::string roads = "source,target,km,cost,reverse_cost\na,b,2,1,1\nc,b,3,1,-1\na,c,10,1,1\n";
  EXPECT_EQ(meant_value(roads, from_a_to_c({.weight = "km"})), 10);
  EXPECT_EQ(meant_value(roads, from_a_to_c({.weight = "km", .directed = false})), 5);
  EXPECT_THAT(question_on("from,to,km,direction\na,b,2,1\nb,c,3,2\n", from_a_to_c()), HasSubstr("--directed"));
  EXPECT_THAT(question_on("from,to,cost,reverse_cost\na,b,2,1\nb,c,3,\n", from_a_to_c()), HasSubstr("line 3"));
}

TEST(Directions, TheTwoWaysOfALinkAreOneLink) {
  const std::string roads = "source,target,cost,reverse_cost\na,c,1,2\na,b,5,5\nb,c,5,5\n";
  EXPECT_EQ(meant_value(roads, from_a_to_c({.from2 = "c", .to2 = "a", .routes = 2})), 11);
}

TEST(Weights, InDisguiseAreNotCountedAsHops) {
  for (const char* cells :
       {"2:00\nb,c,3:30\n", "1-Feb\nb,c,3-Feb\n", "2024-01-02\nb,c,2024-03-01\n", "=1+1\nb,c,=3\n", "PT2H\nb,c,PT3H\n"})
    EXPECT_THAT(question_on(std::string("from,to,w\na,b,") + cells, from_a_to_c()), HasSubstr("--weight")) << cells;
  EXPECT_EQ(meant_value("from,to,built\na,b,2024-01-02\nb,c,2024-03-01\n", from_a_to_c()), 2);
  const std::string drawn =
      R"(<graphml><graph edgedefault="directed"><node id="a"/><node id="c"/><edge source="c" target="a"><data key="d">)"
      R"(<y:Arrows source="none" target="none"/><y:EdgeLabel>7</y:EdgeLabel></data></edge></graph></graphml>)";
  EXPECT_THAT(question_on(drawn, from_a_to_c()), HasSubstr("--weight label"));
  EXPECT_EQ(
      meant_value(R"(graph [ node [ id a ] node [ id c ] edge [ source a target c LabelGraphics [ text "7" ] ] ])",
                  from_a_to_c({.weight = "label"})),
      7);
  EXPECT_EQ(meant_value(drawn, from_a_to_c({.weight = "label"})), 7);
  EXPECT_EQ(
      meant_value(
          R"({"nodes": [{"id": "a"}, {"id": "c"}], "links": [{"source": "a", "target": "c", "data": {"km": 7}}]})",
          from_a_to_c()),
      7);
}

TEST(Nodes, AreToldApartAsTheirAuthorMeans) {
  const auto graph = [](const std::string& links) {
    return R"({"nodes": [{"name": "1"}, {"name": "2"}, {"name": "3"}], "links": [)" + links + "]}";
  };
  EXPECT_THAT(question_on("3 2\n1 2\n1 3\n", {.model = "max-cut"}), HasSubstr("--no-header"));
  const std::string slip = "from,to,km\na,Brill,2\nbrill.,c,3\na,c,10\n";
  EXPECT_THAT(question_on(slip, from_a_to_c()), AllOf(HasSubstr("line 3"), HasSubstr("one node")));
  EXPECT_EQ(meant_value(slip, from_a_to_c({.format = "edge-list"})), 10);
  const ReadOptions ends{.from = "1", .to = "3", .routes = 1};
  EXPECT_EQ(meant_value(graph(R"({"source": 0, "target": 1}, {"source": 1, "target": 2})"), ends), 2);
  EXPECT_EQ(meant_value(graph(R"({"source": 1, "target": 3})"), ends), 1);
  EXPECT_THAT(question_on(graph(R"({"source": 1, "target": 2})"), ends), HasSubstr("--ends positions"));
  EXPECT_EQ(meant_value("from,to,km\n1,2.0,2\n2,3.0,3\n1,3.0,10\n3,4.0,1\n", ends), 5);
}

TEST(RepeatedEdges, AreAskedAboutWhereAGraphShouldHaveNone) {
  for (const char* file : {"p edge 3 4\ne 1 2\ne 2 3\ne 1 3\ne 1 2\n", "a b\nb c\na c\nb a\n"}) {
    EXPECT_THAT(question_on(file, {.model = "max-cut"}), HasSubstr("--merge"));
    EXPECT_EQ(meant_value(file, {.model = "max-cut", .merge = true}), 2);
    EXPECT_EQ(meant_value(file, {.model = "max-cut", .merge = false}), 3);
  }
}

TEST(Triangles, OfDistancesHoldBothWays) {
  const std::string flows = ",p,q,r\np,0,1,0\nq,4,0,0\nr,2,3,0\n";
  const auto beside = [](const std::string& distances, std::optional<bool> directed = {}) {
    return ReadOptions{
        .model = "qap", .second = "d.csv", .second_content = distances, .directed = directed, .missing = "zero"};
  };
  const std::string whole = ",A,B,C\nA,0,1,2\nB,1,0,5\nC,2,5,0\n";
  const std::string with_zeros = ",A,B,C\nA,0,1,2\nB,0,0,5\nC,0,0,0\n";
  EXPECT_EQ(meant_value(flows, beside(whole)), 21);
  EXPECT_EQ(meant_value(flows, beside(",A,B,C\nA,0,1,2\nB,,0,5\nC,,,0\n")), 21);
  EXPECT_THAT(question_on(flows, beside(with_zeros)), HasSubstr("d.csv: only one triangle"));
  EXPECT_EQ(meant_value(flows, beside(",A,B,C\nA,9,1,2\nB,0,7,5\nC,0,0,8\n")), 1);
  EXPECT_EQ(meant_value(flows, beside(with_zeros, false)), 21);
  EXPECT_EQ(meant_value(flows, beside(with_zeros, true)), 1);
}

TEST(Workbooks, HaveNoPlaceholdersAndNoEscapes) {
  EXPECT_THAT(error_of([] { read_input(COPIC_ROOT "/tests/io/uncalculated.xlsx", from_a_to_c()); }),
              AllOf(HasSubstr("row 3"), HasSubstr("formula")));
  EXPECT_EQ(solve(read_input(COPIC_ROOT "/tests/io/escaped_return.xlsx", from_a_to_c()).problem).objective, 5);
}

}  // namespace
}  // namespace copic::testing
