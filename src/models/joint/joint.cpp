// The general problem from a long table: two choices, each element's own cost, and a price for each pair.
#include <fmt/format.h>

#include <cmath>
#include <unordered_map>

#include "core/size_limits.hpp"
#include "io/report/pictures.hpp"
#include "io/text/text.hpp"
#include "models/joint/joint_side.hpp"
#include "models/models.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

using JointSides = std::array<JointSide, 2>;

/// What a solution costs, element by element.
struct Bill {
  struct Item {
    int element;
    double own;
    double total;  ///< With all the pairs that it is in.
  };

  std::array<std::vector<Item>, 2> items;
  std::array<double, 2> own{};
  double pairs = 0;
};

class JointModel final : public Model {
 public:
  JointModel(JointSides sides, std::string weight)
      : Model("joint"), sides_(std::move(sides)), weight_(std::move(weight)) {}

  std::string side_name(int side) const override { return sides_[side].title(); }
  bool shows_constraints() const override { return false; }
  Advice advise(const Problem& problem) const override {
    for (const int side : {0, 1}) {
      const Result alone = solve({.x = side_of(problem, side)}, {.work_limit = advice_work, .threads = 1});
      if (alone.status == Status::infeasible)
        return {fmt::format("the rows under {} hold no {}", side_name(side), kind_of(side_of(problem, side)))};
    }
    return {fmt::format("every choice needs a pair whose {} is missing or forbidden{}", weight_, unpriced(problem))};
  }

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    const Bill bill = bill_of(problem, solution);
    for (const int side : {0, 1}) {
      json.key(side == 0 ? "x" : "y").begin_array();
      for (const Bill::Item& item : bill.items[side]) json.value(sides_[side].cells(item.element));
      json.end_array();
    }
    json.key("totals").begin_object();
    for (const int side : {0, 1}) {
      json.key(side_name(side)).begin_array();
      for (const Bill::Item& item : bill.items[side]) json.value(item.total);
      json.end_array();
    }
    json.end_object();
  }
  std::string headline(const Problem& problem, const Result& result) const override {
    const Bill bill = bill_of(problem, {result.x, result.y});
    std::string parts;
    for (const int side : {0, 1}) {
      if (bill.own[side] != 0)
        parts += fmt::format("{} for {} alone; ", rounded_text(bill.own[side]), in_quotes(side_name(side)));
    }
    if (!parts.empty()) parts = fmt::format(": {}and {} for the pairs", parts, rounded_text(bill.pairs));
    return fmt::format("{} is {}{}.",
                       superlative(result, problem.sense == Sense::minimize ? "least" : "largest", "total " + weight_),
                       rounded_text(result.objective.value_or(0)), parts);
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    const Bill bill = bill_of(problem, solution);
    std::vector<Listing> listings;
    for (const int side : {0, 1}) {
      Listing& listing = listings.emplace_back(Listing{
          fmt::format("{} ({} chosen, each with its total {})", side_name(side), bill.items[side].size(), weight_),
          {},
          "\n"});
      for (const auto [element, own, total] : bill.items[side]) {
        listing.items.push_back(fmt::format("{}: {}{}", side_of(problem, side).labels[element], rounded_text(total),
                                            own == 0 ? "" : fmt::format(" ({} alone)", rounded_text(own))));
      }
    }
    return listings;
  }
  /// The rows of the user's table that were chosen, so its column of values adds up to the objective.
  AnswerTable table(const Problem& problem, const Solution& solution) const override {
    const Bill bill = bill_of(problem, solution);
    const Block q = chosen_block(problem, solution);
    AnswerTable table;
    for (const JointSide& side : sides_)
      table.header.insert(table.header.end(), side.headings().begin(), side.headings().end());
    table.header.insert(table.header.end(), {weight_, "total " + weight_});
    const auto add_row = [&](std::array<int, 2> elements, double value, std::optional<double> total) {
      AnswerTable::Row& row = table.rows.emplace_back();
      for (const int side : {0, 1}) {
        for (int k = 0; k < length(sides_[side].headings()); ++k)
          row.push_back(elements[side] < 0 ? AnswerTable::Cell() : sides_[side].cells(elements[side])[k]);
      }
      row.insert(row.end(), {value, AnswerTable::number(total)});
    };
    for (const Bill::Item& item : bill.items[0]) add_row({item.element, -1}, item.own, item.total);
    for (const Bill::Item& item : bill.items[1]) add_row({-1, item.element}, item.own, item.total);
    for (const Bill::Item& first : bill.items[0]) {
      for (const Bill::Item& second : bill.items[1]) {
        if (const double value = q.value(first.element, second.element); value != 0)
          add_row({first.element, second.element}, value, std::nullopt);
      }
    }
    if (problem.offset != 0) add_row({-1, -1}, problem.offset, std::nullopt);
    return table;
  }
  std::string figures(const Problem& problem, const Solution& solution) const override {
    const Bill bill = bill_of(problem, solution);
    std::string html;
    for (const int side : {0, 1}) {
      const Side& own = side_of(problem, side);
      const Member& chosen = side == 0 ? solution.x : solution.y;
      const char* colour = side == 0 ? first_colour : second_colour;
      html += "<h2>" + escaped(side_name(side)) + "</h2>\n";
      if (const Graph* graph = graph_of(own.family)) {
        html += layered_picture(*graph, {}, {{"the " + kind_of(own), colour, 1, chosen}});
      } else if (sides_[side].headings().size() == 2) {
        const auto [shape, places] = sides_[side].grid();
        Member cells;
        for (const int e : chosen) cells.push_back(places[e]);
        html += assignment_picture(shape, cells, colour);
      }
      std::vector<Bar> bars;
      for (const Bill::Item& item : bill.items[side]) bars.push_back({own.labels[item.element], item.total});
      html += bar_chart(std::move(bars), colour,
                        fmt::format("The total {} of each: its own, and that of its pairs.", weight_));
    }
    return html;
  }

 private:
  static constexpr std::int64_t advice_work = 100'000;

  static const Side& side_of(const Problem& problem, int side) { return side == 0 ? problem.x : *problem.y; }
  static std::string kind_of(const Side& side) {
    const Family& family = side.family;
    if (std::holds_alternative<SpanningTree>(family)) return "tree";
    return graph_of(family) || std::holds_alternative<Assignment>(family) ? family_name(family) : "such choice";
  }

  /// Names the element with the most forbidden pairs.
  std::string unpriced(const Problem& problem) const {
    const Block q = chosen_block(problem, {});
    std::array counts{std::vector<int>(q.rows), std::vector<int>(q.columns)};
    for (const int i : sides_[0].listed()) {
      for (const int j : sides_[1].listed()) {
        const int is_forbidden = std::isinf(q.value(i, j)) ? 1 : 0;
        counts[0][i] += is_forbidden;
        counts[1][j] += is_forbidden;
      }
    }
    std::string text;
    for (const int side : {0, 1}) {
      const auto most = std::ranges::max_element(counts[side]);
      text += fmt::format("{} {} lacks {} of its {}", side == 0 ? ":" : ", and",
                          side_of(problem, side).labels[most - counts[side].begin()], *most,
                          sides_[1 - side].listed().size());
    }
    return text;
  }

  Bill bill_of(const Problem& problem, const Solution& solution) const {
    const Block q = chosen_block(problem, solution);
    Bill bill;
    Sum pairs;
    for (const int side : {0, 1}) {
      const Side& own = side_of(problem, side);
      for (const int e : sides_[side].in_order(own.family, side == 0 ? solution.x : solution.y)) {
        Sum with_others;
        for (const int f : side == 0 ? solution.y : solution.x)
          with_others.add(side == 0 ? q.value(e, f) : q.value(f, e));
        bill.items[side].push_back({e, own.cost[e], own.cost[e] + with_others.value()});
        bill.own[side] += own.cost[e];
        if (side == 0) pairs.add(with_others.value());
      }
    }
    bill.pairs = pairs.value();
    return bill;
  }

  JointSides sides_;
  std::string weight_;
};

/// Takes the rows' values into the problem.
class Pricer {
 public:
  Pricer(const models::Joint& given, const JointSides& sides, Input& input)
      : given_(given),
        sides_(sides),
        input_(input),
        forbidden_(given.sense == Sense::minimize ? infinity : -infinity) {}

  void run() {
    for (const models::Joint::Row& row : given_.rows) add(row);
    const std::int64_t unpriced = std::ssize(sides_[0].listed()) * std::ssize(sides_[1].listed()) - std::ssize(prices_);
    if (unpriced > 0) settle_unpriced(unpriced);
    const bool forbids = unpriced > 0 && given_.missing == models::Missing::forbid;
    const double cells = 1.0 * sides_[0].size() * sides_[1].size();
    if (!forbids && 4.0 * length(prices_) < cells) {
      input_.problem.interaction = Sparse{std::move(prices_)};
      return;
    }
    if (cells > max_dense_cells)
      throw InputError(fmt::format("there are more than {} pairs of elements", max_dense_cells));
    Matrix q = Matrix::zeros(sides_[0].size(), sides_[1].size());
    for (const int i : forbids ? sides_[0].listed() : Member()) {
      for (const int j : sides_[1].listed()) q(i, j) = forbidden_;
    }
    for (const auto [i, j, value] : prices_) q(i, j) = value;
    input_.problem.interaction = std::move(q);
  }

 private:
  /// -1 stands for no element.
  std::int64_t key(int i, int j) const { return (i + 1) * (sides_[1].size() + std::int64_t{1}) + j + 1; }
  std::string name(int i, int j) const {
    const std::string first = i < 0 ? "" : in_quotes(input_.problem.x.labels[i]);
    const std::string second = j < 0 ? "" : in_quotes(input_.problem.y->labels[j]);
    return i < 0 || j < 0 ? first + second + " alone" : first + " with " + second;
  }
  [[noreturn]] static void fail(const models::Joint::Row& row, const std::string& cause) {
    throw InputError(row.line > 0 ? fmt::format("line {}: {}", row.line, cause) : cause);
  }

  void add(const models::Joint::Row& row) {
    const int i = row.x.empty() ? -1 : sides_[0].element(row.x);
    const int j = row.y.empty() ? -1 : sides_[1].element(row.y);
    if (i < 0 && j < 0) fail(row, "a row names no element");
    if (std::isnan(row.value) && (i < 0 || j < 0))
      fail(row, fmt::format("{} has no {}; write 0 if it is free", name(i, j), given_.weight));
    if (std::isnan(row.value)) return;
    if (row.value == -forbidden_)
      fail(row, fmt::format("{} has the {} {}, but only {} can forbid it", name(i, j), given_.weight, row.value,
                            forbidden_));
    const auto [known, is_new] = row_of_.try_emplace(key(i, j), &row);
    if (!is_new) {
      const models::Joint::Row& first = *known->second;
      // A link may be listed once in each direction.
      if (first.value == row.value && (first.x != row.x || first.y != row.y)) return;
      fail(row, fmt::format("{} has a second {}, {}, after {}{}; keep one, or their sum", name(i, j), given_.weight,
                            number_text(row.value), number_text(first.value),
                            first.line > 0 ? fmt::format(" in line {}", first.line) : ""));
    }
    if (i >= 0 && j >= 0) {
      prices_.push_back({i, j, row.value});
    } else {
      (i < 0 ? input_.problem.y->cost[j] : input_.problem.x.cost[i]) = row.value;
    }
  }

  void settle_unpriced(std::int64_t count) {
    if (given_.missing != models::Missing::refuse) {
      input_.notes.push_back(fmt::format("pairs with no {}, which {}: {}", given_.weight,
                                         given_.missing == models::Missing::zero ? "count 0" : "may not be chosen",
                                         count));
      return;
    }
    for (const int i : sides_[0].listed()) {
      for (const int j : sides_[1].listed()) {
        if (row_of_.contains(key(i, j))) continue;
        throw InputError(fmt::format(
            "there is no {} for {}, such as {}; give --missing forbid if they may not be chosen, or --missing zero",
            given_.weight, counted(count, "pair"), name(i, j)));
      }
    }
  }

  const models::Joint& given_;
  const JointSides& sides_;
  Input& input_;
  double forbidden_;
  std::unordered_map<std::int64_t, const models::Joint::Row*> row_of_;
  std::vector<Entry> prices_;
};

}  // namespace

Input models::joint(const Joint& given) {
  const auto has = [&](std::string_view kind) { return given.x.kind == kind || given.y.kind == kind; };
  if ((given.from || given.to) && !has("path")) throw InputError("--from and --to need a side that is a path");
  if (given.directed == true && !has("path") && !has("tour"))
    throw InputError("--directed needs a side that is a path or a tour");
  Input input{{.sense = given.sense}};
  JointSides sides{JointSide(given, true, input), JointSide(given, false, input)};
  Pricer(given, sides, input).run();
  input.model = std::make_shared<JointModel>(std::move(sides), given.weight);
  return input;
}

}  // namespace copic
