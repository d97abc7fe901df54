#include "cli/delivery.hpp"

#include <fmt/format.h>

#include <exception>

#include "io/text/text.hpp"

namespace copic::cli {

Destinations::Destinations(const Arguments& arguments, const Input& input)
    : arguments_(arguments), input_(input), batch_(dynamic_cast<const Batch*>(input.model.get())) {
  if (saves()) formats_.push_back(result_format_of(arguments.output_file));
  if (prints_json()) formats_.push_back(ResultFormat::json);
  // Without a file for it, the table of a batch is the answer.
  if (batch_ && formats_.empty()) {
    formats_.push_back(ResultFormat::csv);
    printed_table_ = table_writer(ResultFormat::csv, printed_);
    printed_table_->add_header(batch_->header());
  }
}

double Destinations::seconds_for_solutions() const {
  return seconds_to_write_solutions(input_.problem, arguments_.solving.solutions.value_or(1), formats_);
}

Delivery Destinations::of_steps() {
  Delivery delivery{.seconds_to_write = [this](std::size_t number, const Step& step) {
    // A report's picture looks at each solution, much as a table does.
    std::vector<ResultFormat> formats = formats_;
    if (!arguments_.report_file.empty() && step.result.objective) formats.push_back(ResultFormat::csv);
    return seconds_to_write_step(input_, number, step, formats);
  }};
  if (!printed_table_) return delivery;
  delivery.take = [this](const StepLog& log, std::size_t first, std::size_t end) {
    for (std::size_t k = first; k < end; ++k) printed_table_->add(batch_->row_of(input_.problem, k, log.at(k)));
    printed_table_->flush();
  };
  return delivery;
}

void Destinations::print_result(const Result& result) const {
  StandardOutput output;
  if (prints_json()) {
    write_result_json(input_, result, output);
  } else if (!printed_table_) {
    print(result_text(input_, result));
  }
}

ExitStatus Destinations::deliver(const Result& result) const {
  // Each destination gets the result, even if another fails.
  std::exception_ptr failed;
  const auto attempt = [&](auto action) {
    try {
      action();
    } catch (const std::exception&) {
      if (!failed) failed = std::current_exception();
    }
  };
  const auto write = [&](Output& output) { write_result(input_, result, formats_[0], output); };
  if (saves()) attempt([&] { stream_file(arguments_.output_file, write); });
  if (!arguments_.report_file.empty())
    attempt([&] { write_file(arguments_.report_file, result_html(input_, result)); });
  if (!arguments_.sol_file.empty()) attempt([&] { write_file(arguments_.sol_file, result_sol(input_, result)); });
  attempt([&] { print_result(result); });
  for (const std::string& warning : result.warnings) fmt::print(stderr, "copic: warning: {}\n", printable(warning));
  if (failed) std::rethrow_exception(failed);
  if (result.stopped_by == Limit::interrupt) return interrupted;
  return result.status == Status::infeasible ? infeasible : result.status == Status::unknown ? nothing_found : success;
}

}  // namespace copic::cli
