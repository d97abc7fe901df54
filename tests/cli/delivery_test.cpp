#include <fcntl.h>
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <sys/file.h>

#include "io/text/descriptor.hpp"
#include "io/text/output.hpp"
#include "support/files.hpp"

namespace copic::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
// A sanitizer reserves more address space than any cap allows.
constexpr std::string_view memory_cap = "";
#else
constexpr std::string_view memory_cap = "ulimit -v 250000; ";
#endif

std::string ring_file(const Scratch& scratch, int nodes) {
  std::string text = "from,to,km\n";
  for (int v = 0; v < nodes; ++v) text += fmt::format("n{},n{},1\n", v, (v + 1) % nodes);
  return scratch.write("ring.csv", text);
}

TEST(Delivery, HalfAMillionPairsFitUnderAMemoryCap) {
  const Scratch scratch;
  const Outcome outcome = shell(fmt::format("{}$copic solve {} --pairs all --work-limit 5000 --threads 1 | wc -l",
                                            memory_cap, ring_file(scratch, 1000)));
  EXPECT_EQ(outcome.output, "499501\n") << outcome.errors;
}

TEST(Delivery, AMillionRowsOfSolutionsFitUnderAMemoryCap) {
  const Scratch scratch;
  std::string qubo = "5000 5000\n";
  for (int v = 1; v <= 5000; ++v) qubo += fmt::format("{0} {0} {1}\n", v, v);
  const Outcome outcome =
      shell(fmt::format("{0}$copic solve {1} --model qubo --solutions 200 --method local-search --threads 1 -q -o {2} "
                        ">/dev/null; wc -l <{2}",
                        memory_cap, scratch.write("q.sparse", qubo), scratch.path("r.csv")));
  EXPECT_EQ(outcome.output, "1000001\n") << outcome.errors;
}

TEST(Delivery, PrintsPairsInTheOrderOfTheirFile) {
  const Scratch scratch;
  const std::string command = "$copic solve --pairs all " + ring_file(scratch, 12);
  ASSERT_EQ(shell(command + " --threads 1 -o " + scratch.path("r.csv")).exit_status, 0);
  EXPECT_EQ(shell(command).output, scratch.read("r.csv"));
}

TEST(Delivery, ACheckpointOfPairsThatCannotBeWrittenLeavesAWarningAndTheAnswer) {
  const Scratch scratch;
  const std::string command =
      fmt::format("$copic solve --pairs all --json {} --checkpoint {}", ring_file(scratch, 12), scratch.path("saved"));
  const Outcome outcome = shell("(ulimit -f 2; " + command + ") | cat");
  EXPECT_THAT(outcome.output, AllOf(HasSubstr(R"(1, "status": "optimal")"), HasSubstr(R"("warnings": [")")));
  EXPECT_THAT(outcome.errors, AllOf(StartsWith("copic: warning: "), HasSubstr("saved: cannot be written")));
  EXPECT_EQ(shell(command).errors, "");
}

TEST(Delivery, ALimitDuringReadingReplacesOldFilesButNotTheStart) {
  const Scratch scratch;
  const std::string result = scratch.write("r.json", "old");
  const std::string command =
      fmt::format("sleep 1 | $copic solve - --time-limit 0 -o {} --report {}", result, scratch.write("r.html", "old"));
  const Outcome started = shell(command + " --start " + result);
  EXPECT_EQ(started.exit_status, 4);
  EXPECT_THAT(started.errors, HasSubstr("warning: " + result + " is from an earlier run"));
  EXPECT_EQ(scratch.read("r.json"), "old");
  EXPECT_THAT(scratch.read("r.html"), HasSubstr("while the file was being read"));
  EXPECT_EQ(shell(command).errors, "");
  EXPECT_THAT(scratch.read("r.json"), HasSubstr(R"("unknown", "stopped_by": "time_limit")"));
}

TEST(Delivery, ShowsToleranceAndWarnings) {
  const Input input{{{Free{1}, {-0.5}}}};
  Result result = solve(input.problem);
  result.tolerance = 0;
  EXPECT_THAT(result_json(input, result), AllOf(HasSubstr(R"("tolerance": 0)"), Not(HasSubstr("warnings"))));
  EXPECT_THAT(result_text(input, result), Not(HasSubstr("Tolerance")));
  result.tolerance = 2.5e-12;
  result.warnings = {"the disk is full"};
  for (const std::string& text : {result_json(input, result), result_text(input, result), result_html(input, result)})
    EXPECT_THAT(text, AllOf(HasSubstr("2.5e-12"), HasSubstr("the disk is full")));
  EXPECT_THAT(result_json(input, {}), HasSubstr(R"("tolerance": null)"));
}

TEST(Drafts, OfDeadProcessesAreRemovedAndNoOthers) {
  const Scratch scratch;
  // No process number is this high.
  const std::vector<std::string> names{".copic-99999999-0.part", ".copic-99999999-1.part", ".copic-99999999-x.part",
                                       fmt::format(".copic-{}-77777.part", getpid()), "mine.part"};
  for (const std::string& name : names) scratch.write(name, "half");
  const Descriptor held(open(scratch.path(names[1]).c_str(), O_RDWR | O_CLOEXEC));
  ASSERT_EQ(flock(held.number(), LOCK_EX), 0);
  ASSERT_EQ(shell("$copic generate free 3 -o " + scratch.path("p.json")).exit_status, 0);
  for (const std::string& name : names)
    EXPECT_EQ(std::filesystem::exists(scratch.path(name)), name != names[0]) << name;
}

TEST(Drafts, TakeAMarkBeforeAllThatWasWritten) {
  const Scratch scratch;
  std::string long_text;
  for (int k = 0; k < 50'000; ++k) long_text += std::to_string(k);
  stream_file(scratch.path("r.csv"), [&](Output& output) {
    output.write(long_text);
    output.prepend("mark");
    output.write("end");
  });
  EXPECT_TRUE(scratch.read("r.csv") == "mark" + long_text + "end");
}

}  // namespace
}  // namespace copic::testing
