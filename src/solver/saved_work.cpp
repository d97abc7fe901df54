#include "solver/saved_work.hpp"

#include <fmt/format.h>

#include "bounds/row_prices.hpp"
#include "copic/error.hpp"

namespace copic {
namespace {

/// The first that records its frame, works from the user's own sums, and starts with a fine tolerance.
constexpr int framed_revision = 3;
constexpr const char* merges_solutions = "/merged";

bool has_rule(const Presolved& presolved, std::string_view name) {
  return std::ranges::count(presolved.rules(), name) > 0;
}

/// Revision 1 had no presolve. Revision 2 filled spare places for some methods only, and did not record the method.
bool must_be_in_this_frame(const SavedWork& saved, const Presolved& presolved) {
  if (presolved.has_used_newer_rules()) return false;
  if (saved.revision == 1) return presolved.rules().size() == (has_rule(presolved, "common flow") ? 1 : 0);
  if (saved.tree.starts_with("assignment")) return true;
  return !has_rule(presolved, "spare places") &&
         !has_rule(Presolved(presolved.problem(), Presolved::Rules::of_revision_2, {}, saved.wanted), "spare places");
}

/// Revision 2 rounded the run's bound up to the grid of the priced objective.
bool may_have_used_the_wrong_grid(const SavedWork& saved, const Instance& instance, Meter& meter) {
  if (!saved.tree.starts_with("assignment") || instance.rows().empty()) return false;
  const std::vector<double> prices = row_prices(instance, meter);
  return mass_of(prices).largest() > 0 && with_priced_rows(instance, prices, meter).numbers().integral;
}

void drop_open_work(SavedWork& saved, const Run& run) {
  saved.ceiling = std::min(saved.ceiling, run.beyond_target());
  for (const Subproblem& subproblem : saved.open) saved.ceiling = std::min(saved.ceiling, subproblem.bound);
  if (!saved.tree.empty()) saved.bound = std::max(saved.bound, saved.ceiling);
  saved.tree.clear();
  saved.open.clear();
  saved.prices.clear();
  saved.ceiling = Bound::infeasible();
}

/// Revision 2 kept a challenger's subproblems among the favourite's, behind a mark. Once there are any, they cover all.
void unmark_challenger(SavedWork& saved) {
  constexpr int mark = -2;
  const auto is_marked = [](const Subproblem& subproblem) {
    return !subproblem.path.empty() && subproblem.path[0] == mark;
  };
  if (!saved.tree.starts_with("dense") || std::ranges::none_of(saved.open, is_marked)) return;
  std::erase_if(saved.open, std::not_fn(is_marked));
  for (Subproblem& subproblem : saved.open) subproblem.path.erase(subproblem.path.begin());
  saved.tree = "spins-1";
}

void migrate(SavedWork& saved, const Presolved& presolved, const Run& run, Meter& meter) {
  const Instance& instance = presolved.instance();
  const Numbers& numbers = instance.numbers();
  unmark_challenger(saved);
  if (!must_be_in_this_frame(saved, presolved)) {
    drop_open_work(saved, run);
    saved.parts.clear();
  }
  const double remainders = std::max(numbers.remainders, presolved.original().instance.numbers().remainders);
  const bool ignored_remainders = 8 * remainders > numbers.promised_tolerance(run.level() < infinity ? run.level() : 0);
  if (ignored_remainders || may_have_used_the_wrong_grid(saved, instance, meter)) {
    drop_open_work(saved, run);
    saved.bound = {};
    saved.parts.clear();
  }
  if (numbers.integral || run.level() == infinity) return;
  const Bound coarse = Bound::restored(std::nextafter(run.coarse_cutoff(), infinity));
  saved.bound = std::min(saved.bound, coarse);
  if (!saved.tree.empty()) saved.ceiling = std::min(saved.ceiling, coarse);
}

}  // namespace

std::string frame_of(const Presolved& presolved, const Options& options) {
  return presolved.digest() + (options.identity && options.solutions > 1 ? merges_solutions : "");
}

bool may_need_older_rules(const SavedWork& saved, const Presolved& presolved, const Options& options) {
  if (saved.open.empty() && saved.parts.empty()) return false;
  return saved.revision < framed_revision ? presolved.has_used_newer_rules()
                                          : saved.frame != frame_of(presolved, options);
}

SavedWork usable_part(SavedWork saved, const Presolved& presolved, const Run& run, Meter& meter) {
  const Instance& instance = presolved.instance();
  if (saved.wanted != instance.solutions()) {
    throw InputError(fmt::format(
        "the checkpoint holds work for --solutions {}, and was left as it is; resume it with the same number",
        saved.wanted));
  }
  const std::string frame = frame_of(presolved, run.options());
  if (saved.revision < framed_revision) {
    migrate(saved, presolved, run, meter);
  } else if (saved.frame != frame) {
    if (saved.frame.ends_with(merges_solutions) != frame.ends_with(merges_solutions)) {
      throw InputError(
          "the checkpoint counts other solutions as different than this run does, and was left as it is; "
          "resume it with the same file and --model");
    }
    if (saved.revision >= trees_revision && !saved.open.empty()) refuse_work_of_another_method();
    drop_open_work(saved, run);
    saved.parts.clear();
    if (saved.frame.starts_with('~')) saved.bound = {};
  }
  const auto is_price = [](double price) { return price >= 0 && price < infinity; };
  if (!saved.prices.empty() &&
      (saved.prices.size() != instance.rows().size() || !std::ranges::all_of(saved.prices, is_price)))
    throw InputError("the checkpoint does not hold a price of 0 or more for each row, and was left as it is");
  return saved;
}

void refuse_work_of_another_method() {
  throw InputError(
      "the checkpoint holds the work of another method, and was left as it is; resume it with the same --method");
}

}  // namespace copic
