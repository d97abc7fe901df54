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

}  // namespace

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
