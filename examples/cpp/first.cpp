#include <copic/copic.hpp>
#include <iostream>

int main() {
  const copic::Problem problem{.x = {copic::SpanningTree{{3, {{0, 1}, {1, 2}, {0, 2}}}}, {4, 2, 3}},
                               .y = copic::Side{copic::Assignment{2, 2}},
                               .interaction = copic::Matrix{{1, 5, 2, 0}, {3, 0, 1, 4}, {2, 2, 6, 1}}};
  const copic::Result result = copic::solve(problem, {.time_limit = 10});
  std::cout << to_string(result.status) << ' ' << result.objective.value() << '\n';
}
