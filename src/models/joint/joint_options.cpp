// From a long table and the flags that name its columns, to the model `joint`.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <unordered_map>

#include "io/tables/long_table.hpp"
#include "io/text/clues.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

std::vector<std::string> parted_at_commas(std::string_view text) {
  std::vector<std::string> parts;
  for (std::size_t comma = 0; comma != std::string_view::npos; text.remove_prefix(comma + 1)) {
    comma = text.find(',');
    parts.emplace_back(trim(text.substr(0, comma)));
  }
  return parts;
}

class JointReader {
 public:
  JointReader(const Source& source, const ReadOptions& options)
      : source_(source), options_(options), table_(source, options, parted_at_commas(*options.x + "," + *options.y)) {}

  models::Joint read() {
    models::Joint joint{.x = {{}, options_.x_is.value_or("any")},
                        .y = {{}, options_.y_is.value_or("any")},
                        .missing = missing_rule(source_, options_),
                        .sense = options_.sense.value_or(Sense::minimize),
                        .from = options_.from,
                        .to = options_.to,
                        .directed = options_.directed};
    const Member x = take_columns("--x", *options_.x, joint.x);
    const Member y = take_columns("--y", *options_.y, joint.y);
    const int weight = options_.weight ? take_column("--weight", *options_.weight) : only_numbers();
    joint.weight = table_.headings[weight];
    std::vector<double> values = table_.numbers(weight);
    if (ends_in_total(values)) {
      values.pop_back();
      source_.notes.emplace_back("the last row was left out, since it holds totals");
    }
    const char* counted_to = source_.text.data();
    int line = 1;
    for (int r = 0; r < length(values); ++r) {
      const Record& row = table_.rows[r];
      line += static_cast<int>(std::count(counted_to, row[0].data(), '\n'));
      counted_to = row[0].data();
      joint.rows.push_back({cells_of(row, x), cells_of(row, y), values[r], line});
    }
    if (!options_.format) {
      refuse_misspelt(x, joint.x, length(values));
      refuse_misspelt(y, joint.y, length(values));
    }
    return joint;
  }

 private:
  int take_column(const char* flag, const std::string& heading) {
    const int column = table_.column(flag, heading);
    if (std::ranges::count(taken_, column) > 0)
      source_.fail(fmt::format("{}: the column {} is named twice", flag, in_quotes(heading)));
    return taken_.emplace_back(column);
  }
  /// A heading may hold a comma itself.
  Member take_columns(const char* flag, const std::string& given, models::Joint::Choice& choice) {
    Member columns;
    for (const std::string& heading : table_.find(given) ? std::vector{given} : parted_at_commas(given)) {
      columns.push_back(take_column(flag, heading));
      choice.headings.push_back(table_.headings[columns.back()]);
    }
    return columns;
  }

  int only_numbers() const {
    Member columns = indices(length(table_.headings));
    std::erase_if(columns, [&](int k) {
      const std::string& heading = table_.headings[k];
      return std::ranges::count(taken_, k) > 0 || heading.empty() || is_identifier_heading(heading);
    });
    std::vector<std::string> names;
    for (const int k : columns) names.push_back(in_quotes(table_.headings[k]));
    if (columns.empty()) source_.fail("has no column besides those of --x and --y for the prices");
    // A column of prices with a slip in it must not leave the choice to another.
    std::erase_if(columns, [&](int k) {
      return names.size() > 1 && std::ranges::none_of(table_.rows, [&](const Record& row) {
               return CellNumbers::is_number(row[k], unit_of(row[k]));
             });
    });
    if (columns.size() != 1)
      source_.fail(fmt::format("give --weight, the column with the prices: one of {}", fmt::join(names, ", ")));
    return columns[0];
  }

  bool ends_in_total(const std::vector<double>& values) const {
    std::vector<std::string> names;
    for (const int k : taken_) {
      const std::string_view cell = table_.rows.back()[k];
      if (!cell_text(cell).empty() && !CellNumbers::is_number(cell, unit_of(cell))) names.push_back(cell_text(cell));
    }
    if (values.size() < 3 || names.size() > 1 || (names.size() == 1 && !is_total_heading(names[0]))) return false;
    const auto is_filled = [&](int k) { return !cell_text(table_.rows.back()[k]).empty(); };
    if (names.empty() && std::ranges::count_if(taken_, is_filled) > (options_.weight ? 1 : 0)) return false;
    Sum sum;
    for (const double value : std::span(values).first(values.size() - 1)) sum.add(std::isnan(value) ? 0 : value);
    if (std::abs(sum.value() - values.back()) <= 1e-3 * std::abs(values.back())) return true;
    if (names.empty() || options_.format) return false;
    throw Doubt(
        source_, table_.rows.back()[0],
        fmt::format(
            "{} could be a total, but is not the sum of the rows; remove it, or give --format table if it is a name",
            in_quotes(names[0])));
  }

  /// Empty if the row leaves this side out. A name such as NA is a name.
  std::vector<std::string> cells_of(const Record& row, const Member& columns) const {
    std::vector<std::string> cells;
    for (const int k : columns) cells.push_back(cell_text(row[k]));
    // R writes its missing values without the quotes that it puts around names.
    const auto is_blank = [&](int k) {
      const bool is_bare_na = row[k] == "NA" && table_.rows[0][k].starts_with('"');
      return cell_text(row[k]).empty() || cell_text(row[k]) == "-" || is_bare_na;
    };
    if (std::ranges::all_of(columns, is_blank)) return {};
    if (const auto blank = std::ranges::find_if(columns, is_blank); blank != columns.end()) {
      source_.fail_at(
          row[0], fmt::format("{} is empty; an element needs all its cells, and an own cost none of the other side's",
                              in_quotes(table_.headings[*blank])));
    }
    if (!options_.format && std::ranges::all_of(cells, is_missing)) {
      throw Doubt(
          source_, row[0],
          fmt::format(
              "{} could be a name, or stand for none; leave the cell empty, or give --format table if it is a name",
              in_quotes(cells[0])));
    }
    return cells;
  }

  /// The table declares no names, so a slip in one makes a new element. Short names such as a and A are meant.
  void refuse_misspelt(const Member& columns, const models::Joint::Choice& choice, int rows) const {
    constexpr std::size_t shortest = 3;
    const bool shares_names =
        choice.kind == "tree" || choice.kind == "matching" || choice.kind == "tour" || choice.kind == "path";
    std::unordered_map<std::string, std::string> spellings;
    for (const int k : columns) {
      if (!shares_names) spellings.clear();
      for (const Record& row : std::span(table_.rows).first(rows)) {
        const std::string name = cell_text(row[k]);
        // pandas writes 7.0 in a column that has empty cells.
        const bool is_padded = name.ends_with(".0") && parse_number(name);
        const std::string folded = folded_name(is_padded ? name.substr(0, name.size() - 2) : name);
        const std::string& known = spellings.try_emplace(folded, name).first->second;
        if (known == name || (folded.size() < shortest && !parse_number(name))) continue;
        throw Doubt(source_, row[0],
                    fmt::format("{} and {} could be one name; spell them alike, or give --format table if they are two",
                                in_quotes(name), in_quotes(known)));
      }
    }
  }

  const Source& source_;
  const ReadOptions& options_;
  LongTable table_;
  Member taken_;
};

}  // namespace

Input read_joint(const Source& source, const ReadOptions& options) {
  if (!options.x || !options.y)
    source.fail("the model joint needs --x and --y, the columns that name the elements of its two choices");
  if (options.format.value_or("table") != "table" || has_signature(source))
    source.fail(
        fmt::format("is {}, but this model needs a table with a header", format_of(source, options).description));
  const models::Joint joint = JointReader(source, options).read();
  Input input = naming(source, [&] { return models::joint(joint); });
  const auto shown = [&](int k, const Side& side) {
    return fmt::format("{} under {}", element_count(side.family) - length(side.exclude),
                       in_quotes(input.model->side_name(k)));
  };
  source.summary = fmt::format("{} with {}; elements: {}, and {}", counted(joint.rows.size(), "row"),
                               in_quotes(joint.weight), shown(0, input.problem.x), shown(1, *input.problem.y));
  return input;
}

}  // namespace copic
