#include "core/member_list.hpp"

#include <utility>

#include "core/exact_oracle.hpp"

namespace copic {
namespace {

constexpr std::size_t most_links = 2'000'000;

}  // namespace

MemberList::MemberList(const SetSystem& system, const Rows& rows, Meter& meter)
    : system_(system), rows_(rows), meter_(meter) {
  if (rows.empty()) {
    oracle_ = system.oracle(meter);
    return;
  }
  auto oracle = std::make_unique<RowOracle>(system, borrowed(rows), meter);
  oracle->is_enough = [this](double bound) { return client_->prunes(bound); };
  oracle_ = std::move(oracle);
}

bool MemberList::list(Costs cost, Fixes fix, const Client& client) {
  client_ = &client;
  fix_.assign(fix.begin(), fix.end());
  for (int e = 0; e < length(cost); ++e) {
    if (cost[e] == infinity && std::exchange(fix_[e], Fix::out) == Fix::in) return true;
  }
  columns_.build(rows_, length(fix), 0);
  if (!propagator_.reset(fix_)) return true;
  root_trail_ = propagator_.trail().size();
  links_.clear();
  stack_.clear();
  heap_ = {};
  expand(cost, {-infinity, -1, 0}, client);
  for (std::int64_t nodes = 1; nodes < client.most_nodes && (!stack_.empty() || !heap_.empty()); ++nodes) {
    const Node node = stack_.empty() ? heap_.top() : stack_.back();
    if (stack_.empty() && client.prunes(node.bound)) return true;
    stack_.empty() ? heap_.pop() : (stack_.pop_back(), links_.resize(node.links));
    if (!client.prunes(node.bound)) expand(cost, node, client);
  }
  return stack_.empty() && heap_.empty();
}

int MemberList::extend(int last, Decision decision) {
  links_.push_back({decision, last});
  return length(links_) - 1;
}

void MemberList::push(double bound, int last) {
  meter_.tick(30);
  links_.size() > most_links ? stack_.push_back({bound, last, links_.size()})
                             : heap_.push({bound, last, links_.size()});
}

void MemberList::expand(Costs cost, Node node, const Client& client) {
  meter_.tick(6 * length(cost) + 100);
  propagator_.undo(root_trail_);
  for (int k = node.last; k >= 0; k = links_[k].before) {
    if (!propagator_.decide(0, links_[k].decision)) return;
  }
  std::ranges::copy(propagator_.fix(0), fix_.begin());
  system_.propagate(fix_);
  const Answer& answer = oracle_->minimize(cost, fix_);
  node.bound = std::max(node.bound, answer.bound);
  if (node.bound == infinity || client.prunes(node.bound)) return;
  if (answer.found && !answer.breaks_rows && !client.prunes(sum_of(cost, answer.member).at_least()))
    client.visit(answer.member);
  if (client.prunes(node.bound)) return;
  const ReducedCosts& reduced_costs = oracle_->reduced_costs();
  for (int e = 0; e < length(fix_); ++e) {
    const double reduced_cost = std::max(reduced_costs.in[e], reduced_costs.out[e]);
    if (fix_[e] != Fix::open || reduced_cost <= 0 || !client.prunes(add_down(answer.bound, reduced_cost))) continue;
    fix_[e] = reduced_costs.in[e] > reduced_costs.out[e] ? Fix::out : Fix::in;
    node.last = extend(node.last, {e, fix_[e]});
  }
  if (answer.exact && system_.always_exact() && obeys(answer.member, fix_))
    return split_around(answer, reduced_costs, node);
  const int element = element_to_branch_on(fix_, answer);
  if (element < 0) {
    const Member member = chosen_elements(fix_);
    bool keeps_rows = true;
    for (int e = 0; e < length(fix_) && keeps_rows; ++e) keeps_rows = propagator_.decide(0, {e, fix_[e]});
    if (keeps_rows && system_.contains(member)) client.visit(member);
    return;
  }
  const std::vector<Branch> branches = system_.branch(fix_, element);
  for (auto branch = branches.rbegin(); branch != branches.rend(); ++branch) {
    int last = node.last;
    for (const Decision decision : *branch) last = extend(last, decision);
    push(node.bound, last);
  }
}

/// All members but this one, by the first element in which they differ from it (Lawler). Dear changes come first, so
/// that the parts that are explored have few open elements.
void MemberList::split_around(const Answer& answer, const ReducedCosts& reduced_costs, Node node) {
  const auto chosen = indicator(length(fix_), answer.member);
  std::vector<std::pair<double, int>> changes;
  for (int e = 0; e < length(fix_); ++e) {
    if (fix_[e] == Fix::open && (chosen[e] || !system_.cardinality()))
      changes.emplace_back(-(chosen[e] ? reduced_costs.out[e] : reduced_costs.in[e]), e);
  }
  std::sort(changes.begin(), changes.end());
  for (const auto& [negated, e] : changes) {
    push(std::max(node.bound, add_down(answer.bound, -negated)),
         extend(node.last, {e, chosen[e] ? Fix::out : Fix::in}));
    node.last = extend(node.last, {e, chosen[e] ? Fix::in : Fix::out});
  }
}

}  // namespace copic
