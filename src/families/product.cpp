// One member of each of several families. Every question goes to the parts.
#include "core/exact_oracle.hpp"
#include "core/products.hpp"
#include "families/families.hpp"

namespace copic {
namespace {

struct Component {
  SystemPointer system;
  int first;

  template <class T>
  std::span<T> of(std::span<T> whole) const {
    return whole.subspan(first, system->size());
  }
  bool has(int element) const { return element >= first && element < first + system->size(); }
  Member own(Elements elements) const {
    Member result;
    for (const int e : elements) {
      if (has(e)) result.push_back(e - first);
    }
    return result;
  }
};
using Components = std::vector<Component>;

std::size_t component_of(const Components& parts, int element) {
  const auto after =
      std::partition_point(parts.begin(), parts.end(), [&](const Component& p) { return p.first <= element; });
  return after - parts.begin() - 1;
}

class ProductOracle final : public Oracle {
 public:
  ProductOracle(const Components& parts, Meter& meter) : Oracle(meter), parts_(parts) {
    for (const Component& part : parts) oracles_.push_back(part.system->oracle(meter));
  }

 private:
  void solve(Costs cost, Fixes fix, Answer& answer) override {
    Sum bound;
    answer.found = true;
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      const Component& part = parts_[k];
      const Answer& own = oracles_[k]->minimize(part.of(cost), part.of(fix));
      if (own.bound == infinity) {
        answer = {};
        return;
      }
      bound.add(own.bound);
      answer.found = answer.found && own.found;
      answer.exact = answer.exact && own.exact;
      answer.breaks_rows = answer.breaks_rows || own.breaks_rows;
      for (const int e : own.member) answer.member.push_back(part.first + e);
      const int doubtful = own.exact || answer.doubtful >= 0 ? -1 : element_to_branch_on(part.of(fix), own);
      if (doubtful >= 0) answer.doubtful = part.first + doubtful;
    }
    answer.bound = bound.at_least();
    if (!answer.found) answer.member.clear();
  }
  void find_reduced_costs(Costs /*cost*/, Fixes /*fix*/, const Answer& /*answer*/, ReducedCosts& result) override {
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      const ReducedCosts& own = oracles_[k]->reduced_costs();
      std::copy(own.in.begin(), own.in.end(), result.in.begin() + parts_[k].first);
      std::copy(own.out.begin(), own.out.end(), result.out.begin() + parts_[k].first);
    }
  }

  const Components& parts_;
  std::vector<std::unique_ptr<Oracle>> oracles_;
};

/// A product of matroids is their direct sum.
class ProductBasis final : public Basis {
 public:
  ProductBasis(const Components& parts, Elements member, Meter& meter) : parts_(parts) {
    for (const Component& part : parts) bases_.push_back(part.system->basis(part.own(member), meter));
  }

  void circuit(int entering, std::vector<int>& result) override { ask(&Basis::circuit, entering, result); }
  void cocircuit(int leaving, std::vector<int>& result) override { ask(&Basis::cocircuit, leaving, result); }
  void exchange(int leaving, int entering) override {
    const std::size_t k = component_of(parts_, leaving);
    bases_[k]->exchange(leaving - parts_[k].first, entering - parts_[k].first);
  }

 private:
  void ask(void (Basis::*question)(int, std::vector<int>&), int element, std::vector<int>& result) {
    const std::size_t k = component_of(parts_, element);
    (*bases_[k].*question)(element - parts_[k].first, result);
    for (int& e : result) e += parts_[k].first;
  }

  const Components& parts_;
  std::vector<std::unique_ptr<Basis>> bases_;
};

class ProductSystem final : public SetSystem {
 public:
  ProductSystem(const Family& family, Components parts) : SetSystem(family), parts_(std::move(parts)) {}

  std::unique_ptr<Oracle> oracle(Meter& meter) const override { return std::make_unique<ProductOracle>(parts_, meter); }
  bool contains(Elements elements) const override {
    return std::all_of(parts_.begin(), parts_.end(),
                       [&](const Component& p) { return p.system->contains(p.own(elements)); });
  }
  bool describe(LinearSystem& system, int first) const override {
    return std::ranges::all_of(parts_, [&](const Component& p) { return p.system->describe(system, first + p.first); });
  }
  bool always_exact() const override { return all(&SetSystem::always_exact); }
  bool takes_any_signs() const override { return all(&SetSystem::takes_any_signs); }
  std::optional<int> cardinality() const override {
    return all(&SetSystem::cardinality) ? std::optional(largest_member()) : std::nullopt;
  }
  int largest_member() const override { return total(&SetSystem::largest_member); }
  double log2_members() const override { return total(&SetSystem::log2_members); }
  double oracle_steps() const override { return total(&SetSystem::oracle_steps); }
  double hull_steps() const override { return total(&SetSystem::hull_steps); }

  std::vector<Count> counts(Fixes fix) const override {
    std::vector<Count> result;
    for (int p = 0; p < length(parts_); ++p) {
      for (Count& count : parts_[p].system->counts(parts_[p].of(fix))) {
        for (int& e : count.elements) e += parts_[p].first;
        count.name += 2 * parts_[p].first + p;
        result.push_back(std::move(count));
      }
    }
    return result;
  }
  void propagate(std::span<Fix> fix) const override {
    for (const Component& part : parts_) part.system->propagate(part.of(fix));
  }
  std::vector<Branch> branch(Fixes fix, int element) const override {
    const Component& part = parts_[component_of(parts_, element)];
    std::vector<Branch> branches = part.system->branch(part.of(fix), element - part.first);
    for (Branch& branch : branches) {
      for (Decision& decision : branch) decision.element += part.first;
    }
    return branches;
  }
  bool has_moves() const override { return all(&SetSystem::has_moves); }
  void moves(Elements member, std::vector<Move>& result, Meter& meter) const override {
    for (const Component& part : parts_) {
      const std::size_t before = result.size();
      part.system->moves(part.own(member), result, meter);
      for (Move& move : std::span(result).subspan(before)) move.shift(part.first);
    }
  }
  Hull hull(Meter& meter) const override {
    Hull whole;
    for (const Component& part : parts_) {
      const Hull own = part.system->hull(meter);
      whole.tight = whole.tight && own.tight;
      for (int k = 0; k < own.dimension(); ++k) {
        for (const auto [e, weight] : own.direction(k)) whole.terms.push_back({part.first + e, weight});
        whole.close_direction();
      }
    }
    return whole;
  }
  bool is_matroid() const override { return all(&SetSystem::is_matroid); }
  std::unique_ptr<Basis> basis(Elements member, Meter& meter) const override {
    return std::make_unique<ProductBasis>(parts_, member, meter);
  }

  std::vector<int> part_starts() const override {
    std::vector<int> starts;
    for (const Component& part : parts_) starts.push_back(part.first);
    starts.push_back(size());
    return starts;
  }
  SystemPointer with_caps(std::span<Cap> caps) const override {
    Components parts = parts_;
    for (Component& part : parts) {
      std::vector<Cap*> given;
      std::vector<Cap> own;
      for (Cap& cap : caps) {
        if (!part.has(cap.terms.front().element) || !part.has(cap.terms.back().element)) continue;
        given.push_back(&cap);
        for (Term& term : own.emplace_back(cap).terms) term.element -= part.first;
      }
      if (auto capped = part.system->with_caps(own)) part.system = std::move(capped);
      for (std::size_t k = 0; k < own.size(); ++k) given[k]->taken = own[k].taken;
    }
    return std::make_shared<ProductSystem>(family(), std::move(parts));
  }

 private:
  template <class Answer>
  bool all(Answer (SetSystem::*question)() const) const {
    return std::all_of(parts_.begin(), parts_.end(),
                       [&](const Component& p) { return static_cast<bool>((*p.system.*question)()); });
  }
  template <class Number>
  Number total(Number (SetSystem::*question)() const) const {
    Number sum = 0;
    for (const Component& part : parts_) sum += (*part.system.*question)();
    return sum;
  }

  Components parts_;
};

}  // namespace

SystemPointer make_system(const Family& family, const Product& /*kind*/, Meter& meter) {
  Components parts;
  for (const PlainPart& part : plain_parts(family)) parts.push_back({make_set_system(*part.family, meter), part.first});
  return std::make_shared<ProductSystem>(family, std::move(parts));
}

}  // namespace copic
