// The local polytope bound on pair tables, by dual block ascent.
//
// Primal. Variable v gets a weight x_v ≥ 0, and each cell of a table t a weight y_uv ≥ 0:
//
//     min Σ cost_v·x_v + Σ cell_uv·y_uv  with  Σ x_v = 1 in each group,  Σ_v y_uv = x_u for each row u of each table,
//
// and likewise for its columns. A row or a column of a table is a port.
//
// Dual. Each port has a message m, which moves cost from its cells to its variable, and each group has a share:
//
//     max Σ shares  with  m_tu + m_tv ≤ cell_uv,  Σ (shares of v's groups) ≤ price_v = cost_v + Σ_t m_tv.
//
// Plain ascent gets stuck, so the dual is smoothed by entropy. The best step for all ports of a group is then a
// scaling, as in Sinkhorn's method, and only the cells that are cheap for the temperature take part.
//
// Validity. Nothing rests on the ascent. `find_prices` sets m_tu = min_v (cell_uv − m_tv) on one side of each table,
// and then the same on the other, over the variables that are still allowed. Then m_tu + m_tv ≤ cell_uv, and as a
// solution takes exactly one cell of each table, it costs at least the prices of its variables. The shares are not
// used: the families' oracles minimise the prices, which gives at least as much.
//
// Sources. The programme is Schlesinger's; see Werner, "A linear programming approach to max-sum problem: a review"
// (2007), and Wainwright and Jordan, "Graphical models, exponential families, and variational inference" (2008).
#pragma once

#include "bounds/tables/pair_tables.hpp"

namespace copic {

class TableAscent {
 public:
  /// Any values are valid.
  struct Duals {
    std::vector<double> messages;
    std::vector<double> shares;  ///< Of the groups. A variable's price is steered to the sum of its groups' shares.
  };
  struct Phase {
    double blur;   ///< About the most that the smoothing takes off the bound.
    double drift;  ///< What the last sweep has gained.
  };
  /// Each solution costs at least the constant and its elements' prices, but for the rounding of terms of this size.
  struct Prices {
    double constant = 0;
    std::vector<double> of_variables;
    double size = 0;
  };

  TableAscent(const PairTables& model, Meter& meter);

  /// The fixings are those of the elements. False if they leave a group without a variable.
  bool load(Fixes fix);
  Phase ascend(double temperature, int sweeps);
  void find_prices(Prices& prices);
  /// Decides the groups in turn, each given the earlier ones, so that ties fall alike. A group may be left without.
  std::vector<char> decode();

  /// The smoothed solution of the last phase.
  double mean(int variable) const { return mean_[variable]; }
  /// The tables that join it to undecided groups.
  int degree(int variable) const { return first_link_[variable + 1] - first_link_[variable]; }

  Duals duals;

 private:
  /// A port of an open variable whose table is undecided on both sides. A variable without any gets a port of its own.
  struct Link {
    int port;
    int begin = 0;
    int end = 0;
    double floor = 0;  ///< Of the sum of its cells.
    double sum = 0;
  };
  struct Cell {
    int across;
    float weight;
  };

  bool settle_groups();
  void link_ports(int variable);
  double row_minimum(int port, const std::vector<double>& messages) const;
  void rule_out(int variable);
  void balance(int variable, double temperature);
  void centre(int group, double temperature);
  void gather_cells(double temperature);
  double scale_group(int group);
  std::span<Link> links_of(int v) { return std::span(links_).subspan(first_link_[v], degree(v)); }

  const PairTables& model_;
  Meter& meter_;
  std::vector<char> allowed_;
  std::vector<int> choices_;  // Of each group.
  Member open_groups_;
  Member open_variables_;
  std::vector<double> own_cost_;  // With the decided tables.
  std::vector<int> first_link_;
  std::vector<Link> links_;
  std::vector<double> excess_;  // What a variable costs at least, beyond its groups' shares.
  std::vector<Member> live_;    // By group.
  std::vector<Cell> cells_;
  std::vector<double> scale_;  // By port.
  std::vector<double> mean_;
  std::vector<double> scratch_;
};

}  // namespace copic
