// CPLEX's LP format, with the habits of Gurobi, dimod and Pyomo.
#include <fmt/format.h>

#include <cctype>
#include <cmath>
#include <set>
#include <utility>

#include "io/mip/mip_model.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

enum class Section : std::uint8_t {
  none,
  minimize,
  maximize,
  rows,
  cuts,
  bounds,
  binaries,
  generals,
  unsupported,
  end
};

struct Token {
  enum class Kind : std::uint8_t { name, number, symbol };
  std::string_view text{};
  Kind kind = Kind::symbol;
  bool starts_line = false;
};

bool is_digit_at(std::string_view text, std::size_t at) {
  return at < text.size() && text[at] >= '0' && text[at] <= '9';
}

std::size_t number_length(std::string_view text) {
  std::size_t end = std::min(text.size(), text.find_first_not_of("0123456789."));
  const bool has_sign = end + 1 < text.size() && (text[end + 1] == '+' || text[end + 1] == '-');
  if (end < text.size() && (text[end] == 'e' || text[end] == 'E') && is_digit_at(text, end + (has_sign ? 2 : 1))) {
    for (end += has_sign ? 2 : 1; is_digit_at(text, end);) ++end;
  }
  return end;
}

/// Within the brackets of an index, such as x[1,-2], signs belong to the name.
std::size_t name_length(std::string_view text) {
  int depth = 0;
  for (std::size_t end = 0; end < text.size(); ++end) {
    const char c = text[end];
    if (c == ' ' || c == '\t' || c == '\n' || c == '\\') return end;
    if (depth == 0 && std::string_view("+-*^<>=:]").find(c) != std::string_view::npos) return end;
    depth = std::max(0, depth + int{c == '[' || c == '('} - int{c == ']' || c == ')'});
  }
  return text.size();
}

/// A comment ends with its line. One that opens with a star may close with one instead, before any other starts.
std::size_t comment_length(std::string_view text) {
  const std::size_t line_end = std::min(text.size(), text.find('\n'));
  const std::size_t next = text.starts_with("\\*") ? text.find('\\', 1) : std::string_view::npos;
  return next == std::string_view::npos || text[next - 1] != '*' ? line_end : next + 1;
}

/// Stops after so many.
std::vector<Token> tokens_of(std::string_view rest, std::size_t most) {
  std::vector<Token> tokens;
  for (bool starts_line = true; !rest.empty() && tokens.size() < most;) {
    const char c = rest[0];
    std::size_t size = 1;
    if (c == '\\') {
      size = comment_length(rest);
    } else if (c == '\n' || c == ' ' || c == '\t') {
      starts_line = starts_line || c == '\n';
    } else {
      Token::Kind kind = Token::Kind::symbol;
      if (is_digit_at(rest, 0) || (c == '.' && is_digit_at(rest, 1))) {
        kind = Token::Kind::number, size = number_length(rest);
      } else if (c == '<' || c == '>' || c == '=' || rest.starts_with("->")) {
        size = rest.size() > 1 && std::string_view("<>=").find(rest[1]) != std::string_view::npos ? 2 : 1;
      } else if (std::string_view("+-*^:[]/").find(c) == std::string_view::npos) {
        kind = Token::Kind::name, size = name_length(rest);
      }
      tokens.push_back({rest.substr(0, size), kind, std::exchange(starts_line, false)});
    }
    rest.remove_prefix(size);
  }
  return tokens;
}

/// The section that these tokens open, and how many of them say so.
std::pair<Section, int> section_at(std::span<const Token> tokens) {
  if (tokens.empty()) return {Section::end, 0};
  const Token next = tokens.size() > 1 ? tokens[1] : Token{.starts_line = true};
  if (!tokens[0].starts_line || tokens[0].kind != Token::Kind::name || tokens[0].text.size() > 8 ||
      (next.text == ":" && !next.starts_line))
    return {Section::none, 0};
  const std::string word = lowercase(tokens[0].text);
  const std::string two = word + " " + lowercase(next.text);
  const auto is = [&](std::initializer_list<const char*> words) {
    return std::find(words.begin(), words.end(), word) != words.end();
  };
  // Gurobi gives lazy constraints a level.
  const bool has_level = tokens.size() > 2 && tokens[2].kind == Token::Kind::number && !tokens[2].starts_line &&
                         (tokens.size() == 3 || tokens[3].starts_line);
  if (two == "lazy constraints" && has_level) return {Section::rows, 3};
  if (two == "subject to" || two == "such that" || two == "lazy constraints") return {Section::rows, 2};
  if (two == "user cuts") return {Section::cuts, 2};
  if (two == "general constraints") return {Section::unsupported, 2};
  if (two == "semi -") return {Section::unsupported, 3};
  if (is({"minimize", "minimise", "minimum", "min"})) return {Section::minimize, 1};
  if (is({"maximize", "maximise", "maximum", "max"})) return {Section::maximize, 1};
  // A variable of such a name is followed by an operator.
  if (!next.starts_line && next.kind == Token::Kind::symbol && !is({"st", "s.t.", "st.", "bounds"}))
    return {Section::none, 0};
  if (is({"st", "s.t.", "st."})) return {Section::rows, 1};
  if (is({"bounds", "bound"})) return {Section::bounds, 1};
  if (is({"binary", "binaries", "bin"})) return {Section::binaries, 1};
  if (is({"general", "generals", "gen", "integer", "integers"})) return {Section::generals, 1};
  if (is({"semi", "semis", "sos", "pwlobj", "gencons", "scenario"})) return {Section::unsupported, 1};
  return {word == "end" ? Section::end : Section::none, 1};
}

/// The end of the tokens, from a name on, that only hyphens part.
std::size_t end_of_hyphenated(const std::vector<Token>& tokens, std::size_t first) {
  std::size_t end = first + 1;
  for (std::size_t at = end; tokens[first].kind == Token::Kind::name && at < tokens.size(); ++at) {
    const bool is_symbol = tokens[at].kind == Token::Kind::symbol;
    if (tokens[at].text.data() != tokens[at - 1].text.end() || (is_symbol && tokens[at].text != "-")) break;
    if (!is_symbol) end = at + 1;
  }
  return end;
}

/// Gurobi writes a name such as New-York as it is. It is one name, and no difference, if a bound or a type declares it.
std::vector<Token> with_hyphenated_names(std::vector<Token> tokens) {
  const auto text_of = [&](std::size_t first, std::size_t end) {
    return std::string_view(tokens[first].text.begin(), tokens[end - 1].text.end());
  };
  std::set<std::string_view> declared;
  bool declares = false;
  for (std::size_t at = 0, end = 0; at < tokens.size(); at = end) {
    end = end_of_hyphenated(tokens, at);
    const Section section = section_at(std::span(tokens).subspan(at)).first;
    if (section != Section::none)
      declares = section == Section::bounds || section == Section::binaries || section == Section::generals;
    if (declares && end > at + 1) declared.insert(text_of(at, end));
  }
  if (declared.empty()) return tokens;
  std::vector<Token> joined;
  for (std::size_t at = 0, end = 0; at < tokens.size(); at = end) {
    end = end_of_hyphenated(tokens, at);
    if (declared.contains(text_of(at, end))) {
      joined.push_back({text_of(at, end), Token::Kind::name, tokens[at].starts_line});
    } else {
      joined.insert(joined.end(), tokens.data() + at, tokens.data() + end);
    }
  }
  return joined;
}

class LpReader {
 public:
  explicit LpReader(const Source& source)
      : source_(source), tokens_(with_hyphenated_names(tokens_of(source.text, source.text.size()))) {}

  MipModel read() && {
    read_objective();
    while (true) {
      if (at_ == tokens_.size()) source_.fail(R"(there is no line "End", so the file may be cut short)");
      const auto [kind, size] = section_at(rest());
      if (kind == Section::end) break;
      if (kind == Section::none || kind == Section::minimize || kind == Section::maximize)
        fail("expected a section, such as Subject To");
      const std::string_view heading = peek().text;
      at_ = std::min(at_ + size, tokens_.size());
      while (in_section()) {
        if (kind == Section::unsupported)
          source_.fail_at(
              heading,
              fmt::format("copic takes only integer variables and linear rows, so it cannot read the section {}",
                          in_quotes(heading)));
        if (kind == Section::rows || kind == Section::cuts) {
          read_row();
          if (kind == Section::cuts) model_.rows.back() = {};
        } else if (kind == Section::bounds) {
          read_bound();
        } else {
          read_integer(kind == Section::binaries);
        }
      }
      if (kind == Section::cuts) source_.notes.emplace_back(user_cuts_note);
    }
    if (++at_ < tokens_.size()) fail(R"(expected nothing after "End")");
    return std::move(model_);
  }

 private:
  struct Expression {
    Weights weights;
    Accumulator constant;
    std::vector<Entry> products;
    std::string_view place;  ///< Of the products.
  };

  static constexpr const char* cubic_term =
      "the term is cubic or higher; name a product of two by a variable of its own, or use a solver such as SCIP";

  std::span<const Token> rest() const { return std::span(tokens_).subspan(at_); }
  bool in_section() const { return section_at(rest()).first == Section::none; }
  Token peek(std::size_t ahead = 0) const { return at_ + ahead < tokens_.size() ? tokens_[at_ + ahead] : Token{}; }
  bool take(std::string_view symbol) { return peek().text == symbol && (++at_, true); }
  [[noreturn]] void fail(const std::string& cause) const {
    if (at_ >= tokens_.size()) source_.fail(cause + ", but the file ends");
    source_.fail_at(peek().text, fmt::format("{}, found {}", cause, in_quotes(peek().text)));
  }
  static bool is_relation(const Token& token) {
    return !token.text.empty() && std::string_view("<>=").find(token.text[0]) != std::string_view::npos;
  }
  static bool is_number(const Token& token) {
    return token.kind == Token::Kind::number ||
           (token.text.size() <= 8 && (lowercase(token.text) == "inf" || lowercase(token.text) == "infinity"));
  }

  double take_sign() {
    double sign = 1;
    for (; peek().text == "+" || peek().text == "-"; ++at_) sign *= peek().text == "-" ? -1 : 1;
    return sign;
  }
  double take_number() {
    const double sign = take_sign();
    const auto value = is_number(peek()) ? parse_number(peek().text) : std::nullopt;
    if (!value) fail("expected a number");
    return ++at_, sign * *value;
  }
  int take_variable() {
    if (peek().kind != Token::Kind::name) fail("expected a variable");
    return model_.variable(tokens_[at_++].text);
  }
  /// '<', '=' or '>'.
  char take_relation() {
    if (peek().text == "->") fail("copic cannot read indicator constraints");
    if (!is_relation(peek())) fail("expected +, -, <=, = or >=");
    const std::string_view text = tokens_[at_++].text;
    return text.find('<') != std::string_view::npos ? '<' : text.find('>') != std::string_view::npos ? '>' : '=';
  }
  std::string_view take_label() {
    // A label such as 1st or cap-north falls into several tokens, with nothing between them.
    constexpr std::size_t most_parts = 32;
    std::size_t parts = 1;
    const auto goes_on = [&] {
      return peek(parts).text.data() == peek(parts - 1).text.end() && !is_relation(peek(parts - 1));
    };
    while (parts < most_parts && at_ + parts < tokens_.size() && peek(parts).text != ":" && goes_on()) ++parts;
    if (peek(parts).text != ":") return {};
    const std::string_view label(peek().text.begin(), peek(parts - 1).text.end());
    return at_ += parts + 1, label;
  }

  Expression take_expression() {
    Expression sum;
    for (bool first = true; in_section() && !is_relation(peek()) && (first || peek().text == "+" || peek().text == "-");
         first = false) {
      const double sign = take_sign();
      if (take("[")) {
        take_products(sign, sum);
        continue;
      }
      const bool has_number = peek().kind == Token::Kind::number;
      const double weight = sign * (has_number ? take_number() : 1);
      if (has_number && !take("*") && (peek().kind != Token::Kind::name || !in_section())) {
        sum.constant.add(weight);
        continue;
      }
      sum.weights.elements.push_back(take_variable());
      sum.weights.values.push_back(weight);
      if (peek().text == "*" || peek().text == "^") fail("products belong in brackets, as in [ 2 x * y ] / 2");
    }
    return sum;
  }
  void take_products(double sign, Expression& sum) {
    const std::size_t before = sum.products.size();
    while (!take("]")) {
      double weight = sign * take_sign();
      if (peek().kind == Token::Kind::number) weight *= take_number();
      const int first = take_variable();
      const bool is_square = take("^");
      if (is_square && parse_number(peek().text) > 2) fail(cubic_term);
      if (!take(is_square ? "2" : "*")) fail(is_square ? "expected the power 2" : "expected * or ^");
      sum.products.push_back({first, is_square ? first : take_variable(), weight});
      if (peek().text == "*" || peek().text == "^") fail(cubic_term);
    }
    sum.place = tokens_[at_ - 1].text;
    if (!is_objective_) return;
    // Solvers differ on whether the half is implied.
    if (!take("/") || !take("2")) fail("expected / 2 after the products of the objective");
    for (Entry& product : std::span(sum.products).subspan(before)) product.value /= 2;
  }

  void read_objective() {
    const Section kind = section_at(rest()).first;
    // dimod leaves out an objective that is 0.
    is_objective_ = kind != Section::rows;
    if (!is_objective_) return;
    if (kind != Section::minimize && kind != Section::maximize) fail("expected Minimize or Maximize");
    ++at_;
    if (lowercase(peek().text) == "multi") fail("copic takes one objective");
    model_.sense = kind == Section::minimize ? Sense::minimize : Sense::maximize;
    take_label();
    Expression objective = take_expression();
    is_objective_ = false;
    for (int k = 0; k < length(objective.weights.values); ++k)
      model_.variables[objective.weights.elements[k]].cost.add(objective.weights.values[k]);
    model_.offset = objective.constant;
    model_.products = std::move(objective.products);
  }

  /// Applies "… relation value", or with `turned`, "value relation …".
  static void limit(double& lower, double& upper, char relation, double value, bool turned) {
    if (relation != (turned ? '>' : '<')) lower = value;
    if (relation != (turned ? '<' : '>')) upper = value;
  }
  bool limit_comes_first() const {
    const std::size_t signs = peek().text == "+" || peek().text == "-" ? 1 : 0;
    return is_number(peek(signs)) && is_relation(peek(signs + 1));
  }

  void read_row() {
    MipModel::LinearRow row{take_label()};
    // Between two numbers alone, the first is the row's sum.
    const std::size_t start = at_;
    bool has_limit = limit_comes_first();
    if (has_limit) {
      const double value = take_number();
      limit(row.lower, row.upper, take_relation(), value, true);
      const std::size_t after = at_;
      take_sign();
      has_limit = peek().kind != Token::Kind::number || (peek(1).kind == Token::Kind::name && !peek(1).starts_line);
      at_ = has_limit ? after : start;
      if (!has_limit) row = {row.name};
    }
    Expression sum = take_expression();
    if (!has_limit || is_relation(peek())) {
      const char relation = take_relation();
      limit(row.lower, row.upper, relation, take_number(), false);
    }
    if (peek().text == "->") take_relation();
    if (at_ < tokens_.size() && !peek().starts_line && peek(1).text != ":")
      fail("expected the row to end with its limit");
    row.lower -= sum.constant.value();
    row.upper -= sum.constant.value();
    row.weights = std::move(sum.weights);
    row.products = std::move(sum.products);
    row.place = sum.place;
    model_.rows.push_back(std::move(row));
  }

  void read_bound() {
    std::optional<std::pair<double, char>> before;
    if (limit_comes_first()) {
      const double value = take_number();
      before = {value, take_relation()};
    }
    MipModel::Variable& variable = model_.variables[take_variable()];
    if (before) limit(variable.lower, variable.upper, before->second, before->first, true);
    if (!before && lowercase(peek().text) == "free") {
      ++at_, variable.lower = -infinity, variable.upper = infinity;
    } else if (!before || is_relation(peek())) {
      const char relation = take_relation();
      limit(variable.lower, variable.upper, relation, take_number(), false);
    }
  }

  void read_integer(bool is_binary) {
    MipModel::Variable& variable = model_.variables[take_variable()];
    variable.is_integer = true;
    variable.is_binary = variable.is_binary || is_binary;
  }

  const Source& source_;
  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  bool is_objective_ = true;
  MipModel model_;
};

}  // namespace

bool is_lp_file(const Source& source) {
  const std::string name = lowercase(source.name);
  if (source.is_numpy() || source.is_sheet) return false;
  const Section first = section_at(tokens_of(source.text, 2)).first;
  if (first != Section::minimize && first != Section::maximize && first != Section::rows)
    return name.ends_with(".lp") && source.first_character() == '\\';
  const std::string_view text = trim(source.text);
  return name.ends_with(".lp") || name.ends_with(".lp.gz") || name.ends_with(".lp.xz") ||
         lowercase(trim(text.substr(text.rfind('\n') + 1))) == "end";
}

MipModel read_lp(const Source& source) { return LpReader(source).read(); }

}  // namespace copic
