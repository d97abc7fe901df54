#include "trees/sweep/sweep.hpp"

#include <cmath>

namespace copic {
namespace {

/// Each level of the way back keeps about this much, and at least one table.
constexpr double bytes_per_level = 32e6;
/// A large sweep holds about so many tables at once.
constexpr double tables_at_once = 12;
/// Cells are worked on in blocks of so many bits.
constexpr int block_bits = 10;

int cell_bytes(const WholeQubo& qubo) {
  return qubo.magnitude <= std::numeric_limits<std::int16_t>::max()   ? 2
         : qubo.magnitude <= std::numeric_limits<std::int32_t>::max() ? 4
                                                                      : 8;
}
double steps_per_cell(int bytes) { return bytes / 8.0; }

template <class Cell>
class Sweep {
 public:
  Sweep(const WholeQubo& qubo, const SweepOrder& order, const std::function<void(std::int64_t)>& learn, Meter& meter)
      : qubo_(qubo), order_(order.variables), learn_(learn), meter_(meter), turn_(qubo.size()) {
    for (int k = 0; k < length(order_); ++k) turn_[order_[k]] = k;
    pieces_ = static_cast<int>(std::clamp(bytes_per_level / std::ldexp(sizeof(Cell), order.width), 2.0, 1e6));
    result_.values.resize(qubo.size());
  }

  SweepResult run() {
    if (!order_.empty()) trace(0, length(order_), {});
    return std::move(result_);
  }

 private:
  /// Bit b of a cell's index is the value of `front[b]`.
  struct Table {
    std::vector<int> front{};
    std::vector<Cell> cells{0};

    int bit_of(int variable) const { return static_cast<int>(std::ranges::find(front, variable) - front.begin()); }
    bool has(int variable) const { return bit_of(variable) < length(front); }
    void widen(int variable) {
      front.push_back(variable);
      const std::size_t size = cells.size();
      cells.resize(2 * size);
      std::copy_n(cells.begin(), size, cells.begin() + size);
    }
  };

  /// Finds the values of the variables with these turns, given those of the later ones and the table before the first.
  void trace(int first, int last, Table table) {
    if (last - first == 1) return choose(first, table);
    const int stride = (last - first + pieces_ - 1) / pieces_;
    std::vector<Table> kept;
    int turn = first;
    for (; turn + stride < last; turn += stride) {
      kept.push_back(table);
      for (int k = turn; k < turn + stride; ++k) eliminate(order_[k], table);
    }
    trace(turn, last, std::move(table));
    for (; !kept.empty(); kept.pop_back(), turn -= stride) trace(turn - stride, turn, std::move(kept.back()));
  }

  void choose(int turn, const Table& table) {
    const int v = order_[turn];
    std::size_t index = 0;
    for (int bit = 0; bit < length(table.front); ++bit)
      index |= std::size_t{result_.values[table.front[bit]] != 0} << bit;
    const std::int64_t without = table.cells[index];
    std::int64_t with = qubo_.linear[v] + table.cells[index | (table.has(v) ? std::size_t{1} << table.bit_of(v) : 0)];
    // The eliminated partners have no value yet, which reads as 0.
    for (const auto [partner, weight] : qubo_.partners[v]) with += weight * result_.values[partner];
    result_.values[v] = with < without ? 1 : 0;
    if (turn < length(order_) - 1) return;
    result_.least = std::min(with, without);
    learn_(result_.least);
  }

  void eliminate(int v, Table& table) {
    if (!table.has(v)) table.widen(v);
    WholeQubo::Partner heir{-1, 0};
    std::array<Cell, 64> weights{};
    for (const WholeQubo::Partner& partner : qubo_.partners[v]) {
      if (turn_[partner.variable] < turn_[v]) continue;
      if (!table.has(partner.variable) && heir.variable < 0) {
        heir = partner;
        continue;
      }
      if (!table.has(partner.variable)) table.widen(partner.variable);
      weights[table.bit_of(partner.variable)] = static_cast<Cell>(partner.weight);
    }
    const int bit = table.bit_of(v);
    minimize_over(bit, weights, static_cast<Cell>(qubo_.linear[v]), static_cast<Cell>(heir.weight), table);
    table.front[bit] = heir.variable;
    if (heir.variable < 0) drop(bit, table);
  }

  /// Afterwards the bit stands for a new partner with this weight.
  void minimize_over(int bit, const std::array<Cell, 64>& weights, Cell own, Cell heirs, Table& table) {
    const int low_bits = std::min(block_bits, length(table.front));
    const std::size_t block = std::size_t{1} << low_bits;
    const std::size_t apart = std::size_t{1} << bit;
    low_sums_.assign(block, own);
    for (int b = 0; b < low_bits; ++b) {
      for (std::size_t k = 0; k < std::size_t{1} << b; ++k)
        low_sums_[k | std::size_t{1} << b] = static_cast<Cell>(low_sums_[k] + weights[b]);
    }
    for (std::size_t start = 0; start < table.cells.size(); start += block) {
      meter_.tick(30 + static_cast<std::int64_t>(steps_per_cell(sizeof(Cell)) * static_cast<double>(block)));
      if ((start & apart) != 0) continue;
      Cell high_sum = 0;
      for (int b = low_bits; b < length(table.front); ++b) high_sum += (start >> b & 1) != 0 ? weights[b] : 0;
      Cell* cells = table.cells.data() + start;
      const auto combine_runs = [&](auto size) {
        for (std::size_t run = 0; run < block; run += 2 * size)
          combine(cells + run, cells + run + size, low_sums_.data() + run, size, high_sum, heirs);
      };
      // Short runs vectorise only if their size is a constant.
      switch (bit) {
        case 0:
          combine_runs(std::integral_constant<std::size_t, 1>());
          break;
        case 1:
          combine_runs(std::integral_constant<std::size_t, 2>());
          break;
        case 2:
          combine_runs(std::integral_constant<std::size_t, 4>());
          break;
        case 3:
          combine_runs(std::integral_constant<std::size_t, 8>());
          break;
        default:
          if (apart < block)
            combine_runs(apart);
          else
            combine(cells, cells + apart, low_sums_.data(), block, high_sum, heirs);
      }
    }
  }
  static void combine(Cell* __restrict without, Cell* __restrict with, const Cell* __restrict low_sums, auto count,
                      Cell high_sum, Cell heirs) {
    for (std::size_t k = 0; k < count; ++k) {
      const Cell skipped = without[k];
      const auto chosen = static_cast<Cell>(with[k] + low_sums[k] + high_sum);
      without[k] = std::min(skipped, chosen);
      with[k] = std::min(skipped, static_cast<Cell>(chosen + heirs));
    }
  }

  /// No cell depends on this bit. The highest takes its place.
  static void drop(int bit, Table& table) {
    const std::size_t half = table.cells.size() / 2;
    const std::size_t apart = std::size_t{1} << bit;
    for (std::size_t run = apart; run < half; run += 2 * apart)
      std::copy_n(table.cells.begin() + half + run, apart, table.cells.begin() + run);
    table.cells.resize(half);
    table.front[bit] = table.front.back();
    table.front.pop_back();
  }

  const WholeQubo& qubo_;
  const std::vector<int>& order_;
  const std::function<void(std::int64_t)>& learn_;
  Meter& meter_;
  std::vector<int> turn_;
  int pieces_;
  std::vector<Cell> low_sums_;
  SweepResult result_;
};

}  // namespace

int widest_front(const WholeQubo& qubo, double bytes) {
  return std::ilogb(std::max(bytes, bytes_per_level) / tables_at_once / cell_bytes(qubo));
}

double sweep_steps(const WholeQubo& qubo, const SweepOrder& order) {
  return order.cells * steps_per_cell(cell_bytes(qubo));
}

SweepResult sweep(const WholeQubo& qubo, const SweepOrder& order, const std::function<void(std::int64_t)>& learn,
                  Meter& meter) {
  const int bytes = cell_bytes(qubo);
  return bytes == 2   ? Sweep<std::int16_t>(qubo, order, learn, meter).run()
         : bytes == 4 ? Sweep<std::int32_t>(qubo, order, learn, meter).run()
                      : Sweep<std::int64_t>(qubo, order, learn, meter).run();
}

}  // namespace copic
