// A matrix as a language prints it: [1 2; 3 4] in MATLAB and Julia, {{1, 2}, {3, 4}} in Mathematica, and [[1, 2], [3,
// 4]] in JSON and Python, with or without commas, a name before it, or a call around it.
#include <fmt/format.h>

#include <cctype>

#include "io/tables/table.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

bool is_one_of(std::string_view rest, std::string_view characters) {
  return !rest.empty() && characters.find(rest[0]) != std::string_view::npos;
}

/// Past white space and comments; with `lines`, past line ends too.
void skip_blanks(std::string_view& rest, bool lines) {
  while (!rest.empty()) {
    if (is_one_of(rest, lines ? " \t\n" : " \t")) {
      rest.remove_prefix(1);
    } else if (is_one_of(rest, "%#") || rest.starts_with("//")) {
      rest.remove_prefix(std::min(rest.size(), rest.find('\n')));
    } else if (rest.starts_with("(*")) {
      rest.remove_prefix(std::min(rest.size() - 2, rest.find("*)")) + 2);
    } else {
      return;
    }
  }
}

/// From the opening bracket on; empty if something else than "name = call(" comes before it.
std::string_view from_bracket(const Source& source) {
  std::string_view rest = source.text;
  for (int part = 0; part < 3; ++part) {
    skip_blanks(rest, true);
    if (is_one_of(rest, "[{")) return rest;
    while (!rest.empty() && (std::isalnum(static_cast<unsigned char>(rest[0])) != 0 || is_one_of(rest, "_. :")))
      rest.remove_prefix(1);
    if (!is_one_of(rest, "=(")) break;
    rest.remove_prefix(1);
  }
  return {};
}

/// As a list of JSON objects does after its brackets.
bool starts_with_key(std::string_view quoted) { return trim(quoted.substr(quoted.find('"', 1) + 1)).starts_with(':'); }

class BracketReader {
 public:
  explicit BracketReader(const Source& source) : source_(source), rest_(from_bracket(source)) {}

  Table read() {
    rest_.remove_prefix(1);
    skip_blanks(rest_, true);
    is_one_of(rest_, "[{") ? read_lists() : read_lines();
    if (values_.empty()) source_.fail("holds no numbers");
    const int rows = length(values_) / width_;
    Matrix matrix = Matrix::from_values(rows, width_, std::move(values_));
    if (rest_.starts_with('\'') || rest_.starts_with(".'") || rest_.starts_with(".T"))
      matrix = matrix.transposed(), rest_.remove_prefix(rest_[0] == '.' ? 2 : 1);
    require_end();
    return table_of(std::move(matrix));
  }

 private:
  void read_lists() {
    for (; is_one_of(rest_, "[{"); skip_separator()) {
      const std::string_view start = rest_;
      rest_.remove_prefix(1);
      for (skip_blanks(rest_, true); !is_one_of(rest_, "]}"); skip_separator()) read_number();
      rest_.remove_prefix(1);
      end_row(start);
    }
    if (!is_one_of(rest_, "]}")) unexpected("a row in brackets");
    rest_.remove_prefix(1);
  }

  void read_lines() {
    for (std::string_view start = rest_;; skip_blanks(rest_, false)) {
      if (rest_.starts_with("...")) {
        const std::string_view line = take_line(rest_);
        if (!trim(line.substr(3)).empty() && !is_comment(trim(line.substr(3)))) fail_as_shortened(line);
      } else if (is_one_of(rest_, "]};\n")) {
        end_row(start);
        const bool last = is_one_of(rest_, "]}");
        rest_.remove_prefix(1);
        if (last) return;
        start = rest_;
      } else if (rest_.starts_with(',')) {
        rest_.remove_prefix(1);
      } else {
        read_number();
      }
    }
  }

  void skip_separator() {
    skip_blanks(rest_, true);
    if (is_one_of(rest_, ",;")) rest_.remove_prefix(1);
    skip_blanks(rest_, true);
  }

  void read_number() {
    const std::string_view token = rest_.substr(0, rest_.find_first_of(" \t\n,;[]{}%#"));
    if (token == "..." || token.starts_with("<<")) fail_as_shortened(token);
    std::string text(
        token.size() > 2 && token.starts_with('"') && token.ends_with('"') ? token.substr(1, token.size() - 2) : token);
    // NumPy 2 prints np.float64(1.5), and Mathematica 1.5`*^3.
    if (const auto call = text.find('('); text.starts_with("np.") && text.ends_with(')') && call != std::string::npos)
      text = text.substr(call + 1, text.size() - call - 2);
    if (const auto power = text.find("*^"); power != std::string::npos) text.replace(power, 2, "e");
    if (const auto tick = text.find('`'); tick != std::string::npos) text.erase(tick, text.find('e', tick) - tick);
    const auto value = parse_number(text);
    if (!value) unexpected("a number");
    values_.push_back(*value);
    rest_.remove_prefix(token.size());
  }

  void end_row(std::string_view start) {
    const int count = length(values_) - row_start_;
    if (count == 0) return;
    if (width_ > 0 && count != width_)
      source_.fail_at(start, fmt::format("has {} cells, but other rows have {}", count, width_));
    width_ = count;
    row_start_ = length(values_);
  }

  /// Only the rest of a call may follow, such as ", dtype=int)": anything else could change the matrix.
  void require_end() {
    skip_blanks(rest_, true);
    if (rest_.starts_with(',') && rest_.find("dtype") < rest_.find(')'))
      rest_.remove_prefix(std::min(rest_.size(), rest_.find(')')));
    for (; is_one_of(rest_, ");"); skip_blanks(rest_, true)) rest_.remove_prefix(1);
    if (!rest_.empty()) unexpected("the end of the file after the matrix");
  }

  [[noreturn]] void fail_as_shortened(std::string_view place) const {
    source_.fail_at(place, "the matrix was shortened when it was printed; save all of it");
  }
  [[noreturn]] void unexpected(std::string_view what) const {
    const std::string_view found = rest_.substr(0, std::max<std::size_t>(1, rest_.find_first_of(" \t\n,;[]{}")));
    source_.fail_at(
        rest_, fmt::format("expected {}, found {}", what, rest_.empty() ? "the end of the file" : in_quotes(found)));
  }

  const Source& source_;
  std::string_view rest_;
  std::vector<double> values_;
  int width_ = 0;
  int row_start_ = 0;
};

}  // namespace

bool is_bracketed(const Source& source) {
  std::string_view rest = from_bracket(source);
  if (rest.empty() || source.is_sheet) return false;
  const std::string_view whole = rest;
  int depth = 0;
  for (; is_one_of(rest, "[{"); skip_blanks(rest, true)) rest.remove_prefix(1), ++depth;
  const bool has_number = is_one_of(rest, "0123456789+-.") || lowercase(rest.substr(0, 3)) == "inf" ||
                          rest.starts_with("np.") || (depth > 1 && rest.starts_with('"') && !starts_with_key(rest));
  // A label such as [1] closes at once, and a row of cells follows it.
  const std::size_t close = whole.find_first_of("]}");
  const bool is_label = depth == 1 && close != std::string_view::npos &&
                        whole.find('[', close) != std::string_view::npos &&
                        whole.substr(0, close).find_first_of(";\n") == std::string_view::npos;
  return has_number && !is_label;
}

Table read_bracketed(const Source& source) {
  if (from_bracket(source).empty()) source.fail("does not start with a matrix in brackets");
  return BracketReader(source).read();
}

}  // namespace copic
