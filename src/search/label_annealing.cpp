// Annealing where each site takes one of its labels, on one side or both, under any linear rows. A site takes another
// label, or two sites exchange theirs, which keeps capacities nearly as they are. The slopes price a move in a few
// steps, so most time goes to the few that are taken. Rows may be broken at a price, which rises while they are.
#include <cmath>

#include "search/flip_state.hpp"

namespace copic {
namespace {

/// The table of products is dense.
constexpr int most_labelled = 2000;
constexpr double label_sweeps = 60;
/// A walk starts at up to this part of a mean move, or down to so many halvings less, and cools to the last.
constexpr double hottest_labels = 1.2;
constexpr double label_halvings = 3;
constexpr double coldest_labels = 0.03;
/// Of the price of broken rows, after a sweep that ends with some, or with none.
constexpr double price_rise = 1.15;
constexpr double price_fall = 0.8;

struct Labelling {
  Labelling(Instance given, std::vector<Member> choices, Meter& meter)
      : instance(std::move(given)), sites(std::move(choices)) {
    const int m = instance.x().size();
    const int first_y = instance.tied() ? 0 : m;
    linear = instance.x().cost;
    if (!instance.tied()) linear.insert(linear.end(), instance.y().cost.begin(), instance.y().cost.end());
    pairs = Matrix::zeros(length(linear), length(linear));
    const Matrix q = expand(instance.q(), meter);
    for (int e = 0; e < m; ++e) {
      meter.tick(4 * q.columns());
      for (int f = 0; f < q.columns(); ++f) {
        (e == first_y + f ? linear[e] : pairs(e, first_y + f)) += q(e, f);
        if (e != first_y + f) pairs(first_y + f, e) += q(e, f);
      }
    }
    for (const Member& site : sites) {
      for (const int e : site) {
        for (const int f : site) pairs(e, f) = 0;
      }
    }
    name_labels();
  }

  /// Elements have the same label if their first row is the same, or without rows their place in the site.
  void name_labels() {
    label.resize(linear.size());
    for (const Member& site : sites) {
      for (int k = 0; k < length(site); ++k) {
        const auto cells = instance.columns().of(site[k]);
        label[site[k]] = cells.empty() ? -1 - k : cells[0].row;
      }
    }
    std::vector<int> names = sorted(label);
    names.erase(std::unique(names.begin(), names.end()), names.end());
    labels = length(names);
    for (int& name : label) name = static_cast<int>(std::ranges::lower_bound(names, name) - names.begin());
    with_label.assign(sites.size() * labels, -1);
    for (int s = 0; s < length(sites); ++s) {
      for (const int e : sites[s]) with_label[s * labels + label[e]] = e;
    }
  }

  Instance instance;
  std::vector<Member> sites;  ///< The elements that each may take; those of y follow those of x.
  std::vector<double> linear;
  Matrix pairs;  ///< 0 within a site.
  int labels = 0;
  std::vector<int> label;
  std::vector<int> with_label;  ///< By site and label, or -1.
};

class LabelAnnealing final : public Walker {
 public:
  LabelAnnealing(std::shared_ptr<const Labelling> data, Random& random, Meter& meter)
      : data_(std::move(data)), columns_(data_->instance.columns()), noise_(random), random_(random), meter_(meter) {}

  void begin(const Member& x, double effort, bool bred) override {
    const int size = length(data_->linear);
    const auto is_given = indicator(size, x);
    slopes_ = data_->linear;
    value_ = data_->instance.offset();
    excess_.clear();
    for (const Row& row : data_->instance.rows()) excess_.push_back(-row.allowed);
    chosen_.clear();
    for (const Member& site : data_->sites) {
      const auto given = std::ranges::find_if(site, [&](int e) { return is_given[e] != 0; });
      const int e = given != site.end() ? *given : std::ranges::min(site, {}, [&](int f) { return slopes_[f]; });
      chosen_.push_back(e);
      value_ += slopes_[e];
      meter_.tick(size);
      for (int f = 0; f < size; ++f) slopes_[f] += data_->pairs(e, f);
      for (const RowColumns::Cell& cell : columns_.of(e)) excess_[cell.row] += cell.weight;
    }
    broken_ = static_cast<int>(std::ranges::count_if(excess_, [](double excess) { return excess > 0; }));
    best_value_ = infinity;
    keep_record();
    double changes = 0;
    for (int s = 0; s < length(chosen_); ++s) {
      for (const int e : data_->sites[s]) changes += std::abs(slopes_[e] - slopes_[chosen_[s]]) / size;
    }
    unit_ = changes > 0 ? changes : 1;
    heat_ = hottest_labels * std::exp2(-label_halvings * random_.unit()) * (bred ? 0.5 : 1);
    sweeps_ = static_cast<int>(effort * label_sweeps);
    done_ = 0;
  }

  bool advance() override {
    if (done_ == sweeps_) return false;
    const double heat = unit_ * heat_ * std::pow(coldest_labels / heat_, 1.0 * ++done_ / sweeps_);
    const int sites = length(chosen_);
    noise_.jump(random_);
    weights_.clear();
    meter_.tick(10 * length(excess_));
    for (int r = 0; r < length(excess_); ++r)
      weights_.push_back(price_ * unit_ / std::max(columns_.largest(r), 1e-100));
    for (int s = 0; s < sites; ++s) {
      meter_.tick(30 * length(data_->sites[s]));
      for (const int e : data_->sites[s]) {
        if (e != chosen_[s]) try_moves({{s, e}}, heat);
        const int t = random_.below(sites);
        const int theirs = data_->with_label[s * data_->labels + data_->label[chosen_[t]]];
        const int ours = data_->with_label[t * data_->labels + data_->label[chosen_[s]]];
        if (std::min(theirs, ours) >= 0 && theirs != chosen_[s] && t != s) try_moves({{s, theirs}, {t, ours}}, heat);
      }
    }
    price_ = std::clamp(price_ * (broken_ > 0 ? price_rise : price_fall), 1e-2, 1e4);
    return true;
  }

  Solution best() const override {
    const int m = data_->instance.x().size();
    Solution solution;
    for (const int e : best_value_ < infinity ? record_ : chosen_)
      e < m ? solution.x.push_back(e) : solution.y.push_back(e - m);
    if (data_->instance.tied()) solution.y = solution.x;
    return solution;
  }

 private:
  struct Relabelling {
    int site;
    int element;
  };

  /// Returns what that adds to the price of the broken rows.
  double add_to_rows(int element, double sign) {
    double change = 0;
    meter_.tick(3 * length(columns_.of(element)));
    for (const RowColumns::Cell& cell : columns_.of(element)) {
      const double before = std::exchange(excess_[cell.row], excess_[cell.row] + sign * cell.weight);
      change += weights_[cell.row] * (std::max(excess_[cell.row], 0.0) - std::max(before, 0.0));
      broken_ += (excess_[cell.row] > 0 ? 1 : 0) - (before > 0 ? 1 : 0);
    }
    return change;
  }

  /// Of one site or two.
  void try_moves(std::initializer_list<Relabelling> moves, double heat) {
    double change = 0;
    for (const auto [site, e] : moves) change += slopes_[e] - slopes_[chosen_[site]];
    if (const Relabelling* move = moves.begin(); moves.size() == 2) {
      for (const auto& [e, sign] : {std::pair(move[0].element, 1), std::pair(chosen_[move[0].site], -1)})
        change += sign * (data_->pairs(e, move[1].element) - data_->pairs(e, chosen_[move[1].site]));
    }
    const double allowed = heat * noise_.next();
    if (broken_ == 0 && change >= allowed) return;
    double priced = change;
    for (const auto [site, e] : moves) priced += add_to_rows(e, 1) + add_to_rows(chosen_[site], -1);
    if (priced >= allowed) {
      for (const auto [site, e] : moves) {
        add_to_rows(e, -1);
        add_to_rows(chosen_[site], 1);
      }
      return;
    }
    for (const auto [site, e] : moves) {
      meter_.tick(20 + length(slopes_) / 2);
      const auto gained = data_->pairs.row(e);
      const auto lost = data_->pairs.row(std::exchange(chosen_[site], e));
      for (std::size_t f = 0; f < slopes_.size(); ++f) slopes_[f] += gained[f] - lost[f];
    }
    value_ += change;
    keep_record();
  }

  void keep_record() {
    if (broken_ > 0 || !(value_ < best_value_)) return;
    best_value_ = value_;
    record_ = chosen_;
  }

  std::shared_ptr<const Labelling> data_;
  const RowColumns& columns_;
  LogisticNoise noise_;
  Random& random_;
  Meter& meter_;
  Member chosen_;  // By site.
  Member record_;
  std::vector<double> slopes_;
  double value_ = 0;
  std::vector<double> excess_;   // Of each row's sum over its limit.
  double price_ = 1;             // In mean moves, for a row's largest weight.
  std::vector<double> weights_;  // The same for a unit of excess.
  int broken_ = 0;
  double unit_ = 1;
  double heat_ = 0;
  int sweeps_ = 0;
  int done_ = 0;
};

/// False unless the side takes one element of each block.
bool add_sites(const Part& side, int first, std::vector<Member>& sites) {
  const Partition* blocks = side.system->blocks();
  const auto is_one = [](int count) { return count == 1; };
  if (!blocks || !std::ranges::all_of(blocks->lower, is_one) || !std::ranges::all_of(blocks->upper, is_one))
    return false;
  std::vector<Fix> fix = side.fix;
  side.system->propagate(fix);
  const int before = length(sites);
  sites.resize(before + blocks->lower.size());
  for (int e = 0; e < side.size(); ++e) {
    if (fix[e] != Fix::out) sites[before + blocks->block[e]].push_back(first + e);
  }
  return std::ranges::none_of(sites, &Member::empty);
}

}  // namespace

WalkerFactory label_annealing(const Instance& instance, Meter& meter) {
  const int size = instance.x().size() + (instance.tied() ? 0 : instance.y().size());
  const auto is_linear = [](const Row& row) { return row.terms[Row::shared].empty(); };
  if (size > most_labelled || instance.q_mass().forbids || !std::ranges::all_of(instance.rows(), is_linear)) return {};
  std::vector<Member> sites;
  if (!add_sites(instance.x(), 0, sites) || (!instance.tied() && !add_sites(instance.y(), instance.x().size(), sites)))
    return {};
  if (sites.empty()) return {};
  const auto data = std::make_shared<const Labelling>(instance, std::move(sites), meter);
  return [data](Random& random, Meter& own) { return std::make_unique<LabelAnnealing>(data, random, own); };
}

}  // namespace copic
