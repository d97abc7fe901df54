// Where the result of `solve` goes: to files, and to standard output.
#pragma once

#include "cli/commands.hpp"
#include "io/results/result_file.hpp"

namespace copic::cli {

class Destinations {
 public:
  Destinations(const Arguments& arguments, const Input& input);

  /// What writing the list of solutions will take.
  double seconds_for_solutions() const;
  /// For the steps of a batch, which may be printed while it runs.
  Delivery of_steps();
  ExitStatus deliver(const Result& result) const;

 private:
  class StandardOutput final : public Output {
    void write(std::string_view bytes) override { print(bytes); }
  };

  bool saves() const { return !arguments_.output_file.empty() && arguments_.output_file != "-"; }
  bool prints_json() const { return arguments_.json || arguments_.output_file == "-"; }
  void print_result(const Result& result) const;

  const Arguments& arguments_;
  const Input& input_;
  const Batch* batch_;
  std::vector<ResultFormat> formats_;
  StandardOutput printed_;
  std::unique_ptr<TableWriter> printed_table_;
};

}  // namespace copic::cli
