// A path of the cut tree, and what propagating it fixes.
#pragma once

#include "lp/formulation.hpp"

namespace copic {

class ColumnPath {
 public:
  /// Stands in a path where a node's cutting was put off, and decides nothing.
  static constexpr int pause = 0;
  static int code_of(Decision decision) { return 2 * decision.element + (decision.fix == Fix::in ? 2 : 1); }
  static Decision decision_of(int code) { return {(code - 1) / 2, code % 2 == 0 ? Fix::in : Fix::out}; }

  ColumnPath(const Formulation& model, Meter& meter)
      : propagator_(model.logic, model.logic_columns, meter), root_may_hold_(propagator_.reset(model.fix)) {}

  Elements codes() const { return codes_; }
  Fixes fix() const { return propagator_.fix(0); }

  /// False if no solution is left. Only a part of the path then stands.
  bool move_to(Elements path) {
    shorten(static_cast<int>(std::ranges::mismatch(path, codes_).in1 - path.begin()));
    return root_may_hold_ && std::ranges::all_of(path.subspan(codes_.size()), [&](int code) { return push(code); });
  }
  /// False, and nothing changes, if no solution is left.
  bool push(int code) {
    ensure(code >= 0 && code <= 2 * length(fix()), "a path decides columns");
    const std::size_t before = propagator_.trail().size();
    if (code != pause && !propagator_.decide(0, decision_of(code))) {
      propagator_.undo(before);
      return false;
    }
    codes_.push_back(code);
    trail_before_.push_back(before);
    return true;
  }
  bool push(Decision decision) { return push(code_of(decision)); }
  void shorten(int size) {
    if (size < length(codes_)) propagator_.undo(trail_before_[size]);
    codes_.resize(size);
    trail_before_.resize(size);
  }

 private:
  Propagator propagator_;
  bool root_may_hold_;
  std::vector<int> codes_;
  std::vector<std::size_t> trail_before_;
};

}  // namespace copic
