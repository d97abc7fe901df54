// Which constraints an infeasible result blames.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "core/rows.hpp"
#include "io/results/model.hpp"

namespace copic {
namespace {

/// For a further run that settles what the result leaves open.
constexpr std::int64_t blaming_work = 300'000;

struct Blame {
  std::vector<std::string> names{};
  bool is_proven = true;  ///< If not, it is open whether any constraint is to blame.
};

Blame blame_on(const Problem& problem, const std::vector<int>& rows) {
  Blame blame;
  // One rule may take many rows.
  std::set<std::string> named;
  for (const int r : rows) {
    if (std::string name = constraint_name(problem, r); named.insert(name).second)
      blame.names.push_back(std::move(name));
  }
  return blame;
}

/// A result without a conflict may come from a run that did not look for one. And where a model has made families of
/// some of its user's rows, the conflict among the others is not the whole cause.
Blame blame_in_problem(const Input& input, const Result& result) {
  const Problem* stated = model_of(input).stated_problem();
  if (!stated && !result.conflict.empty()) return blame_on(input.problem, result.conflict);
  const Problem& problem = stated ? *stated : input.problem;
  const Result again = solve(problem, {.work_limit = blaming_work, .threads = 1});
  if (again.status == Status::infeasible) return blame_on(problem, again.conflict);
  if (!stated) return {.is_proven = false};
  // The rows that are cleared are those which the solved problem still has, outside its conflict.
  std::set<std::string> cleared;
  for (int r = 0; r < length(input.problem.constraints) && !result.conflict.empty(); ++r) {
    if (!std::ranges::binary_search(result.conflict, r)) cleared.insert(constraint_name(input.problem, r));
  }
  Blame blame = blame_on(problem, indices(length(problem.constraints)));
  std::erase_if(blame.names, [&](const std::string& name) { return cleared.contains(name); });
  return blame;
}

Blame blame_of(const Input& input, const Result& result) {
  Blame blame = blame_in_problem(input, result);
  const std::set<std::string> named(blame.names.begin(), blame.names.end());
  for (const std::string& name : model_of(input).premises()) {
    if (blame.is_proven && !named.contains(name)) blame.names.push_back(name);
  }
  return blame;
}

}  // namespace

bool blames_constraints(const Input& input, const Result& result) {
  const Model& model = model_of(input);
  return result.status == Status::infeasible && (model.names_rules() || model.added_rows > 0) &&
         (!input.problem.constraints.empty() || model.stated_problem());
}

std::vector<std::string> conflict_names(const Input& input, const Result& result) {
  return blame_of(input, result).names;
}

std::string conflict_text(const Input& input, const Result& result) {
  constexpr std::size_t most_named = 20;
  auto [names, is_proven] = blame_of(input, result);
  if (!is_proven) return "no choice meets all that is asked, and the cause could not be narrowed down";
  if (names.empty()) return "there would be no solution without the constraints either";
  if (names.size() == 1) return "this constraint cannot hold: " + names[0];
  if (names.size() > most_named) {
    names[most_named] = fmt::format("and {} more", names.size() - most_named);
    names.resize(most_named + 1);
  }
  return fmt::format("these constraints cannot hold together: {}", fmt::join(names, "; "));
}

}  // namespace copic
