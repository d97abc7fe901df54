#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "copic/models.hpp"
#include "io/results/answer_table.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/source.hpp"

namespace copic {

/// A heading and its items, such as the rows of a submatrix or the nodes of a route.
struct Listing {
  std::string heading;
  std::vector<std::string> items;
  std::string separator = ", ";
};

/// A matrix in which a solution chooses rows and columns.
struct Block {
  int rows = 0;
  int columns = 0;
  Solution chosen;
  std::function<double(int, int)> value;
  std::function<std::string(int)> row_name;
  std::function<std::string(int)> column_name;
};

/// Q itself. The result refers to the problem.
Block chosen_block(const Problem& problem, const Solution& solution);

/// What a model has to say where there is no solution.
struct Advice {
  /// What is in the way.
  std::string why{};
  /// The same problem with less asked, and its best solution, which comes closest.
  std::shared_ptr<const Input> relaxed{};
  Solution nearest{};
  std::string heading{};
};

/// Where its user stands today, which may break the problem's rules.
struct Baseline {
  Solution solution;
  std::optional<double> objective;  ///< Empty if it has a forbidden cost.
};

class Series;

/// Puts the solutions of a named problem in its own terms. The defaults serve an instance file.
class Model {
 public:
  explicit Model(std::string name) : name_(std::move(name)) {}
  virtual ~Model() = default;

  const std::string& name() const { return name_; }
  /// The fields of the result's "answer".
  virtual void write_answer(const Problem& /*problem*/, const Solution& /*solution*/, JsonWriter& /*json*/) const {}
  /// The answer in one sentence; empty if the model has none.
  virtual std::string headline(const Problem& /*problem*/, const Result& /*result*/) const { return ""; }
  virtual AnswerTable table(const Problem& problem, const Solution& solution) const;
  /// HTML figures; empty for those that any instance gets.
  virtual std::string figures(const Problem& /*problem*/, const Solution& /*solution*/) const { return ""; }
  /// False if the problem's constraints only serve the model, which then speaks for them.
  virtual bool shows_constraints() const { return true; }
  /// Whether the names of its constraints are rules of its user's, and so explain why there is no solution.
  virtual bool names_rules() const { return shows_constraints(); }
  /// The constraints for people, where a list of them all would not do.
  virtual std::optional<Listing> list_rows(const Problem& /*problem*/, const Solution& /*solution*/) const {
    return std::nullopt;
  }
  /// A constraint on what its user chooses, such as links, as constraints on the problem's elements.
  virtual std::vector<Constraint> restate(const Problem& /*problem*/, Constraint row) const { return {std::move(row)}; }
  virtual const Baseline* baseline() const { return nullptr; }
  /// The problem as its user stated it, if the input's has lost some of its constraints.
  virtual const Problem* stated_problem() const { return nullptr; }
  /// The names of constraints that went into the problem's elements, and so belong to any conflict.
  virtual std::vector<std::string> premises() const { return {}; }
  virtual const Series* series() const { return nullptr; }
  /// The answer for people.
  virtual std::vector<Listing> describe(const Problem& problem, const Solution& solution) const;
  virtual std::string side_name(int side) const { return side == 0 ? "x" : "y"; }
  virtual Block block(const Problem& problem, const Solution& solution) const {
    return chosen_block(problem, solution);
  }
  virtual const Positions& positions() const;
  /// The same for all solutions that its user would call one answer.
  virtual Solution identity(const Problem& /*problem*/, const Solution& solution) const { return solution; }
  virtual Advice advise(const Problem& /*problem*/) const { return {}; }
  /// Reads the field's own kind of solution file, if there is one.
  virtual std::optional<Claim> read_solution(const Problem& /*problem*/, const Source& /*source*/) const {
    return std::nullopt;
  }

  /// The flags that its file was read with, which a result file records.
  mutable ReadOptions reading{};
  /// Those of its file's Source.
  mutable std::string summary{};
  mutable std::vector<std::string> corner{};
  /// How many constraints, at the end of the problem's, come from `add_constraints`.
  mutable int added_rows = 0;

 private:
  std::string name_;
};

/// A model whose answer takes several problems. Its input's own problem only stands for them.
class Series : public Model {
 public:
  using Model::Model;
  const Series* series() const final { return this; }

  /// The flag that asks for it.
  virtual const char* flag() const = 0;
  virtual std::size_t count() const = 0;
  /// Fills in the status and the objective from the steps.
  virtual void conclude(Result& result) const = 0;

  virtual void write_steps(const Problem& problem, const Result& result, JsonWriter& json) const = 0;
  /// The header and the rows of its table.
  virtual void add_steps(const Problem& problem, const Result& result, TableWriter& writer) const = 0;
  virtual std::vector<Listing> describe_steps(const Problem& problem, const Result& result) const = 0;
  virtual std::string step_figures(const Problem& problem, const Result& result) const = 0;
  /// What is proven, for people.
  virtual std::string status_text(const Result& result) const = 0;
};

/// The fields that each step has in the answer of its series.
void write_step_outcome(JsonWriter& json, const Result& result);

const Model& model_of(const Input& input);

/// Adds constraints in the model's terms.
void add_constraints(Input& input, std::vector<Constraint> rows);
/// The constraints before this one only serve the model.
int first_shown_row(const Input& input);
/// "at most 5", "exactly 1" or "from 2 to 3".
std::string limits_text(double least, double most);

/// read_solution, for a file that has been loaded.
Claim parse_solution(const Source& source, const Input& input);

/// Those of a result file with several.
std::vector<Claim> listed_solutions(const Source& result);

/// What a result file says against itself, given that its solution costs `objective`; empty if nothing.
std::string contradiction_in(const Source& result, double objective, const Input& input);

/// A name from a list that may be empty, or else the number.
inline std::string name_at(const std::vector<std::string>& names, int index) {
  return names.empty() ? std::to_string(index) : names[index];
}

/// The label of an element, or else what its family calls it.
std::string element_name(const Side& side, int element);

struct Fact {
  std::string name;
  std::string value;
};

/// Whether the result is infeasible, and its explanation is in terms of the user's constraints.
bool blames_constraints(const Input& input, const Result& result);
std::vector<std::string> conflict_names(const Input& input, const Result& result);
std::string conflict_text(const Input& input, const Result& result);
/// The model's advice, unless the result has a solution or constraints are to blame.
Advice advice_on(const Input& input, const Result& result);
/// By how much the result is better than its start; negative if a start that breaks the rules is better.
double saving_of(const Problem& problem, const Result& result);

/// A result for people, in the order in which it is shown.
struct Account {
  struct Alternative {
    std::string heading;
    std::vector<Listing> listings;
  };

  std::string headline;
  std::vector<Listing> listings;
  std::vector<Alternative> alternatives;
  std::vector<Fact> outcome;     ///< What is proven, and what was assumed.
  std::vector<Fact> background;  ///< What was read, and how it was solved.
};
Account account_of(const Input& input, const Result& result);
std::vector<std::string> notes_on(const Input& input, const Result& result);
/// In two columns.
/// The line `Read`.
std::string reading_text(const std::string& summary, const std::vector<std::string>& recovered);
std::string facts_text(const std::vector<Fact>& facts);

}  // namespace copic
