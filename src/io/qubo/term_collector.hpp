// Terms over variables that have names, in whatever format they come.
#pragma once

#include <span>
#include <string>
#include <unordered_map>

#include "io/qubo/qubo_lists.hpp"

namespace copic {

class TermCollector {
 public:
  explicit TermCollector(const Source& source) : source_(source) {}

  /// Declares it if it is new.
  int variable(const std::string& name);
  bool knows(const std::string& name) const { return numbers_.contains(name); }
  /// A product of no, one or two variables; one of more is refused. `place` is a part of the source.
  void add(std::span<const std::string> names, double value, std::string_view place);
  /// Variables that are all numbers come in their order, and others as they first occurred. The square of a spin is 1.
  QuboList finish(std::optional<bool> are_spins) &&;

 private:
  const Source& source_;
  std::vector<std::string> names_;
  std::unordered_map<std::string, int> numbers_;
  std::vector<Entry> linear_;
  std::vector<Entry> products_;
  Accumulator offset_;
};

}  // namespace copic
