#pragma once

#include <array>
#include <cstdint>

#include "copic/solve.hpp"
#include "io/text/descriptor.hpp"

namespace copic {

/// One problem of a series, solved as far as the limits allowed.
struct Step {
  Result result{};
  /// If it is infeasible: what is in the way, and as JSON any answer that comes closest.
  std::string why{};
  std::string nearest{};
};

inline bool is_proven(Status status) { return status == Status::optimal || status == Status::infeasible; }

/// A step and its number as one line of text, without its end.
std::string step_line(std::size_t number, const Step& step);
/// Empty if it is no such line.
std::optional<std::pair<std::size_t, Step>> parse_step_line(std::string_view line);

/// The steps of a series that have been tried. Beyond a few megabytes, they wait in a temporary file.
class StepLog {
 public:
  /// Takes the place of any earlier step of that number.
  void put(std::size_t number, const Result& result, std::string_view line);

  bool has(std::size_t number) const { return number < places_.size() && places_[number].size > 0; }
  Status status(std::size_t number) const { return has(number) ? places_[number].status : Status::unknown; }
  /// Of the steps that have been tried.
  std::size_t count(Status status) const { return counts_[static_cast<int>(status)]; }
  std::size_t count() const { return counts_[0] + counts_[1] + counts_[2] + counts_[3]; }
  double largest_tolerance() const { return largest_tolerance_; }
  Step at(std::size_t number) const;

 private:
  struct Place {
    std::uint64_t start = 0;
    std::uint32_t size = 0;
    Status status = Status::unknown;
  };

  void spill();

  std::vector<Place> places_;
  std::array<std::size_t, 4> counts_{};
  double largest_tolerance_ = 0;
  Descriptor file_;
  std::size_t spilled_ = 0;
  std::string held_;  // What follows the file's part.
  bool can_spill_ = true;
};

/// These take a series' steps from its result's list, or from its log if it has no list.
Step step_of(const Result& series, std::size_t number);
Status status_of_step(const Result& series, std::size_t number);
/// For any status but `unknown`.
std::size_t steps_with(Status status, const Result& series);

}  // namespace copic
