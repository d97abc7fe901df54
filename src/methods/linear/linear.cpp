// Section 5: a linearizable Q is a linear cost on each side, and the problem falls into two.
#include "core/exact_oracle.hpp"
#include "methods/method.hpp"

namespace copic {
namespace {

void solve_apart(const Instance& instance, LinearPart part, double error, Run& run, Meter& meter) {
  const std::array<const Part*, 2> sides{&instance.x(), &instance.y()};
  const std::array<std::vector<double>*, 2> costs{&part.x, &part.y};
  std::array<ExactOracle, 2> oracles{ExactOracle(*sides[0]->system, meter), ExactOracle(*sides[1]->system, meter)};
  std::array<Answer, 2> answers;
  const Numbers& numbers = instance.numbers();
  const auto publish = [&] {
    if (answers[0].found && answers[1].found) run.offer(instance, answers[0].member, answers[1].member);
    Sum bound(instance.offset());
    for (const double term : {part.constant, answers[0].bound, answers[1].bound, -error}) bound.add(term);
    // Adding a cost rounds it once, along with what Q has moved there.
    const double moved = instance.q_mass().largest() > 0 ? 2 * numbers.magnitude() : 0;
    run.raise_bound(numbers.safe_sum(bound.at_least(), 1, moved), "linear");
  };
  for (const int side : {0, 1}) {
    for (int e = 0; e < sides[side]->size(); ++e) (*costs[side])[e] += sides[side]->cost[e];
    answers[side] = oracles[side].plain().minimize(*costs[side], sides[side]->fix);
  }
  publish();
  for (const int side : {0, 1}) {
    if (answers[side].exact) continue;
    oracles[side].on_member = [&](Elements member) {
      answers[side].member.assign(member.begin(), member.end());
      answers[side].found = true;
      publish();
    };
    answers[side] = oracles[side].minimize(*costs[side], sides[side]->fix);
    publish();
  }
}

}  // namespace

Plan plan_linear(Structure& structure) {
  const Instance& instance = structure.instance();
  const Linearization& found = structure.linearization();
  if (found.witness) return refusal("Q is not linearizable; copic analyze shows a witness");
  if (!found.part) return refusal("Q could not be shown to be linearizable");
  return {.reason = "Q is linearizable, so each side is solved on its own (Section 5)",
          .steps = instance.x().system->oracle_steps() + instance.y().system->oracle_steps(),
          .run = [instance, &found](Run& run, Meter& meter) {
            solve_apart(instance, *found.part, found.error, run, meter);
          }};
}

}  // namespace copic
