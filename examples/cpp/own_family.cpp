// x is a stretch of consecutive elements, given by its oracle; y is a base of a matroid, given by its independence
// test.
#include <algorithm>
#include <copic/copic.hpp>
#include <iostream>
#include <numeric>

namespace {

copic::OracleAnswer cheapest_stretch(std::span<const double> cost, std::span<const copic::Fix> fix) {
  const auto required = std::count(fix.begin(), fix.end(), copic::Fix::in);
  copic::OracleAnswer answer;
  double least = copic::infinity;
  for (int first = 0; first < std::ssize(cost); ++first) {
    double total = 0;
    int included = 0;
    for (int last = first; last < std::ssize(cost) && fix[last] != copic::Fix::out; ++last) {
      total += cost[last];
      included += fix[last] == copic::Fix::in;
      if (included < required || total >= least) continue;
      least = total;
      answer.member = copic::Member(last - first + 1);
      std::iota(answer.member->begin(), answer.member->end(), first);
    }
  }
  return answer;
}

bool is_stretch(std::span<const int> x) { return !x.empty() && x.back() - x.front() + 1 == std::ssize(x); }

bool at_most_two_and_one_odd(std::span<const int> y) {
  return y.size() <= 2 && std::count_if(y.begin(), y.end(), [](int e) { return e % 2 == 1; }) <= 1;
}

}  // namespace

int main() {
  const copic::Problem problem{
      .x = {copic::Custom{4, cheapest_stretch, is_stretch}},
      .y = copic::Side{copic::Matroid{4, at_most_two_and_one_odd}},
      .interaction = copic::Matrix{{1, -5, 2, -6}, {-3, 1, 4, 0}, {-2, -7, 1, -4}, {5, 2, -3, 1}}};
  const copic::Result result = copic::solve(problem);
  std::cout << to_string(result.status) << ' ' << result.objective.value() << '\n';
}
