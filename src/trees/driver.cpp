#include "trees/driver.hpp"

namespace copic {
namespace {

constexpr int deepest_recursion = 200;

}  // namespace

Driver::Driver(std::unique_ptr<Engine> engine, Run& run, Meter& meter)
    : engine_(std::move(engine)), run_(run), meter_(meter) {
  add(counting_observer(run));
  if (run.has_witness()) add(witness_observer(run));
}

void Driver::explore(const Subproblem& subproblem, Slice& slice) {
  path_ = subproblem.path;
  // An engine's bound may rest on fixings, which say nothing about solutions above the target.
  const std::function<void(Bound)> report = [&](Bound bound) {
    slice.raise_bound(std::min(bound, run_.beyond_target()));
  };
  visit({path_, subproblem.bound, subproblem.warm, 0, slice, &report}, slice);
}

void Driver::visit(const Node& asked, Slice& slice) {
  const Evaluation node = engine_->evaluate(asked);
  for (const auto& observer : observers_) observer->evaluated(*engine_, path_, node);
  if (!run_.prunes(node.given_up)) slice.ceiling = std::min(slice.ceiling, node.given_up);
  const Bound bound = std::max(asked.bound, node.bound);
  if (run_.prunes(bound)) return leave(bound, Observer::Fate::pruned);
  if (node.children.empty()) return;
  if (asked.report) (*asked.report)(bound);
  if (asked.depth == 0 && engine_->has_costly_start()) slice.amortize();

  const std::size_t own_length = path_.size();
  const std::size_t deferred_before = slice.deferred.size();
  const std::int64_t start = meter_.steps();
  const bool has_one_part = node.children.size() == 1 && node.children[0].decisions.empty();
  path_.insert(path_.end(), node.implied.begin(), node.implied.end());
  for (const auto& [decisions, own_bound] : node.children) {
    path_.resize(own_length + node.implied.size());
    path_.insert(path_.end(), decisions.begin(), decisions.end());
    const Bound child_bound = std::max(bound, own_bound);
    if (run_.prunes(child_bound)) {
      leave(child_bound, Observer::Fate::pruned);
    } else if (node.defers || slice.over() || asked.depth == deepest_recursion) {
      leave(child_bound, Observer::Fate::deferred);
      slice.deferred.push_back({path_, child_bound, node.warm ? node.warm : engine_->warm_start()});
    } else {
      visit({path_, child_bound, node.warm, asked.depth + 1, slice, has_one_part ? asked.report : nullptr}, slice);
    }
  }
  path_.resize(own_length + node.implied.size());
  if (slice.deferred.size() == deferred_before) engine_->learn(path_, meter_.steps() - start);
}

void Driver::leave(Bound bound, Observer::Fate fate) {
  for (const auto& observer : observers_) observer->left(path_, bound, fate);
}

}  // namespace copic
