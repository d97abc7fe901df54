#include <gmock/gmock.h>

#include "support/files.hpp"

namespace copic::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

TEST(Report, NamesStayText) {
  const std::string hostile = "<script>alert(1)</script>";
  const std::string edges = "b " + hostile + " 1\n" + hostile + " b 2\n";
  const std::string table = "," + hostile + ",b\n" + hostile + ",1,2\nc,3,4\n";
  for (const Input& input :
       {read_text(edges, {.from = hostile, .to = "b"}), read_text(table, {.model = "submatrix"})}) {
    EXPECT_THAT(result_html(input, solve(input.problem)),
                AllOf(Not(HasSubstr("<script")), HasSubstr("&#60;script&#62;")));
  }
}

TEST(Report, StaysSmallForLargeInstances) {
  for (const Problem& problem : {random_problem("paths", {200}), random_problem("trees-equal", {5000}),
                                 random_problem("rank-free", {50'000}), random_problem("rank-assignments", {150})}) {
    const Result result = solve(problem, {.work_limit = 300'000});
    const std::string page = result_html({problem}, result);
    EXPECT_THAT(page, AllOf(HasSubstr("Best and bound over time"), Not(HasSubstr("nan")), Not(HasSubstr("http:"))));
    // Only the list of the answer grows with it.
    EXPECT_LT(page.size(), 400'000 + 15 * (result.x.size() + result.y.size())) << problem.name;
  }
}

TEST(Report, ABadPathIsReportedBeforeReading) {
  const Outcome outcome = shell("$copic solve /no/such/file --report /no/such/folder/page.html");
  EXPECT_EQ(outcome.exit_status, 2);
  EXPECT_THAT(outcome.errors, HasSubstr("page.html: cannot be written"));
}

TEST(OutputFiles, AFailedWriteLeavesTheOldContent) {
  const Scratch scratch;
  const std::string path = scratch.write("out.json", "old");
  EXPECT_EQ(shell("trap '' XFSZ; ulimit -f 1; $copic generate free 100 -o " + path).exit_status, 2);
  EXPECT_EQ(scratch.read("out.json"), "old");
  EXPECT_EQ(shell("ls -A " + scratch.path("")).output, "out.json\n");
}

}  // namespace
}  // namespace copic::testing
