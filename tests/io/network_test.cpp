#include "io/graphs/network.hpp"

#include <gmock/gmock.h>

#include "io/formats.hpp"
#include "support/files.hpp"

namespace copic::testing {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Network network_from(const std::string& text) { return read_network(decode_source("g", text), {}); }

TEST(Networks, EveryFormatGivesTheSameGraph) {
  const std::vector<std::string> files{
      "Creator \"x\"\ngraph [ stats [ nodes 3 inner [ id 4 ] ] edge [ source 5 target 9 weight 1.5 ]\n node [ id 5 "
      "label \"1\" ] # a note\n"
      " node [ id 9 label \"&#50;\" ] node [ id 2 label \"3\" ] edge [ source 9 target 2 weight 0 ] edge [ source 5 "
      "target 9 weight \"4\" ] ]",
      R"(<?xml version="1.0"?><graphml><key id="d" for="edge" attr.name="weight"><default>0</default></key><graph edgedefault="undirected">
         <node id="1"/><node id="2"/><node id="3"/><edge source="1" target="2"><data key="d">1.5</data></edge><edge source="2" target="3"/>
         <edge source="1" target="2"><data key="d"> 4 </data></edge></graph></graphml>)",
      "c comment\np sp 3 3\na 1 2 1.5\na 2 3 0\na 1 2 4\n",
      "p edge 3 3\ne 1 2 1.5\ne 2 3 0\ne 1 2 4\n",
      "1 2 1.5\n2 3 0\n1 2 4\n",
      "3 3\n1 2 1.5\n2 3 0\n1 2 4\n",
      "Our links\nweight;To;From\n1,5;2;1\n0;3;2\n4;2;1\n",
      ",source,target,weight\n0,1,2,1.5\n1,2,3,0\n2,1,2,4\n",
      "1 2 {'weight': 1.5, 'kind': 'a b'}\n2 3 {'weight': 0}\n1 2 {'weight': 4}\n",
      "1 2 {'name': \"it's, 'x': }\", 'weight': np.float64(1.5)}\n2 3 {'weight': np.int64(0), 7: [1, {'a': 2}]}\n1 2 { "
      "'weight' : 4 }\n",
      "1,2,{'at': {'a': 1}, 'weight': 1.5}\n2,3,{'weight': 0}\n1,2,{'weight': 4}\n",
      "Ends,,Values,\nfrom,to,weight,risk\n1,2,1.5,7\n2,3,0,7\n1,2,4,7\n",
      "from,to,weight,remark\n1,2,1.5,see {a}\n2,3,0,\n1,2,4,none\n",
      "a\tb\tweight\n1\t2\t1.5\n2\t3\t0\n1\t2\t4\n",
      "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 1.5\n2 3 0\n1 2 4\n"};
  for (const std::string& file : files) {
    SCOPED_TRACE(file);
    const Network network = network_from(file);
    EXPECT_THAT(network.graph.names, ElementsAre("1", "2", "3"));
    EXPECT_THAT(network.graph.edges, ElementsAre(Edge{0, 1}, Edge{1, 2}, Edge{0, 1}));
    EXPECT_THAT(network.attributes.at("weight").values, ElementsAre(1.5, 0, 4));
    EXPECT_EQ(network.directed, file.find("p sp") != std::string::npos || file.starts_with("%%"));
  }
}

TEST(Networks, FaultsNameTheLine) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 2: the edge has the end \"2\""},
      {"graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: the node id \"1\" appears twice"},
      {"graph [ node [ id 1 ]\n", "line 2: the file ends before"},
      {"graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 w 1 ]\nedge [ source 1 target 2 ] ]",
       "line 2: the edge has no \"w\""},
      {"graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 a 1 b 2 ] ]",
       "give --weight: the edges have the numbers a, b"},
      {"graph [ node [ id 3 label \"1\" ] node [ id 4 label \"1\" ] ]", "2 nodes have the label \"1\"; give an id"},
      {"<graphml>\n<graph></graphml>", "line 2: malformed XML"},
      {"p sp 2 2\na 1 2 1\n", "line 1: 2 edges are declared, but the file has 1"},
      {"p sp 2 1\na 1 3 1\n", "line 2: a node must be"},
      {"p sp 1000000000 0\n", "line 1: the number of nodes must be"},
      {"1,2,3\n2,3,\n", "line 2: the edge's \"weight\" is empty"},
      {"1 2 NaN\n2 3 1\n", "line 1: the edge's \"weight\" is \"NaN\""},
      {"1 2 3\n2 3\n3 4 5\n", "line 2: has 2 cells"},
      {"(0, 1) (0, 2) {}\n", "line 1: expected two nodes before {…}"},
      {"1 2 {}\n2 3 {'weight': 1\n", "line 2: expected {'name': value, …}"},
      {"1 2 {'weight': 1} {'weight': 2}\n", "line 1: expected {'name': value, …}"},
      {"1 22 3\n", "--to: unknown node \"2\""}};
  for (const auto& fault : cases) {
    EXPECT_THAT(error_of([&] { read_text(fault.first, {.model = "routes", .from = "1", .to = "2"}); }),
                HasSubstr(fault.second));
  }
  std::string deep = "graph [ ";
  for (int k = 0; k < 100'000; ++k) deep += "a [ ";
  EXPECT_THAT(error_of([&] { network_from(deep); }), HasSubstr("nesting is deeper"));
}

TEST(Networks, WithoutWeightsLinksCountOneAndTheOutputSaysSo) {
  const Input input = read_text("a b\nb c\na c\n", {.from = "a", .to = "c"});
  EXPECT_THAT(input.notes, Contains(HasSubstr("each link counts 1")));
  EXPECT_EQ(solve(input.problem).objective, 3);
}

TEST(Recognition, FindsTheModelOrListsThoseThatFit) {
  for (const auto& [file, model] : std::map<std::string, std::string>{{"workshop.dat", "qap"},
                                                                      {"portfolio.sparse", "qubo"},
                                                                      {"pipes.qmst", "qmst"},
                                                                      {"timetable.3ap", "3ap"},
                                                                      {"chsh_blocks.txt", "bell"}}) {
    EXPECT_THAT(read_input(example(file)).notes, Contains(HasSubstr("--model " + model)));
  }
  EXPECT_THAT(error_of([] { read_input(example("towns.gml")); }),
              HasSubstr("the models that fit this file are: routes, trees"));
  EXPECT_THAT(error_of([] { read_input(example("chained_bell.txt")); }),
              AllOf(HasSubstr("bell"), HasSubstr("submatrix")));
  EXPECT_THAT(error_of([] { read_input(example("workshop.dat"), {.model = "qap", .rows = 2}); }),
              HasSubstr("--rows does not apply"));
}

}  // namespace
}  // namespace copic::testing
