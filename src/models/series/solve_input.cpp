// Solves an input in its model's terms.
#include <fmt/format.h>

#include "copic/error.hpp"
#include "models/series/series_run.hpp"

namespace copic {

Result solve_for_writing(const Input& input, Options options, const std::optional<Checkpoint>& checkpoint,
                         const Delivery& delivery) {
  const Model& model = model_of(input);
  if (const Series* series = model.series()) {
    const auto* batch = dynamic_cast<const Batch*>(series);
    if ((checkpoint && !batch) || options.start || options.solutions)
      throw InputError(fmt::format("{} solves several problems, so it takes no {}--start or --solutions",
                                   series->flag(), batch ? "" : "--checkpoint, "));
    return batch ? solve_batch(*batch, options, checkpoint, delivery)
                 : solve_chain(dynamic_cast<const Chain&>(*series), input.problem, options);
  }
  if (!options.identity && input.model)
    options.identity = [&](const Solution& solution) { return model.identity(input.problem, solution); };
  const Baseline* today = options.start ? nullptr : model.baseline();
  if (today && check(input.problem, today->solution).objective) options.start = today->solution;
  Result result = checkpoint ? solve(input.problem, options, *checkpoint) : solve(input.problem, options);
  if (today) result.start_objective = today->objective;
  return result;
}

Result solve_input(const Input& input, Options options, const std::optional<Checkpoint>& checkpoint) {
  Result result = solve_for_writing(input, std::move(options), checkpoint, {});
  if (!result.step_log) return result;
  result.steps.resize(input.model->series()->count(), {.stopped_by = result.stopped_by});
  for (std::size_t k = 0; k < result.steps.size(); ++k) {
    if (result.step_log->has(k)) result.steps[k] = result.step_log->at(k).result;
  }
  return result;
}

}  // namespace copic
