// MPS files, free or fixed. Only the fixed form may have spaces in its names.
#include <fmt/format.h>

#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "copic/error.hpp"
#include "io/mip/mip_model.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

using Words = std::vector<std::string_view>;

/// The fields of the fixed form. Empty if the line has anything between them.
Words fixed_fields(std::string_view line) {
  static constexpr std::array<std::array<std::size_t, 2>, 6> columns{
      {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}};
  const auto part = [&](std::size_t first, std::size_t end) {
    return trim(line.substr(std::min(first, line.size()), end - first));
  };
  Words fields;
  std::size_t taken = 0;
  for (const auto [first, end] : columns) {
    if (!part(taken, first).empty()) return {};
    if (!part(first, end).empty()) fields.push_back(part(first, end));
    taken = end;
  }
  return part(taken, std::string_view::npos).empty() ? fields : Words();
}

/// Whether all lines of data keep to the fixed form, and a name there has a space.
bool has_spaced_names(const Source& source) {
  bool has_space = false;
  for (std::string_view rest = source.text; !rest.empty();) {
    const std::string_view line = take_line(rest);
    if (!line.starts_with(' ') || trim(line).empty() || line.find("'MARKER'") != std::string_view::npos) continue;
    const Words fields = fixed_fields(line);
    if (fields.empty()) return false;
    has_space = has_space || fields.size() < split_words(line).size();
  }
  return has_space;
}

class MpsReader {
 public:
  MpsReader(const Source& source, bool is_fixed) : source_(source), is_fixed_(is_fixed) {}

  MipModel read() && {
    std::string_view rest = source_.text;
    while (section_ != "endata") {
      if (rest.empty()) source_.fail(R"(there is no line "ENDATA", so the file may be cut short)");
      line_ = take_line(rest);
      const bool has_fields = is_fixed_ && line_.starts_with(' ') && line_.find("'MARKER'") == std::string_view::npos;
      const Words words = has_fields ? fixed_fields(line_) : split_words(line_);
      if (words.empty() || line_[0] == '*') continue;
      line_[0] == ' ' || line_[0] == '\t' || (section_ == "objsense" && lowercase(words[0]).starts_with('m'))
          ? read_data(words)
          : open_section(words);
    }
    require_end(rest);
    finish();
    return std::move(model_);
  }

 private:
  /// In `row_numbers_`.
  static constexpr int objective = -1;
  static constexpr int unused = -2;

  struct RowForm {
    char kind;
    bool is_cut;
    double side = 0;
    std::optional<double> range{};
  };

  [[noreturn]] void fail(const std::string& cause) const { source_.fail_at(line_, cause); }
  void require(bool holds, const char* shape) const {
    if (!holds)
      fail(fmt::format("expected {}; names may not hold spaces, unless all lines keep to the fixed columns", shape));
  }
  double number(std::string_view word) const {
    const auto value = parse_number(word);
    if (!value) fail(fmt::format("{} is not a number", in_quotes(word)));
    return *value;
  }
  int known(const std::unordered_map<std::string_view, int>& numbers, std::string_view name, const char* what) const {
    const auto found = numbers.find(name);
    if (found == numbers.end()) fail(fmt::format("there is no {} {}", what, in_quotes(name)));
    return found->second;
  }

  /// Some tools put the quadratic terms, or another model, after the first ENDATA.
  void require_end(std::string_view rest) {
    while (!rest.empty()) {
      line_ = take_line(rest);
      const Words words = split_words(line_, 1);
      const std::string word = words.empty() ? "" : lowercase(words[0]);
      if (word == "endata" || word == "quadobj" || word == "qmatrix" || word == "qsection" || word == "objsense")
        fail("more sections follow the first ENDATA; move them before it, or remove them");
    }
  }

  void open_section(const Words& words) {
    static const std::set<std::string> readable{"name",    "objsense", "rows",     "lazycons", "usercuts",
                                                "columns", "rhs",      "ranges",   "bounds",   "quadobj",
                                                "qmatrix", "qsection", "qcmatrix", "endata"};
    section_ = lowercase(words[0]);
    const bool is_on_row =
        section_ == "qsection" && words.size() > 1 && known(row_numbers_, words[1], "row") != objective;
    if (!readable.contains(section_) || is_on_row)
      fail(fmt::format("copic takes only integer variables and linear rows, so it cannot read the section {}",
                       in_quotes(words[0])));
    if (section_ == "objsense" && words.size() > 1) read_data({words[1]});
    // The comments of copic's own files hold users' names, which say nothing of the sense.
    if (section_ == "name" && words.back() == "copic") model_.sense = Sense::minimize;
    if (section_ == "usercuts") source_.notes.emplace_back(user_cuts_note);
    if (section_ == "qcmatrix") {
      require(words.size() == 2 && known(row_numbers_, words[1], "row") >= 0, "the name of a row");
      quadratic_row_ = row_numbers_.at(words[1]);
      model_.rows[quadratic_row_].place = line_;
      return;
    }
    if (section_[0] == 'q') quadratic_section_ = section_;
  }

  void read_data(const Words& words) {
    if (section_ == "objsense") {
      const std::string word = lowercase(words[0]);
      require(word.starts_with("min") || word.starts_with("max"), "MIN or MAX");
      model_.sense = word.starts_with("max") ? Sense::maximize : Sense::minimize;
    } else if (section_ == "rows" || section_ == "lazycons" || section_ == "usercuts") {
      read_row(words);
    } else if (section_ == "columns") {
      read_column(words);
    } else if (section_ == "rhs" || section_ == "ranges") {
      read_sides(words);
    } else if (section_ == "bounds") {
      read_bound(words);
    } else {
      require(section_.starts_with('q'), "a section, such as ROWS");
      require(words.size() == 3, "two columns and a number");
      (section_ == "qcmatrix" ? model_.rows[quadratic_row_].products : model_.products)
          .push_back(
              {known(model_.numbers, words[0], "column"), known(model_.numbers, words[1], "column"), number(words[2])});
    }
  }

  void read_row(const Words& words) {
    const std::string kind = lowercase(words[0]);
    if (kind == "n" && words.size() == 6) fail("copic takes one objective");
    require(words.size() == 2 && kind.size() == 1 && std::string_view("nelg").find(kind[0]) != std::string_view::npos,
            "N, E, L or G, and a name");
    const int number = kind != "n" ? length(forms_) : std::exchange(has_objective_, true) ? unused : objective;
    if (!row_numbers_.emplace(words[1], number).second)
      fail(fmt::format("the row {} appears twice", in_quotes(words[1])));
    if (number < 0) return;
    forms_.push_back({kind[0], section_ == "usercuts"});
    model_.rows.push_back({words[1]});
  }

  void read_column(const Words& words) {
    if (words.size() == 3 && words[1] == "'MARKER'") {
      in_integers_ = words[2] == "'INTORG'";
      if (!in_integers_ && words[2] != "'INTEND'") fail(fmt::format("copic cannot read the marker {}", words[2]));
      return;
    }
    require(words.size() == 3 || words.size() == 5, "a column, and one or two rows with numbers");
    const int v = model_.variable(words[0]);
    model_.variables[v].is_integer = model_.variables[v].is_integer || in_integers_;
    for (std::size_t k = 1; k < words.size(); k += 2) {
      const int row = known(row_numbers_, words[k], "row");
      const double weight = number(words[k + 1]);
      if (row == objective) model_.variables[v].cost.add(weight);
      if (row >= 0) model_.rows[row].weights.elements.push_back(v), model_.rows[row].weights.values.push_back(weight);
    }
  }

  /// A file may hold several named sets of sides, ranges or bounds, of which a solver would take one.
  void require_one_set(std::string_view name) {
    if (set_names_.try_emplace(section_, name).first->second != name)
      fail(fmt::format("{} is a second set in its section", in_quotes(name)));
  }

  void read_sides(const Words& words) {
    require(words.size() >= 2 && words.size() <= 5, "one or two rows with numbers");
    if (words.size() % 2 == 1) require_one_set(words[0]);
    for (std::size_t k = words.size() % 2; k < words.size(); k += 2) {
      const int row = known(row_numbers_, words[k], "row");
      const double value = number(words[k + 1]);
      if (row == objective && section_ == "rhs") {
        model_.offset = {};
        model_.offset.add(-value);
      }
      if (row >= 0) section_ == "rhs" ? void(forms_[row].side = value) : void(forms_[row].range = value);
    }
  }

  void read_bound(const Words& words) {
    const std::string kind = lowercase(words[0]);
    const bool has_value = kind != "bv" && kind != "fr" && kind != "mi" && kind != "pl";
    require(words.size() >= (has_value ? 3 : 2) && words.size() <= 4, "a kind of bound, a column and a number");
    const bool names_set =
        words.size() == 3 && !has_value && (model_.numbers.contains(words[2]) || !parse_number(words[2]));
    const std::size_t column = words.size() == 4 || names_set ? 2 : 1;
    if (column == 2) require_one_set(words[1]);
    // Writers leave a column out of COLUMNS if it has no entries there.
    if (!model_.numbers.contains(words[column])) unlisted_.push_back(words[column]);
    const int v = model_.variable(words[column]);
    MipModel::Variable& variable = model_.variables[v];
    const double value = has_value ? number(words.back()) : 0;
    bounded_.insert(v);
    if (kind == "lo" || kind == "li" || kind == "fx") variable.lower = value;
    if (kind == "up" || kind == "ui" || kind == "fx") variable.upper = value;
    if (kind == "fr" || kind == "mi") variable.lower = -infinity;
    variable.is_binary = variable.is_binary || kind == "bv";
    variable.is_integer = variable.is_integer || kind == "bv" || kind == "li" || kind == "ui";
    if (has_value && kind != "lo" && kind != "li" && kind != "up" && kind != "ui" && kind != "fx")
      fail(fmt::format("the variable {} has a bound of kind {}, which copic cannot read", in_quotes(variable.name),
                       in_quotes(words[0])));
  }

  void finish() {
    for (int r = 0; r < length(forms_); ++r) {
      const auto [kind, is_cut, side, range] = forms_[r];
      if (is_cut) {
        model_.rows[r] = {};
        continue;
      }
      const double reach = range ? std::abs(*range) : kind == 'e' ? 0 : infinity;
      const bool reaches_down = kind == 'l' || (kind == 'e' && range < 0);
      model_.rows[r].lower = reaches_down ? side - reach : side;
      model_.rows[r].upper = reaches_down ? side : side + reach;
    }
    int unbounded = 0;
    for (int v = 0; v < length(model_.variables); ++v) {
      if (model_.variables[v].is_integer && !bounded_.contains(v)) model_.variables[v].is_binary = true, ++unbounded;
    }
    if (unbounded > 0)
      source_.notes.push_back(
          fmt::format("{} integer columns have no bounds, and are binary, as in CPLEX and Gurobi", unbounded));
    if (!unlisted_.empty())
      source_.notes.push_back(
          fmt::format("columns that have only bounds: {}, such as {}", unlisted_.size(), in_quotes(unlisted_[0])));
    halve_products();
  }

  /// The objective is half of xᵀQx. QUADOBJ lists one triangle of Q, QMATRIX all of it, and QSECTION either.
  void halve_products() {
    std::set<std::pair<int, int>> cells;
    for (const Entry& product : model_.products) cells.emplace(product.row, product.column);
    std::array<bool, 2> has_mirrored{};
    for (const auto& [u, v] : cells) {
      if (u != v) has_mirrored[cells.contains({v, u}) ? 1 : 0] = true;
    }
    const bool is_triangle = quadratic_section_ == "quadobj";
    if (!is_triangle && has_mirrored[0] && (has_mirrored[1] || quadratic_section_ == "qmatrix"))
      source_.fail(
          "QMATRIX must list each pair of columns in both orders, and QSECTION all once or all twice; solvers differ "
          "on anything else");
    if (is_triangle && has_mirrored[1])
      source_.notes.emplace_back("QUADOBJ lists pairs in both orders, and each entry counts in full");
    for (Entry& product : model_.products)
      product.value /= product.row == product.column || (has_mirrored[1] && !is_triangle) ? 2 : 1;
  }

  const Source& source_;
  bool is_fixed_;
  std::string_view line_;
  int quadratic_row_ = 0;
  Words unlisted_;
  std::string section_;
  std::string quadratic_section_;
  MipModel model_;
  std::unordered_map<std::string_view, int> row_numbers_;
  std::unordered_map<std::string, std::string_view> set_names_;
  std::vector<RowForm> forms_;
  std::set<int> bounded_;
  bool has_objective_ = false;
  bool in_integers_ = false;
};

}  // namespace

bool is_mps_file(const Source& source) {
  for (std::string_view rest = source.text; !rest.empty() && !source.is_numpy();) {
    const Words words = split_words(take_line(rest).substr(0, 100));
    if (words.empty() || words[0][0] == '*') continue;
    const bool opens = words[0] == "NAME" || words[0] == "ROWS" || words[0] == "OBJSENSE";
    return opens && (lowercase(source.name).ends_with(".mps") || source.text.find("\nCOLUMNS") != std::string::npos);
  }
  return false;
}

MipModel read_mps(const Source& source) {
  const std::vector<std::string> notes = source.notes;
  try {
    return MpsReader(source, false).read();
  } catch (const InputError&) {
    if (!has_spaced_names(source)) throw;
  }
  source.notes = notes;
  return MpsReader(source, true).read();
}

}  // namespace copic
