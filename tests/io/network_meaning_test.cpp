// Networks as their authors mean them: which columns are ends, which lines are one link, and what a link weighs.
#include <gmock/gmock.h>

#include "io/formats.hpp"
#include "support/files.hpp"

namespace copic::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// Two routes without a common link, or −1 if there are none.
double two_routes(const std::string& file, ReadOptions options = {}, const char* from = "1", const char* to = "4") {
  options.model = "routes";
  options.from = from;
  options.to = to;
  return solve(read_text(file, options).problem).objective.value_or(-1);
}

std::string fuzz_seed(const std::string& target) {
  return read_bytes(COPIC_ROOT "/tests/fuzz/corpus/" + target + "/square");
}

// Each file holds the square 1–2–4, 1–3–4 with the lengths 5, 6, 7 and 8, and perhaps a long diagonal.
TEST(NetworkMeaning, EveryLayoutGivesTheSameRoutes) {
  for (const char* file :
       {"link_id,a,b,km\n1,1,2,5\n2,2,4,6\n3,1,3,7\n4,3,4,8\n",
        "edge,init_node,term_node,km\n11,1,2,5\n12,2,4,6\n13,1,3,7\n14,3,4,8\n",
        "from,to,km\n1,2,5\n2,1,5\n2,4,6\n4,2,6\n1,3,7\n3,1,7\n3,4,8\n4,3,8\n",
        "km,from,to\n5,1,2\n6,2,4\n7,1,3\n8,3,4\n", "from,to,km\n1,2,5\n2,4,6\n1,3,7\n3,4,8\nTotal,,26\n",
        ",1,2,3,4\n1,0,5,7,99\n2,5,0,,6\n3,7,,0,8\n4,99,6,8,0\n",
        ",1,2,3,4\n1,0,5,7,0\n2,5,0,0,6\n3,7,0,0,8\n4,0,6,8,0\n", ",1,2,3,4\n1,,5,7,\n2,,,,6\n3,,,,8\n4,,,,\n",
        ",1,2,3,4,Total\n1,0,5,7,0,12\n2,5,0,0,6,11\n3,7,0,0,8,15\n4,0,6,8,0,14\nTotal,12,11,15,14,52\n"}) {
    SCOPED_TRACE(file);
    EXPECT_NO_THROW(EXPECT_EQ(two_routes(file), 26));
  }
  for (const char* format : {"node-link", "rudy", "graph-table"})
    EXPECT_EQ(two_routes(fuzz_seed(format)), 26) << format;
  for (const char* format : {"sndlib", "sndlib-xml"}) {
    EXPECT_EQ(two_routes(fuzz_seed(format), {.weight = "routing_cost"}), 26) << format;
    EXPECT_EQ(two_routes(fuzz_seed(format), {.weight = "setup_cost"}), 8) << format;
    EXPECT_EQ(two_routes(fuzz_seed(format), {.weight = "capacity"}), 160) << format;
  }
}

TEST(NetworkMeaning, ARouteDoesNotPassThroughAZone) {
  // The short way from 1 to 4 leads through the zone 2.
  EXPECT_EQ(two_routes(fuzz_seed("tntp"), {.weight = "length"}), 45);
}

TEST(NetworkMeaning, LinksInBothDirectionsAreOneUnlessTheUserSaysOtherwise) {
  const std::string chain = "from,to,km\n1,2,5\n2,1,5\n2,3,1\n3,2,1\n3,4,6\n4,3,6\n";
  EXPECT_EQ(two_routes(chain), -1);
  EXPECT_EQ(two_routes(chain, {.merge = false}), 24);
  const std::string uneven = "from,to,km\n1,2,5\n2,1,9\n2,4,6\n4,2,7\n";
  EXPECT_THAT(error_of([&] { two_routes(uneven); }), AllOf(HasSubstr("--directed"), HasSubstr("--no-merge")));
  EXPECT_THAT(error_of([&] { two_routes(uneven, {.merge = true}); }), HasSubstr("other numbers"));
}

TEST(NetworkMeaning, FlagsNameTheEndsAndTheNumberForNoLink) {
  EXPECT_EQ(two_routes("p,q,r\n5,1,2\n7,1,3\n6,2,4\n8,3,4\n", {.ends = "q,3"}), 26);
  const std::string table = ",1,2,3,4\n1,0,5,999,999\n2,5,0,7,6\n3,999,7,0,8\n4,999,6,8,0\n";
  EXPECT_THAT(error_of([&] { two_routes(table); }), AllOf(HasSubstr("--no-link 999"), HasSubstr("--no-link none")));
  EXPECT_EQ(two_routes(table, {.no_link = "999"}), -1);
  EXPECT_EQ(two_routes(table, {.no_link = "none"}), 1010);
}

TEST(NetworkMeaning, WeightsComeFromHopsOrCoordinates) {
  const auto triangle = [](const std::string& x, const std::string& y, const std::string& third) {
    return "graph [ node [ id 1 " + x + " 0 " + y + " 0 ] node [ id 4 " + x + " 3 " + y + " 0 ] node [ id 2 " + third +
           " ] edge [ source 1 target 4 id 7 speed 1 ] edge [ source 1 target 2 ] edge [ source 2 target 4 ] ]";
  };
  EXPECT_EQ(two_routes(triangle("x", "y", "x 0 y 4"), {.weight = "hops"}), 3);
  EXPECT_EQ(two_routes(triangle("x", "y", "x 0 y 4"), {.weight = "distance"}), 12);
  // Six degrees of the equator.
  EXPECT_NEAR(two_routes(triangle("Longitude", "Latitude", "Longitude 1 Latitude 0"), {.weight = "distance"}), 667, 1);
  EXPECT_THAT(error_of([&] { two_routes(triangle("x", "y", ""), {.weight = "distance"}); }), HasSubstr("coordinates"));
}

TEST(NetworkMeaning, EntitiesInGmlAreLetters) {
  const Source source =
      decode_source("g", R"(graph [ node [ id 1 label "K&ouml;ln &amp; S&#227;o" ] node [ id 2 label "A&B" ] ])");
  EXPECT_THAT(read_network(source, {}).graph.names, ElementsAre("Köln & São", "A&B"));
}

TEST(NetworkMeaning, WhatWasReadIsShown) {
  EXPECT_THAT(shell("$copic solve --model trees --weight cost --share-cost risk " + example("cables.csv")).output,
              AllOf(HasSubstr("nodes"), HasSubstr("undirected"), HasSubstr("cost")));
}

}  // namespace
}  // namespace copic::testing
