// Quadratic problems in JSON, or as Python prints them. A dict maps pairs of variables to values; or it has keys, each
// for a part of the problem. One table of keys covers dimod's to_serializable, bqpjson, Azure's cost functions, and the
// usual ways to save a matrix with its offset. An unknown key could change the problem, so it is an error.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <map>
#include <set>

#include "io/qubo/term_collector.hpp"
#include "io/tables/table.hpp"
#include "io/text/literal.hpp"
#include "io/text/readings.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

enum class Part : std::uint8_t {
  terms,
  linear,
  quadratic,
  heads,
  tails,
  biases,
  labels,
  offset,
  scale,
  vartype,
  sense,
  maximize,
  inner,
  remark
};

std::optional<Part> part_named(std::string_view key) {
  using enum Part;
  static const std::map<std::string, Part, std::less<>> parts = [] {
    const std::vector<std::pair<Part, std::string_view>> lists{
        {terms, "q qubo matrix q_matrix qubo_matrix terms"},
        {linear, "linear h linear_terms linear_biases fields"},
        {quadratic, "quadratic j quadratic_terms couplings"},
        {heads, "quadratic_head"},
        {tails, "quadratic_tail"},
        {biases, "quadratic_biases"},
        {labels, "variables labels variable_labels variable_ids names"},
        {offset, "offset constant const"},
        {scale, "scale"},
        {vartype, "vartype variable_type variable_domain domain type"},
        {sense, "sense direction"},
        {maximize, "maximize"},
        {inner, "cost_function"},
        {remark,
         "name id description comment version metadata info n size shape num_variables num_interactions use_bytes "
         "index_type bias_type solutions solution optimum seed author source"}};
    std::map<std::string, Part, std::less<>> all;
    for (const auto& list : lists) {
      for (const std::string_view name : split_words(list.second)) all.emplace(name, list.first);
    }
    return all;
  }();
  const auto found = parts.find(lowercase(key));
  return found == parts.end() ? std::nullopt : std::optional(found->second);
}

bool is_key_of_term(std::string_view key) { return key.starts_with('(') || key.find(',') != std::string_view::npos; }

/// PyQUBO and dimod return the dicts in a tuple: (Q, offset), or (h, J, offset).
std::string_view first_dictionary(const Source& source) {
  const std::string_view text = literal_of(source).written();
  return text.starts_with('(') ? trim(text.substr(1)) : text;
}

class DictionaryReader {
 public:
  DictionaryReader(const Source& source, const ReadOptions& options)
      : source_(source), options_(options), terms_(source) {}

  QuboList read(const Literal& root) && {
    if (root.is_list()) {
      read_tuple(root);
    } else if (const auto entries = root.entries();
               std::ranges::any_of(entries, [](const auto& entry) { return is_key_of_term(entry.first.name()); })) {
      if (options_.model.empty())
        root.fail("the dict could be a QUBO or the couplings of spins; give --model qubo or --model ising");
      add_terms(root);
    } else {
      take_parts(root);
      read_parts();
    }
    QuboList list = std::move(terms_).finish(are_spins_);
    if (const Literal* scale = find(Part::scale)) {
      if (!(scale->number() > 0 && scale->number() < infinity)) scale->expected("a positive scale");
      scale_terms(scale->number(), list);
    }
    list.sense = sense();
    return list;
  }

 private:
  const Literal* find(Part part) const {
    const auto found = parts_.find(part);
    return found == parts_.end() ? nullptr : &found->second;
  }

  void read_tuple(const Literal& root) {
    std::vector<Literal> items = root.items();
    if (!items.empty() && items.back().is_number()) {
      terms_.add({}, items.back().number(), root.written());
      items.pop_back();
    }
    if (items.empty() || items.size() > 2) root.expected("(Q, offset) or (h, J, offset)");
    are_spins_ = items.size() == 2;
    if (items.size() == 2) add_linear(items[0]);
    add_terms(items.back());
  }

  void take_parts(const Literal& dict) {
    for (const auto& [key, value] : dict.entries()) {
      const std::string name = lowercase(key.name());
      const auto part = part_named(name);
      if (!part)
        key.fail(
            fmt::format("the key {} is none that copic knows in a QUBO; remove it if it does not change the problem",
                        in_quotes(key.name())));
      if (name == "matrix" && options_.model.empty()) key.fail("give --model qubo if the matrix is one");
      if (name == "h" || name == "j" || name == "fields" || name == "couplings") has_keys_of_spins_ = true;
      if (name.starts_with('q') && part == Part::terms) are_spins_ = false;
      if (part == Part::remark || value.name() == "null" || value.name() == "None" ||
          value.name() == "BinaryQuadraticModel")
        continue;
      if (part == Part::inner) {
        take_parts(value);
      } else if (!parts_.emplace(*part, value).second) {
        key.fail(fmt::format("the key {} says what an earlier one has said", in_quotes(key.name())));
      }
    }
  }

  void read_parts() {
    read_vartype();
    if (const Literal* labels = find(Part::labels); labels && !labels->is_number()) {
      for (const Literal& label : labels->items()) {
        if (terms_.variable(label.name()) != length(labels_)) label.fail("the variable appears twice");
        labels_.push_back(label.name());
      }
    }
    if (const Literal* linear = find(Part::linear)) add_linear(*linear);
    for (const Part part : {Part::terms, Part::quadratic}) {
      if (const Literal* terms = find(part)) add_terms(*terms);
    }
    if (find(Part::heads) || find(Part::tails) || find(Part::biases)) add_columns();
    if (const Literal* offset = find(Part::offset)) terms_.add({}, offset->number(), offset->written());
  }

  void read_vartype() {
    if (has_keys_of_spins_ && !are_spins_) are_spins_ = true;
    const Literal* vartype = find(Part::vartype);
    if (!vartype) return;
    const std::string name = lowercase(vartype->name());
    are_spins_ = name == "spin" || name == "ising" || name == "vartype.spin";
    if (!*are_spins_ &&
        !std::set<std::string>{"binary", "boolean", "bool", "qubo", "pubo", "vartype.binary"}.contains(name))
      vartype->expected("BINARY or SPIN as the type");
  }

  Sense sense() const {
    if (const Literal* sense = find(Part::sense)) {
      const std::string word = lowercase(sense->name());
      if (!word.starts_with("min") && !word.starts_with("max")) sense->expected("min or max");
      return word.starts_with("max") ? Sense::maximize : Sense::minimize;
    }
    const Literal* maximize = find(Part::maximize);
    const std::string word = maximize ? lowercase(maximize->name()) : "false";
    if (word != "true" && word != "false") maximize->expected("true or false");
    return word == "true" ? Sense::maximize : Sense::minimize;
  }

  /// Of the variable at this place in a matrix or a list.
  std::string name_at(const Literal& place, double index) const {
    if (!(index >= 0 && index == std::floor(index) && (labels_.empty() || index < length(labels_))))
      place.fail(fmt::format("there is no variable number {}", number_text(index)));
    return labels_.empty() ? number_text(index) : labels_[static_cast<int>(index)];
  }
  /// Beside a list of names, a number that is not among them is a place in it.
  std::string name_of(const Literal& place, const std::string& name) {
    if (labels_.empty() || terms_.knows(name)) return name;
    const auto index = parse_number(name);
    if (!index || parse_number(labels_[0])) place.fail(fmt::format("{} is not among the variables", in_quotes(name)));
    return name_at(place, *index);
  }
  void add(const Literal& place, std::vector<std::string> names, const Literal& value) {
    for (std::string& name : names) name = name_of(place, name);
    terms_.add(names, value.number(), place.written());
  }
  static std::vector<std::string> names_in(std::span<const Literal> items) {
    std::vector<std::string> names;
    for (const Literal& item : items) names.push_back(item.name());
    return names;
  }

  void add_linear(const Literal& linear) {
    if (linear.is_dict()) {
      for (const auto& [key, value] : linear.entries()) add(key, {key.name()}, value);
      return;
    }
    int index = 0;
    for (const Literal& item : linear.items()) {
      item.is_dict() || item.is_list() ? add_term(item) : add(item, {name_at(item, index)}, item);
      ++index;
    }
  }

  void add_terms(const Literal& terms) {
    if (!terms.is_dict()) return is_matrix(terms) ? add_matrix(terms) : add_list(terms);
    std::set<std::string_view> keys;
    for (const auto& [key, value] : terms.entries()) {
      if (!keys.insert(key.written()).second)
        key.fail(fmt::format("the key {} appears twice", in_quotes(key.written())));
      if (value.is_dict()) {
        for (const auto& [other, inner] : value.entries()) add(other, {key.name(), other.name()}, inner);
        continue;
      }
      std::vector<std::string> names = key.is_list() ? names_in(key.items()) : key.names_within();
      if (names.size() == 1 && !is_key_of_term(key.name())) key.expected("a pair of variables, such as (a, b)");
      add(key, std::move(names), value);
    }
  }
  void add_list(const Literal& terms) {
    for (const Literal& term : terms.items()) add_term(term);
  }

  /// [u, v, value], [[u, v], value], or a dict with the value and the variables.
  void add_term(const Literal& term) {
    if (!term.is_dict()) {
      const std::vector<Literal> items = term.items();
      if (items.empty()) term.expected("variables and a value");
      const bool is_nested = items.size() == 2 && items[0].is_list();
      return add(term, is_nested ? names_in(items[0].items()) : names_in(std::span(items).first(items.size() - 1)),
                 items.back());
    }
    static const std::set<std::string> values{"coeff", "coef", "coefficient", "c", "bias", "value", "weight", "w", "q"};
    static const std::set<std::string> variables{"id",         "ids",    "id_head",  "id_tail",  "label", "label_head",
                                                 "label_tail", "i",      "j",        "u",        "v",     "row",
                                                 "col",        "column", "variable", "variables"};
    std::vector<std::string> names;
    std::optional<Literal> value;
    for (const auto& [key, content] : term.entries()) {
      if (values.contains(key.name()) && !value) {
        value = content;
      } else if (variables.contains(key.name())) {
        for (std::string& name : content.is_list() ? names_in(content.items()) : std::vector{content.name()})
          names.push_back(std::move(name));
      } else {
        key.expected("the key of a variable, such as i or j, or one of a value");
      }
    }
    if (!value) term.expected("a term with a value");
    add(term, std::move(names), *value);
  }

  /// Three rows of three numbers could also be three terms.
  bool is_matrix(const Literal& list) const {
    const std::vector<Literal> rows = list.items();
    std::set<std::pair<double, double>> pairs;
    for (const Literal& row : rows) {
      const std::vector<Literal> cells = row.is_list() ? row.items() : std::vector<Literal>();
      if (cells.size() != rows.size() || !std::ranges::all_of(cells, &Literal::is_number)) return false;
      if (rows.size() != 3) return true;
      const auto is_index = [](double value) { return value >= 0 && value <= 6 && value == std::floor(value); };
      if (is_index(cells[0].number()) && is_index(cells[1].number()) && cells[2].number() != 0)
        pairs.emplace(cells[0].number(), cells[1].number());
    }
    if (rows.empty()) return false;
    const auto is_symmetric = [&](int i, int j) { return rows[i].items()[j].number() == rows[j].items()[i].number(); };
    const bool is_triangle = pairs.contains({0, 0}) && rows[1].items()[0].number() == 0 &&
                             rows[2].items()[0].number() == 0 && rows[2].items()[1].number() == 0;
    if (pairs.size() < 3 || is_triangle || (is_symmetric(0, 1) && is_symmetric(0, 2) && is_symmetric(1, 2)))
      return true;
    throw Doubt(
        source_, list.written(),
        "could be a 3×3 matrix, or three terms [i, j, value]; write the terms as a dict, or save the matrix as CSV");
  }
  void add_matrix(const Literal& matrix) {
    const std::vector<Literal> rows = matrix.items();
    if (!labels_.empty() && rows.size() != labels_.size())
      matrix.fail("the matrix does not have a row for each variable");
    std::vector<std::string> names;
    std::array<bool, 2> has_half{};
    for (int i = 0; i < length(rows); ++i) terms_.variable(names.emplace_back(name_at(matrix, i)));
    for (int i = 0; i < length(rows); ++i) {
      const std::vector<Literal> cells = rows[i].items();
      if (cells.size() != rows.size())
        rows[i].fail(fmt::format("has {} cells, but there are {} rows", cells.size(), rows.size()));
      for (int j = 0; j < length(cells); ++j) {
        const double value = cells[j].number();
        if (value == 0) continue;
        terms_.add(std::array{names[i], names[j]}, value, {});
        if (i != j) has_half[i < j ? 0 : 1] = true;
      }
    }
    if (are_spins_ == true && has_half[0] && has_half[1])
      matrix.fail("the couplings fill both triangles, so a pair could count once or twice; keep one triangle");
  }

  /// As dimod writes them.
  void add_columns() {
    std::array<std::vector<Literal>, 3> columns;
    int k = 0;
    for (const Part part : {Part::heads, Part::tails, Part::biases}) {
      if (!find(part)) source_.fail("needs all of quadratic_head, quadratic_tail and quadratic_biases");
      columns[k] = find(part)->items();
      if (columns[k++].size() != columns[0].size())
        find(part)->fail("the lists of the quadratic terms differ in length");
    }
    for (k = 0; k < length(columns[0]); ++k) {
      const std::array names{name_at(columns[0][k], columns[0][k].number()),
                             name_at(columns[1][k], columns[1][k].number())};
      terms_.add(names, columns[2][k].number(), {});
    }
  }

  const Source& source_;
  const ReadOptions& options_;
  TermCollector terms_;
  std::map<Part, Literal> parts_;
  std::vector<std::string> labels_;
  std::optional<bool> are_spins_;
  bool has_keys_of_spins_ = false;
};

std::string as_literal(const Array& array) {
  if (array.shape.size() < 2)
    return fmt::format(fmt::runtime(array.values.size() == 1 && array.shape.empty() ? "{}" : "[{}]"),
                       fmt::join(array.values, ","));
  std::string rows;
  for (std::span<const double> rest = array.values; !rest.empty(); rest = rest.subspan(array.shape[1]))
    rows += fmt::format("[{}],", fmt::join(rest.first(array.shape[1]), ","));
  return "[" + rows + "]";
}

}  // namespace

bool is_term_dictionary(const Source& source) {
  if (source.is_numpy() || source.is_sheet) return false;
  const std::string_view text = first_dictionary(source);
  if (text.starts_with('{') && literal_of(source).is_list()) return true;
  bool has_terms = false;
  peek_at_entries(text, [&](std::string_view key, char value) {
    const auto part = part_named(key);
    const bool is_nested = value == '{' || value == '[' || value == 'a' || value == 'd';
    const bool holds_terms =
        part == Part::terms || part == Part::quadratic || part == Part::biases || part == Part::inner;
    has_terms = is_nested ? holds_terms : is_key_of_term(key) && value != '"';
    return !has_terms && key != "interaction" && !(key == "x" && value == '{');
  });
  return has_terms;
}

QuboList read_term_dictionary(const Source& source, const ReadOptions& options) {
  return DictionaryReader(source, options).read(literal_of(source));
}

QuboList read_term_arrays(const Source& source, const ReadOptions& options) {
  if (source.arrays.contains("format")) return {read_numpy(source)};
  Source spelled{source.name, "{"};
  for (const auto& [name, bytes] : source.arrays) {
    if (part_named(name) == Part::remark) continue;
    const Array array = read_numpy_array({fmt::format("{}: {}", source.name, name), bytes});
    if (!part_named(name) || array.shape.size() > 2) refuse_several_arrays(source);
    const bool is_single = part_named(name) == Part::offset && array.values.size() == 1;
    spelled.text += fmt::format(R"("{}": {},)", name, as_literal(is_single ? Array{{}, array.values} : array));
  }
  spelled.text += "}";
  return read_term_dictionary(spelled, options);
}

}  // namespace copic
