#include "solver/frontier.hpp"

#include <gtest/gtest.h>

namespace copic::testing {
namespace {

TEST(Frontier, StopsGrowingOnceItsMemoryIsFull) {
  constexpr int depth = 16;
  Frontier frontier(10'000);
  frontier.add({Subproblem{}});
  int leaves = 0;
  std::size_t most = 0;
  while (const auto ticket = frontier.take(infinity)) {
    std::vector<int> path = (*ticket)->path;
    path.push_back(0);
    const auto bound = Bound::restored(static_cast<double>(path.size()));
    path.size() > depth ? void(++leaves) : frontier.add({{path, bound}, {path, bound}});
    frontier.finish(*ticket);
    if (leaves % 1000 == 1) most = std::max(most, frontier.snapshot().size());
  }
  EXPECT_EQ(leaves, 1 << depth);
  EXPECT_LT(most, 300);
}

struct Ballast final : WarmState {
  std::size_t bytes() const override { return 1000; }
};

TEST(Frontier, KeepsWarmStatesWithinItsMemoryAndNeverLosesAPath) {
  Frontier frontier(10'000);
  for (int k = 0; k < 20; ++k) frontier.add({{{k}, Bound::restored(k), std::make_shared<Ballast>()}});
  EXPECT_EQ(frontier.warm_bytes(), 5000);
  for (const Subproblem& saved : frontier.snapshot()) EXPECT_EQ(saved.warm, nullptr);
  for (int k = 0; k < 20; ++k) {
    const auto ticket = frontier.take(infinity).value();
    EXPECT_EQ(ticket->path, std::vector{k});
    EXPECT_EQ(ticket->warm != nullptr, k < 5);
    frontier.finish(ticket);
  }
  EXPECT_EQ(frontier.warm_bytes(), 0);
}

}  // namespace
}  // namespace copic::testing
