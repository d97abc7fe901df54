#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "copic/problem.hpp"

namespace copic {

/// Elements in ascending order; y repeats x when the sides are tied.
struct Solution {
  Member x{};
  Member y{};
  bool operator==(const Solution&) const = default;
};

/// The state of a run at one moment.
struct Progress {
  double seconds = 0;
  std::optional<double> objective{};
  std::optional<double> bound{};
  std::string found_by{};  ///< The method that found the objective.
  /// A rough guess at the rest of the proof, from the pace of the bound; empty if there is nothing to go by.
  std::optional<double> seconds_left{};
};

struct Options {
  std::string method = "auto";
  std::optional<double> time_limit{};  ///< Seconds.
  /// A unit is about a microsecond of work, but counted, not timed: with one thread, runs repeat exactly.
  std::optional<std::int64_t> work_limit{};
  std::optional<double> gap{};  ///< Stop once the relative gap is at most this.
  int threads = 0;              ///< 0 takes the cores available.
  std::uint64_t seed = 0;
  std::optional<Solution> start{};
  /// Called about ten times a second, from one thread at a time. Return false to stop the run.
  std::function<bool(const Progress&)> on_progress{};
  /// Set the flag, from any thread or a signal handler, to stop the run.
  const std::atomic<bool>* interrupt = nullptr;
  /// Lists this many best solutions. `optimal` then means that the whole list is proven.
  std::optional<int> solutions{};
  /// In that list, solutions for which this gives the same count as one. `solve_input` sets a model's.
  std::function<Solution(const Solution&)> identity{};
  /// Whether an infeasible result names the constraints that are to blame, which takes further runs.
  bool find_conflict = true;
  /// The most memory for open subproblems, in megabytes. Empty takes a sixteenth of the machine's.
  std::optional<double> memory{};
  /// For experiments; the names may change between releases. An engine of branch and bound, or "no-" and one that is
  /// not to be used; and values for the tuning numbers that `settings_text` lists.
  std::string engine{};
  std::map<std::string, double> settings{};
};

/// `optimal` and `infeasible` are proven.
enum class Status { optimal, feasible, infeasible, unknown };

enum class Limit { time_limit, work_limit, gap, memory_limit, interrupt };

struct Ranked {
  double objective = 0;
  Member x{};
  Member y{};
};

class StepLog;

struct Result {
  Status status = Status::unknown;
  std::optional<Limit> stopped_by{};
  std::optional<double> objective{};
  std::optional<double> bound{};  ///< No solution is better than this.
  std::optional<double> gap{};
  Member x{};  ///< Meaningful if there is an objective.
  Member y{};
  std::string method{};
  std::string reason{};  ///< Why that method was taken.
  double seconds = 0;
  std::int64_t work = 0;
  std::vector<Progress> history{};  ///< How objective and bound moved, thinned to a few hundred points.
  std::vector<Ranked> solutions{};  ///< With Options::solutions, the best first; fewer if there are no more.
  /// If it is infeasible, a few constraints that cannot hold together. Empty if it would be so without any.
  std::vector<int> conflict{};
  std::optional<double> start_objective{};  ///< That of Options::start.
  /// For an input that is a series of problems, such as all pairs of a network: the result of each. It then has no x, y
  /// or bound of its own.
  std::vector<Result> steps{};
  /// If it is optimal, no solution is better by more than this. It is 0 for integer data.
  std::optional<double> tolerance{};
  /// What the user should know: a penalised row that the solution breaks, or a checkpoint that could not be written.
  std::vector<std::string> warnings{};
  /// What the run did: nodes, cuts, and the work of each engine. The keys may change between releases.
  std::map<std::string, double> statistics{};
  std::shared_ptr<const StepLog> step_log{};  ///< What the writers of results need of a long series.
  /// What presolve has found in the problem, such as rows that were written as penalties.
  std::vector<std::string> recovered{};
};

/// Throws InputError for a malformed problem, a bad option, or a named method that does not apply.
Result solve(const Problem& problem, const Options& options = {});

struct Verdict {
  std::optional<double> objective{};  ///< Empty if the solution is not feasible.
  std::string fault{};                ///< What is wrong; empty if nothing is.
};

/// Recomputes feasibility and cost, and compares the cost with a claimed one.
Verdict check(const Problem& problem, const Solution& solution, std::optional<double> claimed = {});

/// The sum of each constraint, for a solution whose elements are in range.
std::vector<double> constraint_sums(const Problem& problem, const Solution& solution);

/// |objective − bound| / |objective|: 0 when they are equal, otherwise empty at objective 0.
std::optional<double> relative_gap(std::optional<double> objective, std::optional<double> bound);

/// The names that Options::method takes.
std::vector<std::string> method_names();

/// A line for each name that Options::settings takes, with its default, its range and its reason.
std::string settings_text();

std::string to_string(Status status);
std::string to_string(Limit limit);

}  // namespace copic
