// What methods may ask of a family. A SetSystem is immutable and shared between threads; each thread makes its own
// Oracle and Basis, which hold the workspaces.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "copic/family.hpp"
#include "tools/meter.hpp"
#include "tools/util.hpp"

namespace copic {

using Costs = std::span<const double>;
using Fixes = std::span<const Fix>;
using Elements = std::span<const int>;

bool obeys(Elements member, Fixes fix);

struct Term {
  int element = 0;
  double weight = 0;
};

struct Answer {
  /// No member that obeys the fixings costs less, in exact arithmetic; infinity if there is none.
  double bound = infinity;
  /// Whether `member` holds a member. That of an inexact oracle may break the fixings.
  bool found = false;
  /// Whether `member` obeys the fixings and costs `bound` but for rounding, or there is no member at all.
  bool exact = true;
  Member member;  ///< In any order.
  double value = infinity;
  /// Whether the member of an inexact oracle that was given rows breaks one.
  bool breaks_rows = false;
  /// If it is inexact, an open element that it is in doubt about; or -1.
  int doubtful = -1;
};

/// For each open element, lower bounds on what forcing it in, or out, adds to an answer's bound.
struct ReducedCosts {
  std::vector<double> in;
  std::vector<double> out;
};

/// Whether a bound is so close to the cost of a member that only rounding can be between them.
bool meets(double bound, Costs cost, Elements member);

/// Minimises linear costs over a family.
class Oracle {
 public:
  explicit Oracle(Meter& meter) : meter_(meter) {}
  virtual ~Oracle() = default;

  /// An infinite cost rules its element out. The answer lasts until the next call.
  const Answer& minimize(Costs cost, Fixes fix);

  /// After a call whose bound is finite, and whose arguments are still as they were. Zeros where nothing is known.
  const ReducedCosts& reduced_costs();

 protected:
  /// Elements that are not fixed out have finite costs. `answer` arrives saying that there is no member. An exact
  /// oracle fills `member` and sets `found`; an inexact one also clears `exact` and gives a `bound`. So does, without
  /// clearing `exact`, one whose choice of member rests on sums that may have been rounded.
  virtual void solve(Costs cost, Fixes fix, Answer& answer) = 0;
  /// `result` arrives with zeros.
  virtual void find_reduced_costs(Costs /*cost*/, Fixes /*fix*/, const Answer& /*answer*/, ReducedCosts& /*result*/) {}
  Meter& meter() const { return meter_; }

 private:
  Meter& meter_;
  Answer answer_;
  std::vector<Fix> narrowed_;
  Costs last_cost_;
  Fixes last_fix_;
  ReducedCosts reduced_costs_;
};

struct Decision {
  int element = 0;
  Fix fix = Fix::open;
};
using Branch = std::vector<Decision>;

/// A step to a neighbouring member; unused places hold -1.
struct Move {
  std::array<int, 3> out{-1, -1, -1};
  std::array<int, 3> in{-1, -1, -1};

  void shift(int first) {
    for (int k = 0; k < 3; ++k) {
      out[k] += out[k] < 0 ? 0 : first;
      in[k] += in[k] < 0 ? 0 : first;
    }
  }
};

/// A base of a matroid that changes by exchanges.
class Basis {
 public:
  virtual ~Basis() = default;
  /// The base elements that `entering` can replace.
  virtual void circuit(int entering, std::vector<int>& result) = 0;
  /// The other elements that can replace `leaving`.
  virtual void cocircuit(int leaving, std::vector<int>& result) = 0;
  virtual void exchange(int leaving, int entering) = 0;
  /// Lets `circuit` leave out a base element until the next `reveal`, if that makes it faster.
  virtual void hide(int /*element*/) {}
  virtual void reveal() {}
};

/// An affine space that holds all members: x − x′ = Σ (x − x′)[pivot] · direction / direction[pivot].
/// Each direction is an integer vector that starts with its pivot, an element that no other direction has.
struct Hull {
  std::vector<Term> terms;
  std::vector<std::size_t> starts{0};
  /// Whether no smaller affine space holds the members.
  bool tight = true;

  int dimension() const { return length(starts) - 1; }
  std::span<const Term> direction(int k) const { return {terms.data() + starts[k], starts[k + 1] - starts[k]}; }
  void add(std::initializer_list<Term> direction) {
    terms.insert(terms.end(), direction);
    close_direction();
  }
  void close_direction() { starts.push_back(terms.size()); }

  /// All of space.
  static Hull everything(int size, bool tight);
  /// The space where each group has a constant sum.
  static Hull constant_sums(Elements group_of_element);
};

/// Positive weights, in the order of their elements, that add up to at most a limit.
struct Cap {
  std::vector<Term> terms;
  double limit = 0;
  bool taken = false;
};

/// A member has between `least` and `most` of these elements.
struct Count {
  Member elements;
  int least = 0;
  int most = 0;
  int name = 0;  ///< Matches its slack from one subproblem to the next, for warm starts only.
};

struct LinearSystem;

class SetSystem {
 public:
  /// `family` must outlive this.
  explicit SetSystem(const Family& family) : family_(family), size_(static_cast<int>(element_count(family))) {}
  virtual ~SetSystem() = default;

  int size() const { return size_; }
  const Family& family() const { return family_; }
  template <class Kind>
  const Kind* as() const {
    return std::get_if<Kind>(&family_);
  }

  virtual std::unique_ptr<Oracle> oracle(Meter& meter) const = 0;
  /// `elements` are distinct, in range and ascending.
  virtual bool contains(Elements elements) const = 0;

  /// Whether the oracle is exact for all costs and fixings.
  virtual bool always_exact() const { return true; }
  /// Whether the oracle's members are as good under negative costs as under positive ones.
  virtual bool takes_any_signs() const { return always_exact(); }
  /// The size of every member, if they all have the same.
  virtual std::optional<int> cardinality() const { return std::nullopt; }
  /// No member is larger.
  virtual int largest_member() const { return cardinality().value_or(size()); }
  /// An estimate of the binary logarithm of the number of members.
  virtual double log2_members() const;
  /// An estimate of the steps of one oracle call.
  virtual double oracle_steps() const { return 20.0 * size() + 50; }

  /// Fixes open elements where the other fixings leave no choice. It need not find them all.
  virtual void propagate(std::span<Fix> /*fix*/) const {}
  /// Splits the members that obey `fix` into parts that each fix an open element. `element` is open, and a hint.
  virtual std::vector<Branch> branch(Fixes fix, int element) const;
  virtual bool has_moves() const { return is_matroid(); }
  /// Appends moves from a member to its neighbours. The default serves matroids.
  virtual void moves(Elements member, std::vector<Move>& result, Meter& meter) const;
  /// The default serves matroids, and knows nothing about other families.
  virtual Hull hull(Meter& meter) const;

  /// Adds equations and inequalities, and helper variables, whose integer solutions are the members; element e is the
  /// variable `first + e`. False if the family has no compact ones.
  virtual bool describe(LinearSystem& /*system*/, int /*first*/) const { return false; }
  /// What holds for the members that obey the fixings. The default knows only the cardinality.
  virtual std::vector<Count> counts(Fixes fix) const;

  /// An estimate of the steps that `hull` takes.
  virtual double hull_steps() const { return 3 * oracle_steps(); }

  virtual bool is_matroid() const { return false; }
  /// Matroids only. The basis may keep the meter.
  virtual std::unique_ptr<Basis> basis(Elements /*member*/, Meter& /*meter*/) const { return nullptr; }
  /// The family as a generalised partition matroid with all fields given, if it is uniform or partition.
  virtual const Partition* blocks() const { return nullptr; }

  /// Where the elements of each part of a product begin, and then the size.
  virtual std::vector<int> part_starts() const { return {0, size()}; }
  /// The same system with an oracle that keeps the caps that it marks as taken, if costs are not negative; or null.
  virtual std::shared_ptr<const SetSystem> with_caps(std::span<Cap> /*caps*/) const { return nullptr; }

 private:
  const Family& family_;
  int size_;
};

/// Branches for open elements of which every member has exactly one.
std::vector<Branch> choose_one(Elements candidates);

double log2_binomial(int n, int k);

}  // namespace copic
