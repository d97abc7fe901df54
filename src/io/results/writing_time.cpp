// How long a result will take to write, so that a run can leave that much of its time limit.
#include <chrono>

#include "core/products.hpp"
#include "io/results/result_file.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr double disk_bytes_per_second = 4e8;
/// A sample stays in the cache, and a whole result does not.
constexpr double sample_margin = 1.3;
/// Seconds for a sample. The longer one also shows how much of the processor other programs take.
constexpr double long_sample = 0.025;
constexpr double short_sample = 0.001;
/// Fewer numbers are written at once.
constexpr double least_timed_numbers = 2e5;

double seconds_of(double sample_seconds, const Writing& writing) {
  struct Counter final : Output {
    void write(std::string_view bytes) override { count += static_cast<double>(bytes.size()); }
    double count = 0;
  } bytes;
  const auto start = std::chrono::steady_clock::now();
  double taken = 0;
  int tries = 0;
  for (; taken < sample_seconds; ++tries) {
    writing(bytes);
    taken = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  return (sample_margin * taken + bytes.count / disk_bytes_per_second) / tries;
}

/// About as many numbers or rows as it takes to state a member.
double answer_size(const Family& family) {
  double size = 0;
  for (const PlainPart& part : plain_parts(family)) {
    if (const auto* path = std::get_if<Path>(part.family)) {
      size += std::sqrt(path->graph.nodes);
    } else if (const Graph* graph = graph_of(*part.family); graph && !std::holds_alternative<Cut>(*part.family)) {
      size += graph->nodes;
    } else if (const auto* shape = std::get_if<Assignment>(part.family)) {
      size += std::min(shape->rows, shape->columns);
    } else if (const auto* uniform = std::get_if<Uniform>(part.family)) {
      size += uniform->k;
    } else {
      size += part.size;
    }
  }
  return size;
}

double seconds_per_element(ResultFormat format) {
  constexpr int sample = 4000;
  const auto write_sample = [&](Output& output) {
    if (format == ResultFormat::json) {
      // An element stands in x, in y, and once or twice in the answer.
      JsonWriter(output).value(std::vector(4, indices(sample))).finish();
      return;
    }
    AnswerTable table{{"solution", "objective", "name", "value"}};
    for (int k = 0; k < sample; ++k) table.rows.push_back({100.0, 123456.0, 1.0 * k, 1.0 * (k * k % 7 % 2)});
    const auto writer = table_writer(format, output);
    for (const AnswerTable::Row& row : table.rows) writer->add(row);
    writer->finish();
  };
  return seconds_of(long_sample, write_sample) / sample;
}

}  // namespace

double seconds_to_write_solutions(const Problem& problem, int count, std::span<const ResultFormat> formats) {
  const double size = count * (answer_size(problem.x.family) + (problem.y ? answer_size(problem.y->family) : 0));
  if (count == 1 || size < least_timed_numbers) return 0;
  double seconds = 0;
  for (const ResultFormat format : formats) seconds += size * seconds_per_element(format);
  return seconds;
}

double seconds_to_write_step(const Input& batch, std::size_t number, const Step& step,
                             std::span<const ResultFormat> formats) {
  const auto& model = dynamic_cast<const Batch&>(*batch.model);
  const bool is_blank = step.result.status == Status::unknown;
  // Blank rows differ only in their names, and there are many more of them.
  const int copies = is_blank ? 1000 : 1;
  double seconds = 0;
  for (const ResultFormat format : formats) {
    seconds += seconds_of(is_blank ? long_sample : short_sample, [&](Output& output) {
      if (format == ResultFormat::json) {
        JsonWriter json(output);
        for (int k = 0; k < copies; ++k)
          model.write_step(batch.problem, (number + k) % model.count(), Step(step), json);
        json.finish();
        return;
      }
      const auto writer = table_writer(format, output);
      for (int k = 0; k < copies; ++k)
        writer->add(model.row_of(batch.problem, (number + k) % model.count(), Step(step)));
      writer->finish();
    });
  }
  return seconds / copies;
}

}  // namespace copic
