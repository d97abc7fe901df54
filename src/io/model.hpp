#pragma once

#include <optional>
#include <string>
#include <vector>

#include "copic/io.hpp"
#include "io/json_writer.hpp"
#include "io/source.hpp"

namespace copic {

/// A heading and its items, such as the rows of a submatrix or the nodes of a route.
struct Listing {
  std::string heading;
  std::vector<std::string> items;
  std::string separator = ", ";
};

/// Puts the solutions of a named problem in its own terms.
class Model {
 public:
  explicit Model(std::string name) : name_(std::move(name)) {}
  virtual ~Model() = default;

  const std::string& name() const { return name_; }
  /// The fields of the result's "answer".
  virtual void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const = 0;
  /// The same for people.
  virtual std::vector<Listing> describe(const Problem& problem, const Solution& solution) const = 0;
  /// What it means that there is no solution, and what to try.
  virtual std::string explain_infeasible(const Problem& /*problem*/) const { return ""; }
  /// Reads the field's own kind of solution file, if there is one.
  virtual std::optional<Claim> read_solution(const Problem& /*problem*/, const Source& /*source*/) const { return std::nullopt; }

 private:
  std::string name_;
};

/// The label of an element, or else what its family calls it.
std::string element_name(const Side& side, int element);

struct Fact {
  std::string name;
  std::string value;
};

/// Status, value, method and notes, for people.
std::vector<Fact> summarize(const Input& input, const Result& result);
std::vector<std::string> notes_on(const Input& input, const Result& result);
/// In two columns.
std::string facts_text(const std::vector<Fact>& facts);

/// A solution for people: in the model's terms, or else by element names.
std::vector<Listing> describe(const Input& input, const Solution& solution);

}  // namespace copic
