// A penalty P·(a·x − b)² couples each pair of its variables by 2P·aᵢaⱼ: a clique of large couplings, of rank 1. Cliques
// are peeled off one at a time, from the variables with the fewest large couplings, which are the likeliest to be in
// one row alone. Two of a clique's variables, the pivots, give its weights.
#include <cmath>

#include "presolve/penalties/penalty.hpp"

namespace copic {
namespace {

constexpr double least_gap = 1.5;
constexpr int most_gaps = 2;
/// The lightest weight of a row may be up to this many units.
constexpr int most_units = 64;
constexpr double largest_weight = 0x1p24;
/// People use few penalty weights. Blocks that chance could make may have this many, each to a tenth.
constexpr int most_kinds = 4;
constexpr int pivots_at_each_end = 4;
constexpr int most_failures = 2;
constexpr int most_doubts = 8;
constexpr int blocks_per_doubt = 4;
/// Other rows lower the cost of a conflict's end by about its size each.
constexpr int most_rows_beside = 4;
constexpr double steps_per_coupling = 1000;

double median(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

class BlockFinder {
 public:
  BlockFinder(Costs cost, std::span<const Entry> products, Scale scale, Meter& meter)
      : cost_(cost),
        meter_(meter),
        noise_(std::max(scale.noise, scale.least_large / 3)),
        large_(cost.size()),
        place_(cost.size(), -1) {
    for (const auto [i, j, value] : products) {
      if (!is_large(value) || value == infinity) continue;
      large_[i].push_back({j, value});
      large_[j].push_back({i, value});
      steps_left_ += steps_per_coupling;
    }
    meter.tick(10 * std::ssize(products));
  }

  std::vector<Penalty> run() && {
    for (const auto& couplings : large_) {
      double total = 0;
      for (const Term& each : couplings) total += std::abs(each.weight);
      rank_.emplace_back(length(couplings), -total);
    }
    std::vector<int> seeds = indices(length(large_));
    std::ranges::stable_sort(seeds, {}, [&](int v) { return rank_[v]; });
    for (const int p : seeds) {
      while (!large_[p].empty()) {
        if (!peel_at(p) || steps_left_ < 0) return {};
        if (doubts_ > most_doubts + length(found_) / blocks_per_doubt) return std::move(*this).with_conflicts();
      }
    }
    return std::move(found_);
  }

 private:
  /// A variable that is coupled to both pivots.
  struct Neighbour {
    int variable;
    double with_p;
    double with_q;
    int hits = 0;
  };

  bool is_large(double value) const { return std::abs(value) > noise_; }
  void charge(int steps) {
    steps_left_ -= steps;
    meter_.tick(steps);
  }

  /// What is left is no union of cliques. It may still be conflicts, each larger than what its ends gain.
  std::vector<Penalty> with_conflicts() && {
    for (int u = 0; u < length(large_); ++u) {
      const auto is_weak = [&](const Term& each) { return each.weight < std::max(0.0, -cost_[u] / most_rows_beside); };
      if (std::ranges::any_of(large_[u], is_weak)) return {};
    }
    for (int u = 0; u < length(large_); ++u) {
      charge(50 * length(large_[u]));
      for (const auto [v, coupling] : large_[u]) {
        if (u < v) found_.push_back({{{{u, 1}, {v, 1}}}, coupling / 2});
      }
    }
    return std::move(found_);
  }

  bool peel_at(int p) {
    const Term weakest = std::ranges::min(large_[p], {}, [](const Term& each) { return std::abs(each.weight); });
    bool is_clear = true;
    Penalty block = with_unit_weights(p, weakest, is_clear);
    if (!is_clear) {
      if (auto weighted = with_any_pivots(p)) block = std::move(*weighted), is_clear = true;
    }
    const auto is_alike = [&](double kind) { return std::abs(kind - block.weight) <= kind / 10; };
    if ((!is_clear || length(block.row.terms) <= 3) && std::ranges::none_of(kinds_, is_alike))
      kinds_.push_back(block.weight);
    // A variable is seldom held equal to more than one other.
    if (length(block.row.terms) == 2 && !block.row.is_positive() && ++equalities_ > 0.6 * length(large_)) return false;
    std::ranges::sort(block.row.terms, {}, &Term::element);
    subtract(block);
    found_.push_back(std::move(block));
    return length(kinds_) <= most_kinds;
  }

  /// Those of p's and q's common neighbours that could be in a block with them, as far as signs go.
  std::vector<Neighbour> common(int p, Term q) {
    for (int k = 0; k < length(large_[p]); ++k) place_[large_[p][k].element] = k;
    std::vector<Neighbour> result;
    for (const auto [v, with_q] : large_[q.element]) {
      const double with_p = place_[v] < 0 ? 0 : large_[p][place_[v]].weight;
      if (with_p * with_q * q.weight > 0) result.push_back({v, with_p, with_q});
    }
    for (const Term& each : large_[p]) place_[each.element] = -1;
    charge(30 + 4 * length(large_[p]) + 2 * length(large_[q.element]));
    return result;
  }

  /// Keeps a clique of them, greedily.
  std::vector<Neighbour> clique_of(std::vector<Neighbour> all) {
    for (int k = 0; k < length(all); ++k) place_[all[k].variable] = k;
    std::vector<Neighbour> clique;
    for (const Neighbour& next : all) {
      if (next.hits < length(clique)) continue;
      clique.push_back(next);
      if (&next == &all.back()) break;
      charge(2 * length(large_[next.variable]));
      for (const auto [v, coupling] : large_[next.variable]) {
        if (place_[v] >= 0 && coupling * next.with_p * all[place_[v]].with_p > 0) ++all[place_[v]].hits;
      }
    }
    for (const Neighbour& each : all) place_[each.variable] = -1;
    doubts_ += all.size() > 4 * clique.size();
    return clique;
  }

  /// Another row may add to a coupling with one pivot, so the smaller of the two counts.
  Penalty with_unit_weights(int p, Term q, bool& is_clear) {
    const double unit = std::abs(q.weight);
    std::vector<Neighbour> near = common(p, q);
    is_clear = 0 == std::erase_if(near, [&](const Neighbour& each) {
                 return is_large(std::min(std::abs(each.with_p), std::abs(each.with_q)) - unit);
               });
    Penalty block{{{{p, 1}, {q.element, std::copysign(1.0, q.weight)}}}};
    std::vector<double> units{unit};
    for (const Neighbour& member : clique_of(std::move(near))) {
      block.row.terms.push_back({member.variable, std::copysign(1.0, member.with_p)});
      for (const double coupling : {member.with_p, member.with_q}) {
        if (!is_large(std::abs(coupling) - unit)) units.push_back(std::abs(coupling));
      }
    }
    block.weight = median(std::move(units)) / 2;
    return block;
  }

  /// Where another row is on the same variables, only slack bits will do. They differ in weight, and are among the
  /// heaviest or the lightest.
  std::optional<Penalty> with_any_pivots(int p) {
    std::vector<Term> near = large_[p];
    std::ranges::stable_sort(near, {}, [&](const Term& each) { return rank_[each.element]; });
    charge(40 * length(near));
    near.insert(near.begin(), {p, 0});
    const auto weigh_alike = [&](const Term& a, const Term& b) {
      return std::abs(rank_[a.element].second - rank_[b.element].second) < noise_ * rank_[p].first / 2;
    };
    near.erase(std::unique(near.begin(), near.end(), weigh_alike), near.end());
    if (auto block = with_any_weights(p, length(near) > 1 ? near[1] : large_[p][0])) return block;
    if (++failures_ > most_failures) return std::nullopt;
    std::erase_if(near, [&](const Term& each) { return rank_[each.element].first > rank_[p].first; });
    if (length(near) > 2 * pivots_at_each_end)
      near.erase(near.begin() + pivots_at_each_end, near.end() - pivots_at_each_end);
    for (auto first = near.begin(); first != near.end(); ++first) {
      for (auto second = first + 1; second != near.end(); ++second) {
        const auto q = std::ranges::find(large_[first->element], second->element, &Term::element);
        if (q == large_[first->element].end()) continue;
        if (auto block = with_any_weights(first->element, *q)) {
          --failures_;
          return block;
        }
      }
    }
    return std::nullopt;
  }

  /// p's couplings are 2P·aₚ times the weights, and so is aₚ/a_q times its coupling with q.
  std::optional<Penalty> with_any_weights(int p, Term q) {
    const std::vector<Neighbour> clique = clique_of(common(p, q));
    if (clique.empty()) return std::nullopt;
    const Neighbour heaviest = std::ranges::max(clique, {}, [](const Neighbour& v) { return std::abs(v.with_q); });
    std::vector<Term> scaled{q};
    for (const Neighbour& member : clique) scaled.push_back({member.variable, member.with_p});
    std::ranges::sort(scaled, {}, [](const Term& term) { return std::abs(term.weight); });
    for (int units = 1; units <= most_units; ++units) {
      charge(10 * length(scaled));
      Penalty block;
      double unit = std::abs(scaled[0].weight) / units;
      for (const auto [v, coupling] : scaled) {
        const double weight = std::nearbyint(coupling / unit);
        if (is_large(coupling - weight * unit) || std::abs(coupling / unit - weight) > 0.2) break;
        block.row.terms.push_back({v, weight});
        unit = coupling / weight;
      }
      if (block.row.terms.size() < scaled.size()) continue;
      const double own = std::nearbyint(q.weight * heaviest.with_p / heaviest.with_q / unit);
      if (own < 1 || std::max(own, std::abs(block.row.terms.back().weight)) > largest_weight) continue;
      std::vector<double> estimates(scaled.size());
      for (int k = 0; k < length(scaled); ++k) estimates[k] = scaled[k].weight / (own * block.row.terms[k].weight);
      block.weight = median(std::move(estimates)) / 2;
      block.row.terms.push_back({p, own});
      const auto is_explained = [&](const Neighbour& member) {
        const double of_q = std::nearbyint(q.weight / unit);
        return !is_large(member.with_q - 2 * block.weight * of_q * std::nearbyint(member.with_p / unit));
      };
      if (2 * block.weight > noise_ / most_units && std::ranges::all_of(clique, is_explained)) return block;
    }
    return std::nullopt;
  }

  void subtract(const Penalty& block) {
    const std::vector<Term>& terms = block.row.terms;
    for (int k = 0; k < length(terms); ++k) place_[terms[k].element] = k;
    for (const auto [u, weight] : terms) {
      charge(3 * length(large_[u]));
      for (auto& [v, coupling] : large_[u]) {
        if (place_[v] >= 0) coupling -= 2 * block.weight * (weight * terms[place_[v]].weight);
      }
      std::erase_if(large_[u], [&](const Term& each) { return !is_large(each.weight); });
    }
    for (const Term& term : terms) place_[term.element] = -1;
  }

  Costs cost_;
  Meter& meter_;
  double noise_;
  double steps_left_ = 0;
  int failures_ = 0;
  int doubts_ = 0;  // Cliques that are a small part of their pivots' common neighbours.
  int equalities_ = 0;
  std::vector<std::vector<Term>> large_;  // What is left of each variable's large couplings.
  std::vector<int> place_;
  std::vector<std::pair<int, double>> rank_;
  std::vector<double> kinds_;
  std::vector<Penalty> found_;
};

}  // namespace

std::vector<Scale> scales_of(std::span<const Entry> products) {
  // By the exponent and two more bits.
  constexpr int shift = 50;
  std::vector<std::pair<double, double>> ranges(std::size_t{1} << (63 - shift), {infinity, 0});
  for (const Entry& entry : products) {
    const double size = std::abs(entry.value);
    if (size == infinity) continue;
    auto& [least, most] = ranges[std::bit_cast<std::uint64_t>(size) >> shift];
    least = std::min(least, size);
    most = std::max(most, size);
  }
  std::erase_if(ranges, [](const auto& range) { return range.second == 0; });
  std::vector<Scale> scales;
  for (int k = 1; k < length(ranges); ++k) {
    if (ranges[k].first >= least_gap * ranges[k - 1].second) scales.push_back({ranges[k - 1].second, ranges[k].first});
  }
  std::ranges::stable_sort(scales, {}, [](const Scale& scale) { return scale.noise / scale.least_large; });
  scales.resize(std::min(length(scales), most_gaps));
  if (!ranges.empty()) scales.push_back({0, ranges[0].first});
  return scales;
}

std::vector<Penalty> find_blocks(Costs cost, std::span<const Entry> products, Scale scale, Meter& meter) {
  return BlockFinder(cost, products, scale, meter).run();
}

}  // namespace copic
