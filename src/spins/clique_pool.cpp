#include "spins/clique_pool.hpp"

#include <bit>
#include <cmath>

namespace copic {
namespace {

struct CliqueMember {
  int node;
  float sign;
};

Literal literal_of(CliqueMember member) { return static_cast<Literal>(2 * member.node + (member.sign < 0 ? 1 : 0)); }
CliqueMember member_of(Literal literal) { return {literal / 2, literal % 2 == 0 ? 1.0F : -1.0F}; }

constexpr int most_exchange_passes = 3;
/// This part of the tries start from a clique of the same size, in which one member is replaced.
constexpr double part_from_alike = 0.3;

}  // namespace

CliquePool::CliquePool() {
  for (int k = 0; k < sizes; ++k) by_size_[k].size = 2 * k + 3;
  by_size_.back() = {.size = 3, .is_tight = true};
  index();
}

std::int64_t CliquePool::member_count() const {
  std::int64_t count = 0;
  for (const Cliques& cliques : by_size_) count += std::ssize(cliques.literals);
  return count;
}

void CliquePool::clear() {
  for (Cliques& cliques : by_size_) cliques = {.size = cliques.size, .is_tight = cliques.is_tight};
  count_ = 0;
  std::fill(slots_.begin(), slots_.end(), Slot{});
}

CliquePool::Slot& CliquePool::slot_for(std::span<const Literal> members) {
  std::uint64_t key = 1;
  for (const Literal literal : members) key = key * 2477 + literal;
  key *= 0x9e3779b97f4a7c15ULL;
  // Two cliques with one key are taken for the same, which only costs one of them. The size must agree.
  key = key << 4 | members.size();
  std::size_t place = key >> 40 & (slots_.size() - 1);
  while (slots_[place].place != 0 && slots_[place].key != key) place = (place + 1) & (slots_.size() - 1);
  slots_[place].key = key;
  return slots_[place];
}

void CliquePool::index() {
  count_ = 0;
  for (const Cliques& cliques : by_size_) count_ += cliques.count();
  slots_.assign(std::bit_ceil(static_cast<std::size_t>(4 * count_ + 1024)), {});
  for (const Cliques& cliques : by_size_) {
    for (int c = 0; c < cliques.count(); ++c) {
      Slot& slot = slot_for(cliques.of(c));
      slot = {slot.key, c + 1, cliques.is_tight};
    }
  }
}

bool CliquePool::add(Members members, float multiplier, bool is_tight) {
  std::sort(members.begin(), members.end());
  std::size_t kept = 0;
  for (const Literal literal : members) {
    const bool cancels = kept > 0 && members[kept - 1] == (literal ^ 1);
    if (!cancels) members[kept] = literal;
    kept = cancels ? kept - 1 : kept + 1;
  }
  members = members.first(kept);
  if (kept < 3 || members.front() == members.back()) return false;
  const Literal negated = members[0] & 1;
  for (Literal& literal : members) literal ^= negated;
  Slot& slot = slot_for(members);
  if (slot.place == 0) slot.is_tight = is_tight;
  Cliques& cliques = slot.is_tight ? by_size_.back() : by_size_[kept / 2 - 1];
  if (!slot.is_tight) multiplier = std::max(multiplier, 0.0F);
  if (slot.place != 0) {
    cliques.multipliers[slot.place - 1] += multiplier;
    return false;
  }
  cliques.literals.insert(cliques.literals.end(), members.begin(), members.end());
  cliques.multipliers.push_back(multiplier);
  slot.place = cliques.count();
  ++count_;
  if (2 * count_ > length(slots_)) index();
  return true;
}

void CliquePool::drop_idle(float part) {
  const auto loose = std::span(by_size_).first(sizes - 1);
  float total = 0;
  for (const Cliques& cliques : loose) total += std::reduce(cliques.multipliers.begin(), cliques.multipliers.end());
  const float least = part * total / static_cast<float>(count_ - by_size_.back().count() + 1);
  for (Cliques& cliques : loose) {
    int kept = 0;
    for (int c = 0; c < cliques.count(); ++c) {
      if (cliques.multipliers[c] <= least) continue;
      std::copy_n(cliques.of(c).begin(), cliques.size, cliques.literals.begin() + kept * cliques.size);
      cliques.multipliers[kept++] = cliques.multipliers[c];
    }
    cliques.literals.resize(kept * cliques.size);
    cliques.multipliers.resize(kept);
  }
  index();
}

float CliquePool::add_triangles(const Gram& gram, int most, const kernels::SdpKernels& kernels, Meter& meter) {
  const std::int64_t pairs = std::int64_t{gram.nodes} * gram.nodes / 2;
  meter.tick(pairs * (12 + gram.nodes / 20) + 60 * most);
  triangles_.resize(pairs);
  const auto found =
      std::span(triangles_)
          .first(kernels.find_triangles(gram.values, gram.nodes, gram.stride, gram.least_violation, triangles_.data()));
  const auto end = found.begin() + std::min(most, length(found));
  std::nth_element(found.begin(), end, found.end(),
                   [](const auto& a, const auto& b) { return a.violation > b.violation; });
  float largest = 0;
  for (const auto [violation, i, j, k] : std::span(found.begin(), end)) {
    const auto at = [&](int u, int v) { return gram.values[u * gram.stride + v]; };
    const float second = std::abs(at(i, k) + at(j, k)) - at(i, j) > std::abs(at(i, k) - at(j, k)) + at(i, j) ? 1 : -1;
    std::array members{literal_of({i, 1}), literal_of({j, second}), literal_of({k, -at(i, k) - second * at(j, k)})};
    if (k < gram.nodes) add(members, 0);
    largest = std::max(largest, violation);
  }
  return largest;
}

float CliquePool::add_larger(int size, const Gram& gram, int tries, int most, const kernels::SdpKernels& kernels,
                             Meter& meter) {
  const Cliques& smaller = by_size_[size / 2 - 2];
  const Cliques& alike = by_size_[size / 2 - 1];
  if (smaller.count() == 0 || gram.nodes <= size) return 0;
  struct Found {
    float violation;
    std::array<CliqueMember, kernels::largest_clique> members;
  };
  std::vector<Found> found;
  std::vector<float> sum(gram.stride);
  std::vector<float> open(gram.stride);
  std::fill_n(open.begin(), gram.nodes, 1);
  const auto row = [&](int node) { return gram.values + node * gram.stride; };
  for (int attempt = 0; attempt < tries; ++attempt) {
    const Cliques& source = alike.count() > 0 && random_.unit() < part_from_alike ? alike : smaller;
    Found clique{};
    auto& members = clique.members;
    std::ranges::transform(source.of(random_.below(source.count())), members.begin(), member_of);
    members[&source == &alike ? random_.below(size) : size - 2] = {random_.below(gram.nodes),
                                                                   random_.below(2) == 0 ? 1.0F : -1.0F};
    // `sum` holds the products with all members but the one that is being chosen, and lacks the one before it.
    std::fill(sum.begin(), sum.end(), 0);
    for (int k = 0; k + 2 < size; k += 2) {
      const CliqueMember second = k + 3 < size ? members[k + 1] : CliqueMember{0, 0};
      kernels.add_and_choose(sum.data(), row(members[k].node), members[k].sign, row(second.node), second.sign,
                             open.data(), gram.stride);
    }
    for (int k = 0; k + 1 < size; ++k) open[members[k].node] = 0;
    members[size - 1] = {0, 0};
    int steps = 0;
    for (int k = size - 1, unchanged = 0; unchanged < size && steps < most_exchange_passes * size;
         k = (k + 1) % size, ++steps) {
      const CliqueMember before = members[(k + size - 1) % size];
      const CliqueMember old = members[k];
      if (old.sign != 0) open[old.node] = 1;
      const int node =
          std::min(gram.nodes - 1, kernels.add_and_choose(sum.data(), row(before.node), before.sign, row(old.node),
                                                          -old.sign, open.data(), gram.stride));
      members[k] = {node, sum[node] > 0 ? -1.0F : 1.0F};
      open[node] = 0;
      unchanged = node == old.node && members[k].sign == old.sign ? unchanged + 1 : 0;
    }
    meter.tick((steps + size) * (30 + gram.stride / 5));
    clique.violation = 1.0F - static_cast<float>(size);
    for (int a = 0; a < size; ++a) {
      open[members[a].node] = 1;
      for (int b = 0; b < a; ++b)
        clique.violation -= 2 * members[a].sign * members[b].sign * row(members[a].node)[members[b].node];
    }
    if (clique.violation > gram.least_violation) found.push_back(clique);
  }
  std::sort(found.begin(), found.end(), [](const Found& a, const Found& b) { return a.violation > b.violation; });
  for (std::size_t k = 0; k < found.size() && most > 0; ++k) {
    std::array<Literal, kernels::largest_clique> literals{};
    std::ranges::transform(found[k].members, literals.begin(), literal_of);
    most -= add(std::span(literals).first(size), 0) ? 1 : 0;
  }
  return found.empty() ? 0 : found[0].violation;
}

}  // namespace copic
