// The two kinds of series.
#pragma once

#include "io/results/model.hpp"
#include "io/results/step_log.hpp"
#include "io/results/table_writer.hpp"

namespace copic {

/// Each problem follows from the solution of the one before, and the first is the input's own.
class Chain : public Series {
 public:
  using Series::Series;

  /// Makes a step's problem that of the next. The solutions stay the same, and only their values change.
  virtual void move_on(Problem& problem, const Result& step) const = 0;
  /// Whether the chain ends with this step, which adds nothing.
  virtual bool is_fruitless(const Result& step) const = 0;
};

/// Problems that need nothing of each other. There may be millions, so they are written one by one.
class Batch : public Series {
 public:
  using Series::Series;

  virtual Input step(std::size_t number) const = 0;
  /// Fills in why a step is infeasible, as well as the time limit and the interrupt of `limits` allow.
  virtual void explain(std::size_t number, Step& step, const Options& limits) const = 0;
  /// All that the steps depend on, by which a checkpoint knows its batch.
  virtual void write_content(JsonWriter& json) const = 0;

  virtual std::vector<std::string> header() const = 0;
  virtual AnswerTable::Row row_of(const Problem& problem, std::size_t number, const Step& step) const = 0;
  virtual void write_step(const Problem& problem, std::size_t number, const Step& step, JsonWriter& json) const = 0;
};

/// A run leaves at most this part of its time limit for writing its result.
inline constexpr double most_reserved = 0.75;

/// How the steps of a batch will be written. Either part may be empty.
struct Delivery {
  /// Takes the steps from `first` up to `end` as soon as they are final. It gets each step once, in order.
  std::function<void(const StepLog& log, std::size_t first, std::size_t end)> take{};
  /// The run leaves time for the steps that are still to be written.
  std::function<double(std::size_t number, const Step& step)> seconds_to_write{};
};

/// As `solve_input`, but the steps of a batch are only in the result's log, which takes little memory.
Result solve_for_writing(const Input& input, Options options, const std::optional<Checkpoint>& checkpoint,
                         const Delivery& delivery);

}  // namespace copic
