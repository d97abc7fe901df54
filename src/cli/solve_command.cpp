#include <fmt/format.h>

#include <atomic>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <future>
#include <thread>

#include "cli/commands.hpp"
#include "cli/delivery.hpp"
#include "io/text/text.hpp"

namespace copic::cli {
namespace {

using Clock = std::chrono::steady_clock;

const Clock::time_point process_start = Clock::now();
std::atomic<bool> interrupt_requested = false;

double seconds_since_start() { return std::chrono::duration<double>(Clock::now() - process_start).count(); }

/// A second signal ends the process at once.
void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { interrupt_requested = true; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

std::string rough_duration(std::optional<double> seconds) {
  if (!seconds) return "-";
  for (const auto& [unit, length] : {std::pair("s", 1), {"min", 60}, {"h", 3600}, {"days", 86'400}}) {
    if (*seconds < 99.0 * length) return fmt::format("~{:.0f} {}", std::ceil(*seconds / length), unit);
  }
  return "> 99 days";
}

/// Prints a line when best or bound has moved, at most once a second and ever more rarely.
class ProgressLog {
 public:
  explicit ProgressLog(double head_start) : head_start_(head_start) {}

  bool operator()(const Progress& now) {
    const double seconds = head_start_ + now.seconds;
    const double pause = std::min(1 + seconds / 10, 60.0);
    const bool moved = now.objective != last_.objective || now.bound != last_.bound;
    if (seconds < printed_at_ + pause * (moved ? 1 : 5)) return true;
    if (printed_at_ == 0)
      fmt::print(stderr, "{:>9} {:>16} {:>16} {:>9} {:>11}  {}\n", "time", "best", "bound", "gap", "left", "found by");
    const auto shown = [](std::optional<double> value) { return value ? fmt::format("{:.15g}", *value) : "-"; };
    const auto gap = relative_gap(now.objective, now.bound);
    fmt::print(stderr, "{:>8.1f}s {:>16} {:>16} {:>9} {:>11}  {}\n", seconds, shown(now.objective), shown(now.bound),
               gap ? fmt::format("{:.2f}%", 100 * *gap) : "-", rough_duration(now.seconds_left), now.found_by);
    printed_at_ = seconds;
    last_ = now;
    return true;
  }

 private:
  double head_start_;
  double printed_at_ = 0;
  Progress last_;
};

/// The result replaces the files of an earlier run. But after Ctrl-C they stay, and so does the start.
ExitStatus end_without_input(Arguments arguments, Limit limit) {
  Result result{.stopped_by = limit,
                .method = arguments.solving.method,
                .reason = "the run ended while the file was being read",
                .seconds = seconds_since_start()};
  for (std::string* path : {&arguments.output_file, &arguments.report_file, &arguments.sol_file}) {
    std::error_code ignored;
    if (*path == "-" || !std::filesystem::is_regular_file(*path, ignored)) continue;
    if (limit != Limit::interrupt && !std::filesystem::equivalent(*path, arguments.solution_file, ignored)) continue;
    result.warnings.push_back(*path + " is from an earlier run, and was left as it is: " + result.reason);
    path->clear();
  }
  try {
    return Destinations(arguments, {.notes = {result.reason}}).deliver(result);
  } catch (const InputError& error) {
    fmt::print(stderr, "copic: {}\n", printable(error.what()));
    return bad_input;
  }
}

/// Readers cannot be stopped halfway, so they run on a thread that the process leaves behind if a limit comes first.
Input read_within_limits(const Arguments& arguments) {
  constexpr double grace = 0.1;
  auto reading = std::async(std::launch::async | std::launch::deferred,
                            [&] { return read_input(arguments.file, arguments.reading); });
  while (reading.wait_for(std::chrono::milliseconds(10)) == std::future_status::timeout) {
    const bool late = seconds_since_start() > arguments.solving.time_limit.value_or(infinity) + grace;
    if (late || interrupt_requested)
      std::_Exit(end_without_input(arguments, late ? Limit::time_limit : Limit::interrupt));
  }
  return reading.get();
}

}  // namespace

ExitStatus solve_command(const Arguments& arguments) {
  if (arguments.report_file == "-") throw InputError("--report: needs the name of a file");
  if (arguments.sol_file == "-") throw InputError("--sol: needs the name of a file");
  require_outputs(arguments,
                  {arguments.output_file, arguments.report_file, arguments.sol_file, arguments.checkpoint.path});
  catch_interrupts();
  const Input input = read_within_limits(arguments);
  if (!arguments.sol_file.empty() && model_of(input).name() != "lp")
    throw InputError("--sol applies only to LP and MPS files; -o FILE.csv saves any answer as a table");
  Options options = arguments.solving;
  if (!arguments.solution_file.empty() && model_of(input).series()) {
    options.start.emplace();
  } else if (!arguments.solution_file.empty() && !model_of(input).baseline()) {
    options.start = read_solution(arguments.solution_file, input).solution;
    const Verdict verdict = naming_file(arguments.file, [&] { return check(input.problem, *options.start); });
    if (!verdict.objective) throw InputError(arguments.solution_file + ": is not a solution: " + verdict.fault);
  }
  Destinations destinations(arguments, input);
  const double writing = options.time_limit ? destinations.seconds_for_solutions() : 0;
  const double head_start = seconds_since_start();
  if (options.time_limit) {
    const double left = std::max(0.0, *options.time_limit - head_start);
    options.time_limit = left - std::min(writing, most_reserved * left);
  }
  options.interrupt = &interrupt_requested;
  if (!arguments.quiet) options.on_progress = ProgressLog(head_start);
  Result result = naming_file(arguments.file, [&] {
    return solve_for_writing(input, options,
                             arguments.checkpoint.path.empty() ? std::nullopt : std::optional(arguments.checkpoint),
                             destinations.of_steps());
  });
  result.seconds += head_start;
  for (Progress& point : result.history) point.seconds += head_start;
  return destinations.deliver(result);
}

}  // namespace copic::cli
