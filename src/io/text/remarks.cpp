#include "io/text/remarks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "io/text/clues.hpp"
#include "io/text/readings.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr std::size_t longest_remark = 400;
constexpr int most_title_lines = 4;

using Choices = std::initializer_list<std::string_view>;

/// The words and numbers of a comment.
class Sentence {
 public:
  explicit Sentence(std::string_view text) {
    char mark = ',';
    while (!text.empty()) {
      const std::size_t size = starts_number(text) ? take_number(text, mark) : take_words(text, mark);
      if (size > 0) {
        mark = ' ';
      } else if (std::string_view(":=,;()|/*-").find(text[0]) != std::string_view::npos) {
        mark = text[0];
      }
      text.remove_prefix(std::max<std::size_t>(size, 1));
    }
  }

  int size() const { return length(pieces_); }
  bool is(int k, Choices words) const { return has(k) && std::ranges::count(words, pieces_[k].word) > 0; }
  bool starts(int k, std::string_view stem) const { return has(k) && pieces_[k].word.starts_with(stem); }
  bool mentions(Choices words) const {
    return std::ranges::any_of(indices(size()), [&](int k) { return is(k, words); });
  }
  std::optional<double> number(int k) const { return has(k) ? pieces_[k].number : std::nullopt; }
  /// Whether one of these marks stands before it. The ends of the sentence count as commas.
  bool follows(int k, std::string_view marks) const {
    return marks.find(has(k) ? pieces_[k].mark : ',') != std::string_view::npos;
  }
  bool is_glued(int k) const { return has(k) && pieces_[k].is_glued; }
  bool starts_clause(int k) const { return follows(k, ",;()|") || number(k - 1) || follows(k - 1, ":="); }
  bool ends_clause(int k) const { return follows(k + 1, ",;()|") || follows(k + 2, ":="); }
  bool is_denied(int k) const {
    return is(k - 1, {"no", "non", "not", "without"}) || is(k - 2, {"not"}) || is(k + 1, {"false", "no"}) ||
           number(k + 1) == 0;
  }

 private:
  struct Piece {
    std::string word;
    std::optional<double> number;
    char mark;
    bool is_glued = false;  // A number that runs on, as in 1/2 or 12,5.
  };

  bool has(int k) const { return k >= 0 && k < size(); }
  static bool has_digit_at(std::string_view text, std::size_t at) {
    return at < text.size() && std::isdigit(static_cast<unsigned char>(text[at])) != 0;
  }
  static std::size_t sign_length(std::string_view text) {
    return text.starts_with("−") ? 3 : text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  }
  static bool starts_number(std::string_view text) {
    text.remove_prefix(sign_length(text));
    return has_digit_at(text, text.starts_with('.') ? 1 : 0);
  }

  std::size_t take_number(std::string_view text, char mark) {
    std::size_t end = std::min(text.size(), text.find_first_not_of("0123456789.eE+-", sign_length(text)));
    while (!has_digit_at(text, end - 1)) --end;
    const auto value = parse_number(text.substr(0, end));
    const bool runs_on = !value || (end < text.size() && text[end] != ' ' && has_digit_at(text, end + 1));
    pieces_.push_back({"", value.value_or(infinity), mark, runs_on});
    return end;
  }

  std::size_t take_words(std::string_view text, char mark) {
    std::size_t end = 0;
    while (end < text.size() && (std::isalnum(static_cast<unsigned char>(text[end])) != 0 || text[end] == '_')) ++end;
    for (std::string& word : words_of(text.substr(0, end)))
      pieces_.push_back({std::move(word), std::nullopt, std::exchange(mark, ' ')});
    return end;
  }

  std::vector<Piece> pieces_;
};

/// A statement beats a mention, and two statements that differ leave the question open.
template <class Value>
class Tally {
 public:
  void add(Remark<Value> remark) {
    if (!first_ || (remark.is_explicit && !first_->is_explicit)) {
      first_ = remark;
      rival_.reset();
    } else if (remark.is_explicit == first_->is_explicit && remark.value != first_->value) {
      rival_ = remark;
    }
  }
  /// Of two that differ, the one that is not `harmless`, which alone needs no question.
  std::optional<Remark<Value>> result(Value harmless) const {
    if (!first_ || !rival_) return first_;
    const Remark<Value>& telling = first_->value == harmless ? *rival_ : *first_;
    return Remark<Value>{telling.value, telling.line, false};
  }

 private:
  std::optional<Remark<Value>> first_;
  std::optional<Remark<Value>> rival_;
};

class RemarkFinder {
 public:
  /// `may_be_data` is for a line without the mark of a comment.
  void read(std::string_view line, std::string_view text, bool may_be_data) {
    if (std::ranges::none_of(text.substr(0, longest_remark), [](char c) { return c > '9'; })) return;
    const Sentence said(text.substr(0, longest_remark));
    find_in_formula(text.substr(0, longest_remark), line);
    for (int k = 0; k < said.size(); ++k) {
      find_sense(said, k, line);
      if (said.is(k, {"offset", "constant", "const", "shift"})) find_number(said, k, line, may_be_data, constant_);
      if (said.is(k, {"scale", "scaling", "multiplier"})) find_number(said, k, line, may_be_data, scale_);
      if (said.is(k, {"add"}) && said.is(k + 2, {"to"}) && said.number(k + 1))
        constant_.add({said.number(k + 1).value_or(0), line, false});
      find_domain(said, k, line, may_be_data);
      find_direction(said, k, line);
      if (said.is_denied(k)) continue;
      if (said.is(k, {"symmetric", "twice"})) found_.symmetric = {true, line};
      if (said.is(k, {"marginals"}) || (said.is(k, {"collins", "cg"}) && said.is(k + 1, {"gisin", "notation", "form"})))
        found_.marginals = {true, line};
    }
  }

  Remarks finish() {
    found_.sense = sense_.result(Sense::minimize);
    found_.constant = constant_.result(0);
    found_.scale = scale_.result(1);
    found_.spins = spins_.result(false);
    found_.directed = directed_.result(false);
    if (found_.constant && found_.constant->value == 0) found_.constant.reset();
    if (found_.scale && found_.scale->value == 1) found_.scale.reset();
    return found_;
  }

 private:
  static bool is_filler(const Sentence& said, int k) {
    return said.is(k, {"a",        "the",   "this",    "is",   "to",    "be",     "in",   "of",    "obj", "objective",
                       "function", "value", "problem", "qubo", "ising", "energy", "term", "model", "add", "plus",
                       "additive", "bqm",   "factor",  "cost", "with",  "fixed",  "note", "should"});
  }
  static bool tells_of_change(const Sentence& said) {
    return said.mentions({"original", "originally", "converted", "negated", "negate", "was", "not", "if", "already",
                          "included", "includes", "flipped", "instead"});
  }

  /// A factor or a constant in a formula, as in "H = -sum J s s" or "x'Qx + 12".
  void find_in_formula(std::string_view text, std::string_view line) {
    std::string formula = lowercase(text);
    std::erase_if(formula, [](char c) { return std::string_view(" *()\\{}^'").find(c) != std::string_view::npos; });
    for (const char* factor : {"=-sum", "=-j", "=-Σ", "=-∑", "=-1/2", "=-0.5sum", "1/2sum", "0.5sum", "1/2xq", "1/2xt",
                               "0.5xq", "0.5xt", "½x", "-xqx", "-xtqx"}) {
      if (formula.find(factor) != std::string::npos) scale_.add({0, line, false});
    }
    const std::size_t end = std::min(formula.find("qx+"), formula.find("qx-"));
    const auto constant = end == std::string::npos ? std::nullopt : parse_number(formula.substr(end + 2));
    if (constant && std::isfinite(*constant)) constant_.add({*constant, line, true});
  }

  static bool is_sense_verb(const Sentence& said, int k) {
    return std::ranges::any_of(Choices{"maximiz", "maximis", "minimiz", "minimis"},
                               [&](std::string_view stem) { return said.starts(k, stem); });
  }

  /// "Maximise the cut" is no statement, since a QUBO that does so is usually minimised.
  void find_sense(const Sentence& said, int k, std::string_view line) {
    const bool is_verb = is_sense_verb(said, k);
    // As Gurobi and CPLEX count.
    if (said.is(k, {"sense", "objsense"}) && said.number(k + 1) == -1) sense_.add({Sense::maximize, line, false});
    if (!is_verb && !said.is(k, {"max", "min", "maximum", "minimum"})) return;
    const int key = k - (said.is(k - 1, {"is"}) ? 2 : 1);
    const bool is_keyed =
        said.is(key, {"sense", "objsense"}) ||
        (said.is(key, {"objective", "obj", "direction", "goal", "optimization", "optimisation", "type", "mode"}) &&
         said.ends_clause(k));
    const auto is_plain = [&](int other) {
      return other == k || is_filler(said, other) ||
             said.is(other, {"total", "profit", "profits", "score", "gain", "benefit", "utility", "matrix", "q", "we"});
    };
    const bool has_formula = said.is(k + 1, {"sum"}) || (said.is(k + 1, {"x", "f"}) && said.mentions({"q", "qx"}));
    const bool stands_alone = std::ranges::all_of(indices(said.size()), is_plain) &&
                              (is_verb || said.size() == 1 || said.is(k + 1, {"problem"}));
    const bool is_statement = is_keyed || stands_alone || (has_formula && (k == 0 || said.follows(k, ":=")));
    const bool is_sought = said.is(k - 1, {"the"}) && said.mentions({"find", "seek", "want"}) && said.ends_clause(k);
    const bool is_mention =
        is_verb || has_formula || is_sought || said.is(k + 1, {"problem"}) || said.is(key, {"origsense"});
    if (!is_statement && !is_mention) return;
    const bool is_off = said.is(k + 1, {"false", "no"}) || (said.number(k + 1) == 0 && said.ends_clause(k + 1));
    const bool is_on = said.is(k + 1, {"true", "yes"});
    const Sense sense = said.starts(k, "max") != is_off ? Sense::maximize : Sense::minimize;
    sense_.add({sense, line, (is_statement || is_on) && !tells_of_change(said)});
  }

  static void find_number(const Sentence& said, int k, std::string_view line, bool may_be_data, Tally<double>& tally) {
    if (said.is(k - 1, {"index", "node", "vertex", "id", "row", "column", "byte", "utc", "time", "penalty", "lattice",
                        "coupling", "lagrange", "log", "map"}))
      return;
    const auto is_part = [&](int at) { return is_filler(said, at) || said.is(at, {"offset", "constant"}); };
    int first = k;
    while (!said.starts_clause(first) && is_part(first - 1)) --first;
    int last = k + 1;
    while (is_part(last)) ++last;
    const bool is_direct = said.number(last).has_value();
    // Further words may come before the colon, as in "offset (dropped by the writer): 12".
    while (!is_direct && last < said.size() && !said.number(last) && !said.follows(last, ":=,;")) ++last;
    if (!said.number(last) || (!is_direct && !said.follows(last, ":="))) {
      if (said.number(first - 1) && said.is(first - 2, {"add", "plus"}))
        tally.add({said.number(first - 1).value_or(0), line, false});
      return;
    }
    if (may_be_data && said.number(last + 1) && !said.follows(last, ":=")) return;
    const double value = said.number(last).value_or(0);
    const bool is_clear = said.ends_clause(last) && !said.is_glued(last) && !said.follows(last, "-/*") &&
                          std::isfinite(value) && (!may_be_data || said.follows(last, ":="));
    tally.add({value, line, is_direct && is_clear && said.starts_clause(first) && !tells_of_change(said)});
  }

  void find_domain(const Sentence& said, int k, std::string_view line, bool may_be_data) {
    const bool is_spin = said.is(k, {"spin", "spins", "ising"});
    const bool is_keyed = said.is(k - 1, {"vartype", "domain", "variables", "type"}) ||
                          (said.is(k - 1, {"are"}) && said.is(k - 2, {"variables"}));
    const bool is_signs = std::abs(said.number(k).value_or(0)) == 1 &&
                          said.number(k + 1) == -said.number(k).value_or(0) && said.is(k - 1, {"in", "are"});
    if (said.is_denied(k) || (may_be_data && !is_keyed && !said.is(k, {"ising"}))) return;
    const bool is_origin = said.is(k - 1, {"from"}) || said.is(k - 2, {"from"}) || said.is(k + 1, {"to"});
    if (is_origin && !is_keyed && said.mentions({"qubo", "binary"})) return;
    if (is_spin || is_signs || said.is(k, {"binary", "boolean", "qubo"}))
      spins_.add({is_spin || is_signs, line, is_keyed && (said.is(k - 1, {"vartype"}) || !tells_of_change(said))});
  }

  void find_direction(const Sentence& said, int k, std::string_view line) {
    // KONECT starts its files with "% asym" or "% sym".
    if (k == 0 && said.is(k, {"asym", "digraph"})) directed_.add({true, line, true});
    const bool is_one_way = said.is(k, {"one"}) && said.is(k + 1, {"way"});
    if (!is_one_way && !said.is(k, {"directed", "undirected", "oneway"})) return;
    const int next = k + (is_one_way ? 2 : 1);
    // The same words head a column.
    const bool is_statement = (k == 0 && said.ends_clause(next - 1)) || said.follows(k, ":=(") ||
                              said.is(k - 1, {"is", "are", "not"}) || (said.follows(next, ":=") && !is_one_way) ||
                              said.is(next, {"graph", "multigraph", "network", "edge", "edges", "links", "arcs",
                                             "weighted", "acyclic", "road", "roads", "streets"});
    if (is_statement)
      directed_.add({!said.is(k, {"undirected"}) != said.is_denied(k), line,
                     !tells_of_change(said) && !said.mentions({"some", "except", "from"})});
  }

  Remarks found_;
  Tally<Sense> sense_;
  Tally<double> constant_;
  Tally<double> scale_;
  Tally<bool> spins_;
  Tally<bool> directed_;
};

/// Whether a line has the one cell of a title, or a key and its value, rather than the cells of a header or a row.
bool could_be_title(std::string_view line) {
  line = line.substr(0, line.find_last_not_of(",;\t\" ") + 1);
  int delimiters = 0;
  for (std::size_t at = 0; at + 1 < line.size(); ++at)
    delimiters += line[at] == '\t' || ((line[at] == ',' || line[at] == ';') && line[at + 1] != ' ');
  return delimiters == 0 || (delimiters == 1 && has_word(words_of(line.substr(0, line.find_first_of(",;\t"))),
                                                         {"sense", "objective", "offset", "constant"}));
}

void read_plain_remarks(const Source& source, RemarkFinder& finder) {
  int titles = 0;
  for (std::string_view rest = source.text; !rest.empty();) {
    const std::string_view line = trim(take_line(rest));
    if (line.empty()) continue;
    if (is_comment(line) || line.starts_with("c ") || line.starts_with("c\t") || line.starts_with("(*") ||
        line.starts_with("\"#")) {
      finder.read(line, line.substr(1), false);
    } else if (const std::size_t mark = line.find(" #"); mark != std::string_view::npos) {
      finder.read(line, line.substr(mark), false);
    } else if ((titles++ < most_title_lines || line.starts_with("const")) && could_be_title(line)) {
      finder.read(line, line, true);
    }
  }
}

const char* verb_for(Sense sense) { return sense == Sense::maximize ? "maximised" : "minimised"; }

}  // namespace

Remarks remarks_in(const Source& source, CommentStyle style) {
  if (source.is_numpy() || source.first_character() == '<' || source.first_character() == '{') return {};
  RemarkFinder finder;
  if (style == CommentStyle::plain) read_plain_remarks(source, finder);
  for (std::string_view rest = source.text; style != CommentStyle::plain && !rest.empty();) {
    const std::string_view line = take_line(rest);
    const std::size_t mark = style == CommentStyle::lp ? line.find('\\') : line.substr(0, 1).find('*');
    if (mark == std::string_view::npos) continue;
    const std::string_view comment = line.substr(0, line.find_last_not_of("\\* ") + 1);
    if (const std::size_t start = comment.find_first_not_of("\\* ", mark); start != std::string_view::npos)
      finder.read(line.substr(mark), comment.substr(start), false);
  }
  return finder.finish();
}

void ask_about(const Source& source, const ReadOptions& options, std::string_view line, std::string_view question) {
  if (options.comments == true) return;
  throw Doubt(source, line, fmt::format("{} {}; or give --comments to pass over it", in_quotes(line), question));
}

Sense remarked_sense(const Source& source, const ReadOptions& options, const Remarks& remarks, Sense usual) {
  if (options.sense || !remarks.sense || remarks.sense->value == usual) return options.sense.value_or(usual);
  const auto [sense, line, is_explicit] = *remarks.sense;
  if (!is_explicit) {
    ask_about(source, options, line,
              fmt::format("may mean that the objective is {}. Give --maximize or --minimize", verb_for(sense)));
    return usual;
  }
  source.notes.push_back(fmt::format("the objective is {}, as line {} says; {} overrules that", verb_for(sense),
                                     source.line_of(line), sense == Sense::maximize ? "--minimize" : "--maximize"));
  return sense;
}

double remarked_constant(const Source& source, const ReadOptions& options, const Remarks& remarks) {
  if (!remarks.constant) return 0;
  const auto [value, line, is_explicit] = *remarks.constant;
  if (!is_explicit) {
    ask_about(source, options, line,
              R"(may give a constant of the objective. If so, state it once, in a comment "offset: NUMBER")");
    return 0;
  }
  source.notes.push_back(
      fmt::format("the objective includes the constant {} of line {}", number_text(value), source.line_of(line)));
  return value;
}

void ask_about_scale(const Source& source, const ReadOptions& options, const Remarks& remarks) {
  if (remarks.scale)
    ask_about(source, options, remarks.scale->line,
              "may put a factor or a sign on the objective. Put it into the numbers");
}

void ask_about_statements(const Source& source, const ReadOptions& options) {
  const Remarks remarks = remarks_in(source);
  if (remarks.sense && remarks.sense->is_explicit && remarks.sense->value == Sense::maximize && !options.sense)
    ask_about(source, options, remarks.sense->line, "gives a sense. Move it to the first file");
  if (remarks.constant && remarks.constant->is_explicit)
    ask_about(source, options, remarks.constant->line, "gives a constant. Move it to the first file");
}

}  // namespace copic
