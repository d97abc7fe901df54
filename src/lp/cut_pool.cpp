#include "lp/cut_pool.hpp"

#include <bit>
#include <unordered_set>

namespace copic {
namespace {

std::uint64_t hash_of(const LpRow& row) {
  auto hash = std::bit_cast<std::uint64_t>(row.upper);
  for (const auto [column, weight] : row.terms)
    hash = (std::rotl(hash, 23) ^ std::bit_cast<std::uint64_t>(weight) ^ column) * 0x9e3779b97f4a7c15;
  return hash;
}

}  // namespace

void CutPool::add(SharedRow cut) {
  terms_ += length(cut->terms);
  cuts_.push_back(std::move(cut));
  for (; terms_ > most_terms_; cuts_.pop_front()) terms_ -= length(cuts_.front()->terms);
}

void CutPool::separate(Separation& cuts) {
  cuts.meter.tick(terms_ + 10 * std::ssize(cuts_));
  std::erase_if(cuts_, [&](const SharedRow& cut) {
    const std::size_t before = cuts.found.size();
    cuts.add(cut);
    const bool is_violated = cuts.found.size() > before;
    if (is_violated) terms_ -= length(cut->terms);
    return is_violated;
  });
}

std::vector<SharedRow> select_cuts(Separation& cuts, int most) {
  /// A cut is passed over if its columns are in so many chosen ones, on average.
  constexpr double most_crowding = 4;
  constexpr std::size_t longest_harmless = 3;
  cuts.meter.tick(200 * std::ssize(cuts.found) + std::ssize(cuts.point));
  std::ranges::stable_sort(cuts.found, std::greater(), &Separation::Found::efficacy);
  std::vector<SharedRow> chosen;
  std::unordered_set<std::uint64_t> hashes;
  std::vector<int> uses(cuts.point.size());
  for (const auto& [row, efficacy] : cuts.found) {
    if (length(chosen) == most) break;
    if (row->terms.size() > longest_harmless && !row->has_table) {
      double crowding = 0;
      for (const Term& term : row->terms) crowding += uses[term.element];
      if (crowding > most_crowding * length(row->terms)) continue;
    }
    if (!hashes.insert(hash_of(*row)).second) continue;
    for (const Term& term : row->terms) uses[term.element] += row->terms.size() > longest_harmless ? 1 : 0;
    chosen.push_back(row);
  }
  return chosen;
}

}  // namespace copic
