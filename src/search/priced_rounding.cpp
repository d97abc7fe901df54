// Wedelin's heuristic, for rows that count. Each broken row in turn takes the variables with the lowest reduced costs,
// and puts its price midway between the last that it takes and the first that it leaves: that is ascent on the
// Lagrangian dual. It also pushes the two sets apart, ever harder, and remembers that for a while, until all rows
// agree. So the costs lead the way, which finds partitions where flips and dives do not.
#include <cmath>

#include "search/walk_rows.hpp"

namespace copic {
namespace {

/// The part of a row's pushes that is left at its next turn.
constexpr double push_memory = 0.3;
/// The least push, in mean costs, times the rounds. Small pushes take longer, and end at cheaper points.
constexpr double total_push = 40;

class PricedRounding {
 public:
  PricedRounding(const WalkRows& rows, Costs cost, int rounds, Random& random, Meter& meter)
      : rows_(rows),
        rounds_(rounds),
        least_push_(total_push / rounds),
        random_(random),
        meter_(meter),
        reduced_(cost.begin(), cost.end()),
        lines_(rows.ranges.size()) {
    double unit = 0;
    for (const double value : cost) unit += std::abs(value) / length(cost);
    for (int v = 0; v < rows.variables(); ++v) {
      meter.tick(20 + 20 * length(rows.of(v)));
      reduced_[v] = (unit > 0 ? reduced_[v] / unit : 0) + 0.1 * least_push_ * random.noise();
      chosen_.push_back(static_cast<char>(rows.fix[v] == Fix::open ? reduced_[v] < 0 : rows.fix[v] == Fix::in));
      for (const auto& [range, partner, variable, weight] : rows.of(v)) {
        Line& line = lines_[range];
        line.counts = line.counts && partner < 0 && std::abs(weight) == 1;
        if (rows.fix[v] == Fix::open) line.literals.push_back({v, weight});
        line.base += rows.fix[v] == Fix::open ? std::min(weight, 0.0) : weight * chosen_[v];
      }
    }
  }

  std::vector<char> run() && {
    std::vector<int> order = indices(length(lines_));
    std::erase_if(order, [&](int r) { return !lines_[r].counts; });
    std::vector<char> best = chosen_;
    int fewest = length(order);
    // A push grows by this multiple of the gap at the row's price. It rises slowly once few rows are broken.
    double pressure = 0;
    for (int round = 0; round < 4 * rounds_ && fewest > 0 && pressure < 1; ++round) {
      random_.shuffle(order);
      int broken = 0;
      for (const int r : order) broken += settle(r, pressure) ? 1 : 0;
      pressure += 2 * std::sqrt(1.0 * broken / length(order)) / rounds_;
      if (broken < fewest) fewest = broken, best = chosen_;
    }
    return best;
  }

 private:
  /// A variable, or with the sign −1 its complement.
  struct Literal {
    int variable;
    double sign;
    double push = 0;
  };
  /// The range's sum is `base` plus the number of true literals.
  struct Line {
    std::vector<Literal> literals{};
    double base = 0;
    double price = 0;
    bool counts = true;
  };

  /// False if the range holds already.
  bool settle(int range, double pressure) {
    Line& line = lines_[range];
    const double size = length(line.literals);
    const double least = std::clamp(rows_.ranges[range].lower - line.base, 0.0, size);
    const double most = std::clamp(rows_.ranges[range].upper - line.base, least, size);
    int count = 0;
    for (const Literal& literal : line.literals)
      count += (chosen_[literal.variable] != 0) == (literal.sign > 0) ? 1 : 0;
    meter_.tick(10 + 2 * length(line.literals));
    if (count >= least && count <= most) return false;
    meter_.tick(20 * length(line.literals));
    ranked_.clear();
    int gaining = 0;
    for (Literal& literal : line.literals) {
      double& reduced = reduced_[literal.variable];
      reduced += literal.sign * (line.price + (1 - push_memory) * literal.push);
      literal.push *= push_memory;
      ranked_.emplace_back(literal.sign * reduced, length(ranked_));
      gaining += ranked_.back().first < 0 ? 1 : 0;
    }
    const auto taken = static_cast<int>(std::clamp<double>(gaining, least, most));
    const auto border = ranked_.begin() + taken;
    std::ranges::nth_element(ranked_, border);
    const double last_in = taken > 0 ? std::max_element(ranked_.begin(), border)->first : border->first - least_push_;
    const double first_out = border != ranked_.end() ? border->first : last_in + least_push_;
    line.price = taken == gaining && least < most ? 0 : (last_in + first_out) / 2;
    const double push = least_push_ + pressure * (first_out - last_in);
    for (int k = 0; k < length(ranked_); ++k) {
      Literal& literal = line.literals[ranked_[k].second];
      const double own = k < taken ? push : -push;
      literal.push += own;
      reduced_[literal.variable] -= literal.sign * (line.price + own);
      chosen_[literal.variable] = static_cast<char>((k < taken) == (literal.sign > 0));
    }
    return true;
  }

  const WalkRows& rows_;
  int rounds_;
  double least_push_;
  Random& random_;
  Meter& meter_;
  std::vector<double> reduced_;  // Costs less prices and pushes.
  std::vector<char> chosen_;
  std::vector<Line> lines_;
  std::vector<std::pair<double, int>> ranked_;
};

}  // namespace

std::vector<char> priced_rounding(const WalkRows& rows, Costs cost, int rounds, Random& random, Meter& meter) {
  return PricedRounding(rows, cost, rounds, random, meter).run();
}

}  // namespace copic
