#include "trees/spins/spin_tree.hpp"

#include <bit>
#include <cmath>

#include "bounds/estimates.hpp"
#include "spins/spin_bound.hpp"

namespace copic {
namespace {

/// Vectors take memory for all pairs of nodes, and their triangles time for all triples.
constexpr int most_vectors = 1200;
constexpr int most_provable = 320;
/// Two sides are left to the dense search beyond this, unless Q is very sparse.
constexpr int most_raced = 500;
constexpr int most_rows = 64;
constexpr std::int64_t most_edges = 2'000'000;
/// Cycles do better where fewer edges than this share the weight at a node.
constexpr double crowded_degree = 5.5;
constexpr double crowded_degree_with_hub = 9;
constexpr double thin_steps_at_root = 2e7;
constexpr double thin_steps = 1e6;
/// Where nothing may be reduced, so few nodes are listed.
constexpr int most_listed = 11;
constexpr int deepest_recursion = 200;
/// A graph beyond `most_provable` is thought provable while its gap is below this part of its weight.
constexpr double hopeful_gap = 0.01;
constexpr double hopeful_gap_with_hub = 0.1;

/// The mean over the nodes of (Σ |weight|)² / Σ weight².
double effective_degree(const SpinGraph& graph) {
  const double unit = graph.mass();
  std::vector<std::array<double, 2>> sums(graph.nodes);
  for (const auto [u, v, weight] : graph.edges) {
    for (const int end : {u, v})
      sums[end][0] += std::abs(weight / unit), sums[end][1] += weight / unit * (weight / unit);
  }
  double total = 0;
  for (const auto [size, squares] : sums) total += squares > 0 ? size * size / squares : 0;
  return total / graph.nodes;
}

/// What a row says about single nodes. False if it cannot hold.
bool follow_row(const SpinRow& row, std::vector<Tie>& ties) {
  double others = 0;
  std::int64_t divisor = 0;
  for (std::size_t v = 1; v < row.weights.size(); ++v) others += std::abs(row.weights[v]);
  for (const int sign : {1, -1}) {
    const double room = sign * row.weights[0] + others;
    if (sign < 0 && !row.is_equation) return true;
    if (room < 0) return false;
    for (int v = 1; v < length(row.weights); ++v) {
      if (2 * std::abs(row.weights[v]) > room) ties.push_back({v, 0, sign * row.weights[v] > 0 ? 1 : -1});
    }
  }
  for (const double weight : row.weights) divisor = std::gcd(divisor, std::llround(weight));
  return divisor == 0 || std::llround(others + std::abs(row.weights[0])) / divisor % 2 == 0;
}

struct SpinSearch {
  Instance instance;
  SpinSettings settings;
  SpinForm form;
  std::atomic<bool> is_hopeful{true};
};

/// A path lists ties in the nodes of the whole graph, each as u, and v with the sign in its last bit.
class SpinExplorer final : public Explorer {
 public:
  SpinExplorer(SpinSearch& search, Run& run, Meter& meter)
      : search_(search),
        form_(search.form),
        instance_(search.instance),
        keeps_all_(instance_.solutions() > 1 || !form_.graph().rows.empty() || !search.settings.reduces),
        run_(run),
        meter_(meter),
        vectors_(make_sdp_bound(meter)),
        cycles_(make_cycle_bound(meter)) {}

  void explore(const Subproblem& subproblem, Slice& slice) override {
    ties_ = form_.ties();
    for (std::size_t k = 0; k + 1 < subproblem.path.size(); k += 2) {
      ties_.push_back({subproblem.path[k], subproblem.path[k + 1] / 2, subproblem.path[k + 1] % 2 == 0 ? 1 : -1});
      ensure(std::min(ties_.back().u, ties_.back().v) >= 0 &&
                 std::max(ties_.back().u, ties_.back().v) < form_.graph().nodes,
             "a path ties nodes of the graph");
    }
    is_root_ = subproblem.path.empty();
    visit(subproblem.bound, subproblem.warm ? subproblem.warm : last_warm_start_, 0, slice);
  }

  double estimate_steps() override { return estimate_; }

 private:
  std::vector<int> path() const {
    std::vector<int> codes;
    for (const auto [u, v, sign] : std::span(ties_).subspan(form_.ties().size()))
      codes.insert(codes.end(), {u, 2 * v + (sign > 0 ? 0 : 1)});
    return codes;
  }

  Bound bound_from(const SpinGraph& graph, double value) const {
    const double proven = add_down(value, -graph.error);
    // The next value that a solution can have.
    const double next = std::isfinite(proven) && form_.at_most(proven) < proven ? form_.next_after(proven) : proven;
    return instance_.numbers().safe(next, 0, 0);
  }
  double level(const SpinGraph& graph) const {
    const double target = form_.at_most(run_.target());
    return target + 2 * graph.error +
           rounding_error(instance_.numbers().entry_roundings + 4, std::abs(target) + 2 * instance_.numbers().negative);
  }

  void offer(const ReducedGraph& reduced, const Signs& signs) {
    meter_.tick(3 * length(reduced.graph().edges));
    if (reduced.graph().value(signs) > level(reduced.graph())) return;
    meter_.tick(20 * form_.graph().nodes + 4 * length(form_.graph().edges));
    if (const auto solution = form_.solution_of(reduced.postsolve(signs)))
      run_.offer(instance_, solution->x, solution->y);
  }

  /// The witness's signs in the reduced graph, if it keeps the ties. Reductions may have replaced it by its equal.
  std::optional<Signs> follow_witness(const std::optional<ReducedGraph>& reduced) const {
    Witness* witness = run_.witness();
    if (!witness) return std::nullopt;
    const Signs whole = form_.signs_of(witness->solution(instance_));
    if (!keeps(whole, ties_)) return std::nullopt;
    Witness::require(reduced.has_value(), "spin tree", "tying nodes");
    Signs signs = reduced->restrict(whole);
    const SpinGraph& graph = reduced->graph();
    witness->check(bound_from(graph, graph.value(signs) - rounding_error(4, graph.mass() + std::abs(graph.constant))),
                   "a reduced graph");
    if (const Signs restored = reduced->postsolve(signs); restored != whole && instance_.numbers().integral) {
      const auto image = form_.solution_of(restored);
      Witness::require(image.has_value(), "a reduced graph", "postsolve");
      witness->move_to(*image, "a reduced graph");
    }
    return signs;
  }
  static bool keeps(const Signs& signs, std::span<const Tie> ties) {
    return std::all_of(ties.begin(), ties.end(),
                       [&](const Tie& tie) { return signs[tie.u] == tie.sign * signs[tie.v]; });
  }

  void add_ties(const ReducedGraph& reduced, std::span<const Tie> ties) {
    for (const auto [u, v, sign] : ties) ties_.push_back({reduced.origin(u), reduced.origin(v), sign});
  }

  /// Empty if the ties or the rows leave nothing.
  std::optional<ReducedGraph> reduce() {
    while (true) {
      std::optional<ReducedGraph> reduced = ReducedGraph::of(form_.graph(), ties_, meter_);
      if (!reduced) return reduced;
      if (!keeps_all_)
        reduced->reduce(!search_.settings.solves_small_graphs ? -infinity
                        : is_root_                            ? thin_steps_at_root
                                                              : thin_steps,
                        meter_);
      std::vector<Tie> forced;
      const auto& rows = reduced->graph().rows;
      if (!std::all_of(rows.begin(), rows.end(), [&](const SpinRow& row) { return follow_row(row, forced); }))
        return std::nullopt;

      if (forced.empty()) return reduced;
      const std::optional<Signs> witness = follow_witness(reduced);
      Witness::require(!witness || keeps(*witness, forced), "spin tree", "following a row");
      add_ties(*reduced, forced);
    }
  }

  /// With reductions the best signs have been restored, and only rounding can stand between them and the bound.
  void list(const ReducedGraph& reduced, Slice& slice) {
    const SpinGraph& graph = reduced.graph();
    Signs signs(graph.nodes, 1);
    for (unsigned count = 1; count <= 1U << (graph.nodes - 1); ++count) {
      const auto holds = [&](const SpinRow& row) {
        const double sum = std::inner_product(signs.begin(), signs.end(), row.weights.begin(), 0.0);
        return row.is_equation ? sum == 0 : sum >= 0;
      };
      meter_.tick(10 + graph.nodes * length(graph.rows));
      if (std::all_of(graph.rows.begin(), graph.rows.end(), holds)) offer(reduced, signs);
      if (const int node = 1 + std::countr_zero(count); node < graph.nodes)
        signs[node] = static_cast<std::int8_t>(-signs[node]);
    }
    if (const Bound bound = bound_from(graph, graph.constant); !keeps_all_ && !run_.prunes(bound)) slice.give_up(bound);
  }

  SpinBound& engine_for(const SpinGraph& graph) const {
    using enum SpinSettings::Engine;
    const SpinSettings::Engine engine = search_.settings.engine;
    const bool suits_cycles =
        engine == by_weights
            ? graph.nodes > most_vectors ||
                  effective_degree(graph) < (graph.hub() < 0 ? crowded_degree : crowded_degree_with_hub)
            : engine == cycles;
    return suits_cycles && graph.rows.empty() && !graph.edges.empty() ? *cycles_ : *vectors_;
  }

  void note_root_bound(double value, bool has_hub) {
    search_.is_hopeful = run_.best() - value < (has_hub ? hopeful_gap_with_hub : hopeful_gap) * form_.graph().mass();
  }

  void visit(Bound bound, WarmStart warm, int depth, Slice& slice) {
    const std::optional<ReducedGraph> reduced = reduce();
    const std::optional<Signs> witness = follow_witness(reduced);
    if (!reduced) return;
    const SpinGraph& graph = reduced->graph();
    if (graph.nodes <= (keeps_all_ && search_.settings.solves_small_graphs ? most_listed : 1))
      return list(*reduced, slice);
    SpinBound::Client client{[&] { return level(graph); }, [&](const Signs& signs) { offer(*reduced, signs); }};
    // A subproblem that takes long has to pause, but a small one ends first, so that it ends even without its warm
    // state.
    if (is_root_ || (depth == 0 && graph.nodes > most_provable)) {
      client.report = [&](double value) {
        if (depth == 0) slice.raise_bound(std::min(bound_from(graph, value), run_.beyond_target()));
        if (is_root_) note_root_bound(value, graph.hub() >= 0);
        return graph.nodes > most_provable && slice.over();
      };
    }
    SpinBound& engine = engine_for(graph);
    const std::int64_t before = meter_.steps();
    const SpinBound::Verdict verdict = engine.tighten(*reduced, warm.get(), client);
    bound = std::max(bound, bound_from(graph, verdict.bound));
    if (const Witness* watching = witness ? run_.witness() : nullptr) {
      const char* name = &engine == cycles_.get() ? "odd cycles" : "vectors";
      watching->check(bound, name);
      Witness::require(keeps(*witness, verdict.implied), name, "tying nodes");
    }
    if (run_.prunes(bound)) return;
    last_warm_start_ = warm = engine.warm_state(*reduced);
    add_ties(*reduced, verdict.implied);
    const std::size_t own_ties = ties_.size();
    const auto [u, v, likelier] = verdict.split;
    if (is_root_) note_root_bound(bound, false);
    if (is_root_) estimate_ = static_cast<double>(meter_.steps() - before) * std::exp2(1 + verdict.doublings);
    is_root_ = is_root_ && likelier == 0;
    if (depth == 0) slice.raise_bound(std::min(bound, run_.beyond_target()));
    for (const int sign : {likelier, -likelier}) {
      ties_.resize(own_ties);
      if (sign != 0) ties_.push_back({reduced->origin(u), reduced->origin(v), sign});
      slice.over() || depth == deepest_recursion ? slice.defer(path(), bound, warm)
                                                 : visit(bound, warm, depth + (sign != 0 ? 1 : 0), slice);
      if (sign == 0 || run_.prunes(bound)) return;
    }
  }

  SpinSearch& search_;
  const SpinForm& form_;
  const Instance& instance_;
  const bool keeps_all_;
  Run& run_;
  Meter& meter_;
  std::unique_ptr<SpinBound> vectors_;
  std::unique_ptr<SpinBound> cycles_;
  std::vector<Tie> ties_;
  WarmStart last_warm_start_;
  double estimate_ = infinity;
  bool is_root_ = false;  // Nothing has been branched on.
};

class SpinTree final : public Tree {
 public:
  SpinTree(const Instance& instance, const SpinSettings& settings, Run& run, Meter& meter)
      : search_(new SpinSearch{instance, settings, SpinForm(instance, meter)}), run_(run) {}

  std::string signature() const override { return "spins-1"; }
  std::unique_ptr<Explorer> explorer(Meter& meter) const override {
    return std::make_unique<SpinExplorer>(*search_, run_, meter);
  }
  double root_steps() const override {
    return 200.0 * length(search_->form.graph().edges) * (search_->form.graph().rows.empty() ? 1 : 10);
  }
  bool self_reliant() const override { return search_->form.graph().nodes <= most_provable || search_->is_hopeful; }

 private:
  std::unique_ptr<SpinSearch> search_;
  Run& run_;
};

}  // namespace

std::unique_ptr<Tree> make_spin_tree(const Instance& instance, const SpinSettings& settings, Run& run, Meter& meter) {
  return std::make_unique<SpinTree>(instance, settings, run, meter);
}

TreePlan plan_spin_tree(const Instance& view, Structure& structure) {
  constexpr double preferred_to = 1e11;
  const bool is_cut = view.tied() && view.x().system->as<Cut>();
  if (std::string objection = SpinForm::objection_to(view, is_cut && structure.diagonal()); !objection.empty())
    return {.reason = std::move(objection)};
  const int nodes = SpinForm::node_count(view);
  const int rows = SpinForm::row_count(view);
  const auto sparse = structure.sparse();
  const double edges = is_cut   ? view.x().size()
                       : sparse ? length(sparse->all())
                                : 1.0 * view.x().size() * view.y().size();
  if (rows > 0 && (rows > most_rows || nodes > most_provable))
    return {.reason = "it has counts or constraints, and too many of those or of elements"};
  if (edges > most_edges || (nodes > most_vectors && !sparse)) return {.reason = "Q has too many entries"};
  // Measured on random instances: the tree doubles with every few nodes beyond those that the root can close.
  const double degree = std::min<double>(nodes, 2 * edges / std::max(nodes, 1));
  const bool is_sparse = degree < crowded_degree;
  if (rows > 0 && nodes > 3 * most_listed && is_sparse)
    return {.reason = "it has counts or constraints, and few products"};
  if (!view.tied() && nodes > most_raced && !is_sparse)
    return {.reason = "the two sides are too large for a proof by vectors"};
  const double size = nodes * (rows > 0 ? 1 : std::min(1.0, degree / 16));
  const double steps =
      tree_setup_steps + 200 * edges +
      (rows > 0 ? 4e3 : 1e3) * size * size * std::exp2(std::clamp((size - 50) / 6, 0.0, most_tree_bits));
  return {
      .reason = "it is a binary quadratic problem, so reductions and semidefinite or odd-cycle bounds prune the search",
      .make = [view](Run& run, Meter& meter) { return make_spin_tree(view, {}, run, meter); },
      .steps = steps,
      .compared_as = preferred_to,
      .replaces_bounds = nodes <= most_provable || (is_cut ? is_sparse : degree < crowded_degree_with_hub),
      .trial_steps = nodes <= most_raced ? tree_setup_steps + 1e3 * edges + 8e3 * size * size : infinity};
}

}  // namespace copic
