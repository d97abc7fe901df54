#include "search/slopes.hpp"

namespace copic {
namespace {

constexpr int largest_table = 3500;
/// With more partners than this, and a table, trying a flip costs less by looking entries up.
constexpr double most_links_beside_table = 24;
constexpr std::size_t most_forbidden_pairs = 3'000'000;

double finite_part(double value) { return value == infinity ? 0 : value; }

/// Calls visit(variable, variable, entry) for the entries that are not 0, until it returns false.
template <class Visit>
bool for_each_entry(const Instance& instance, const SparseCoupling* sparse, Meter& meter, Visit visit) {
  const Coupling& q = instance.q();
  const int shift = instance.tied() ? 0 : q.rows();
  std::vector<double> row(sparse ? 0 : q.columns());
  for (int i = 0; i < q.rows(); ++i) {
    meter.tick(sparse ? 5 + 8 * length(sparse->row(i)) : q.row_steps(1) + 4 * length(row));
    if (!sparse) q.copy_row(i, row);
    for (int j = 0; j < length(row); ++j) {
      if (row[j] != 0 && !visit(i, shift + j, row[j])) return false;
    }
    for (const Entry& entry : sparse ? sparse->row(i) : std::span<const Entry>()) {
      if (!visit(i, shift + entry.column, entry.value)) return false;
    }
  }
  return true;
}

}  // namespace

Interactions::Interactions(const Instance& instance, const SparseCoupling* sparse, Meter& meter)
    : instance(instance), linear(instance.x().cost) {
  if (!instance.tied()) linear.insert(linear.end(), instance.y().cost.begin(), instance.y().cost.end());
  const int size = length(linear);
  meter.tick(std::int64_t{20} * size);
  for (int v = 0; v < size && instance.tied(); ++v) linear[v] += finite_part(instance.q().at(v, v));
  const auto for_each_link = [&](auto visit) {
    for_each_entry(instance, sparse, meter, [&](int u, int v, double value) {
      if (u != v && value < infinity) visit(u, v, value), visit(v, u, value);
      return true;
    });
  };
  if (sparse) {
    starts.resize(size + 2);
    for_each_link([&](int u, int /*v*/, double /*value*/) { ++starts[u + 2]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    if (size > largest_table || static_cast<double>(starts.back()) <= most_links_beside_table * size) {
      links.resize(starts.back());
      for_each_link([&](int u, int v, double value) { links[starts[u + 1]++] = {v, value}; });
      return;
    }
    starts.clear();
  }
  if (size > largest_table) return;
  table = Matrix::zeros(size, size);
  for_each_link([&](int u, int v, double value) { table(u, v) += value; });
}

double Interactions::computed(int u, int v) const {
  const Coupling& q = instance.q();
  if (instance.tied()) return u == v ? 0 : finite_part(q.at(u, v)) + finite_part(q.at(v, u));
  if (u > v) std::swap(u, v);
  return u < q.rows() && v >= q.rows() ? finite_part(q.at(u, v - q.rows())) : 0;
}

void Slopes::reset(Flags chosen) {
  slopes_ = q_.linear;
  pending_.clear();
  for (const int v : support(chosen)) add(v, 1);
}

double Slopes::value_at(Flags chosen) const {
  double value = q_.instance.offset();
  for (const int v : support(chosen)) value += (slopes_[v] + q_.linear[v]) / 2;
  return value;
}

void Slopes::keep() {
  for (const auto [variable, sign] : pending_) add(variable, sign);
  pending_.clear();
}

void Slopes::add(int variable, double sign) {
  if (!q_.starts.empty()) {
    const std::span links(q_.links.data() + q_.starts[variable], q_.links.data() + q_.starts[variable + 1]);
    meter_.tick(5 + 2 * std::ssize(links));
    for (const auto [other, value] : links) slopes_[other] += sign * value;
    return;
  }
  if (q_.table.rows() > 0) {
    const Costs row = q_.table.row(variable);
    meter_.tick(length(row) / 2);
    for (std::size_t v = 0; v < row.size(); ++v) slopes_[v] += sign * row[v];
    return;
  }
  const Instance& instance = q_.instance;
  const int shift = instance.tied() ? 0 : instance.x().size();
  const auto add_row = [&](const Coupling& q, int i, int first) {
    meter_.tick(q.row_steps(1) + 2 * q.columns());
    row_.resize(q.columns());
    q.copy_row(i, row_);
    if (instance.tied()) row_[i] = 0;
    for (int j = 0; j < q.columns(); ++j) slopes_[first + j] += sign * finite_part(row_[j]);
  };
  if (variable < instance.x().size()) add_row(instance.q(), variable, shift);
  if (variable >= shift) add_row(instance.q_transposed(), variable - shift, 0);
}

std::optional<std::vector<Edge>> forbidden_pairs(const Instance& instance, const SparseCoupling* sparse, Meter& meter) {
  std::vector<Edge> pairs;
  const auto list = [&](int u, int v, double value) {
    const bool is_repeated = instance.tied() && v < u && value == infinity && instance.q().at(v, u) == infinity;
    if (value == infinity && !is_repeated) pairs.push_back({u, v});
    return pairs.size() <= most_forbidden_pairs;
  };
  if (instance.q_mass().forbids && !for_each_entry(instance, sparse, meter, list)) return std::nullopt;
  return pairs;
}

}  // namespace copic
