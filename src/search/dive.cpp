// Fix and propagate. A dead end takes back the latest decisions, while those last; after that its variable is passed
// over.
#include "search/walk_rows.hpp"

namespace copic {
namespace {

constexpr int most_backtracks = 50;
/// Steps for each cell and variable, after which the rest stays open.
constexpr std::int64_t dive_steps = 200;

/// The propagators of the instance's rows and of the further ones, which tell each other what they fix.
class JointPropagator {
 public:
  using Mark = std::array<std::size_t, 2>;

  JointPropagator(const Instance& instance, const WalkRows& rows, Meter& meter)
      : x_size_(instance.x().size()),
        given_(instance.rows(), instance.columns(), meter),
        further_(rows.further_rows, rows.further_columns, meter) {}

  bool reset(Fixes fix) { return given_.reset(fix) && further_.reset(fix) && exchange({}); }
  bool decide(int variable, bool value) {
    const Mark before = mark();
    if (further_.decide(0, {variable, value ? Fix::in : Fix::out}) && exchange(before)) return true;
    undo(before);
    return false;
  }
  Mark mark() const { return {given_.trail().size(), further_.trail().size()}; }
  void undo(Mark mark) { given_.undo(mark[0]), further_.undo(mark[1]); }
  /// All that is fixed, in order.
  std::span<const Propagator::Step> trail() const { return further_.trail(); }
  Fixes fix() const { return further_.fix(0); }

 private:
  bool exchange(Mark told) {
    while (told != mark()) {
      for (; told[1] < further_.trail().size(); ++told[1]) {
        const int v = further_.trail()[told[1]].variable;
        if (!given_.decide(0, {v, fix()[v]})) return false;
      }
      for (; told[0] < given_.trail().size(); ++told[0]) {
        const int v = given_.trail()[told[0]].variable;
        if (!further_.decide(0, {v, v < x_size_ ? given_.fix(0)[v] : given_.fix(1)[v - x_size_]})) return false;
      }
    }
    return true;
  }

  int x_size_;
  Propagator given_;
  Propagator further_;
};

/// A random open remedy of the broken range that has the fewest; -1 if one has none.
int scarcest_remedy(const WalkRows& rows, const RangeSums& sums, Fixes fix, Random& random, Meter& meter) {
  int fewest = rows.variables() + 1;
  int best = -1;
  for (const int range : sums.broken()) {
    meter.tick(10 + 2 * length(sums.remedies(range)));
    int count = 0;
    int chosen = -1;
    for (const int cell : sums.remedies(range)) {
      if (fix[rows.cells[cell].variable] == Fix::open && random.below(++count) == 0) chosen = rows.cells[cell].variable;
      if (count >= fewest) break;
    }
    if (count < fewest) fewest = count, best = chosen;
  }
  return best;
}

}  // namespace

std::optional<std::vector<char>> backtrack(const Instance& instance, const WalkRows& rows, double steps, Random& random,
                                           Meter& meter) {
  JointPropagator propagator(instance, rows, meter);
  if (!propagator.reset(rows.fix)) return std::nullopt;
  std::vector<char> chosen;
  for (const Fix fix : propagator.fix()) chosen.push_back(static_cast<char>(fix == Fix::in));
  // The sums are those with all open variables left out.
  RangeSums sums(rows);
  sums.reset(chosen, meter);
  const auto flip_since = [&](JointPropagator::Mark mark) {
    for (const Propagator::Step& step : propagator.trail().subspan(mark[1])) {
      if (propagator.fix()[step.variable] == Fix::in) sums.flip(step.variable, [](int /*range*/, double /*growth*/) {});
    }
  };
  const auto decide = [&](int variable, bool value) {
    const JointPropagator::Mark before = propagator.mark();
    return propagator.decide(variable, value) && (flip_since(before), true);
  };
  std::vector<std::pair<int, JointPropagator::Mark>> choices;
  for (const std::int64_t start = meter.steps(); !sums.broken().empty();) {
    if (static_cast<double>(meter.steps() - start) > steps) return std::nullopt;
    int variable = scarcest_remedy(rows, sums, propagator.fix(), random, meter);
    if (const auto before = propagator.mark(); variable >= 0 && decide(variable, true)) {
      choices.emplace_back(variable, before);
      continue;
    }
    for (; variable < 0 || !decide(variable, false); choices.pop_back()) {
      if (choices.empty()) return std::nullopt;
      variable = choices.back().first;
      flip_since(choices.back().second);
      propagator.undo(choices.back().second);
    }
  }
  return std::vector<char>(sums.chosen().begin(), sums.chosen().end());
}

std::vector<Fix> dive(const Instance& instance, const WalkRows& rows, Elements order, Flags wish, Meter& meter) {
  JointPropagator propagator(instance, rows, meter);
  if (!propagator.reset(rows.fix)) return rows.fix;
  struct Choice {
    int place;
    JointPropagator::Mark before;
  };
  std::vector<Choice> choices;  // Those whose other value has not been tried.
  int backtracks = 0;
  const std::int64_t last_step = meter.steps() + dive_steps * (std::ssize(rows.cells) + rows.variables());
  for (int place = 0; place < length(order) && meter.steps() < last_step; ++place) {
    meter.tick(5);
    if (propagator.fix()[order[place]] != Fix::open) continue;
    const JointPropagator::Mark before = propagator.mark();
    if (propagator.decide(order[place], wish[order[place]] != 0)) {
      choices.push_back({place, before});
      continue;
    }
    while (!propagator.decide(order[place], wish[order[place]] == 0) && !choices.empty() &&
           backtracks++ < most_backtracks) {
      place = choices.back().place;
      propagator.undo(choices.back().before);
      choices.pop_back();
    }
  }
  return {propagator.fix().begin(), propagator.fix().end()};
}

}  // namespace copic
