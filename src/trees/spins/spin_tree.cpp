#include "trees/spins/spin_tree.hpp"

#include <bit>
#include <cmath>

#include "bounds/estimates.hpp"
#include "spins/convex_search.hpp"
#include "spins/spin_bound.hpp"
#include "spins/stationary_bound.hpp"

namespace copic {
namespace {

constexpr int most_provable = 320;
/// Two sides are left to the dense search beyond this, unless Q is very sparse.
constexpr int most_raced = 500;
/// Beyond so many rows, or with rows and too many nodes for a proof, the tree only competes where Q is this dense.
constexpr int many_rows = 64;
constexpr double dense_part = 0.125;
/// Each subproblem has its own copy of the rows, with a weight for each node.
constexpr double most_row_weights = 2e6;
constexpr std::int64_t most_edges = 2'000'000;
constexpr double root_steps_per_triple = 2e4;
constexpr double thin_steps_at_root = 2e7;
constexpr double thin_steps = 1e6;
/// Where nothing may be reduced, so few nodes are listed.
constexpr int most_listed = 11;
/// Where no proof will end, this engine has the better bound, so its estimate is never above that of one that does not.
constexpr double endless_steps = 1e14;
/// A graph beyond `most_provable` is thought provable while its gap is below this part of its weight.
constexpr double hopeful_gap = 0.01;
constexpr double hopeful_gap_with_hub = 0.1;
/// The convex search is sampled where the vectors are expected to take this many steps for each pair of nodes.
constexpr double convex_trial_steps = 1e4;
/// It takes over if its estimate is below so many times theirs, which is mostly too low, until it has had that so
/// often.
constexpr double convex_favour = 1.5;
constexpr double convex_patience = 8;

/// The mean over the nodes of (Σ |weight|)² / Σ weight².
double effective_degree(const SpinGraph& graph) {
  const double unit = graph.mass();
  std::vector<std::array<double, 2>> sums(graph.nodes);
  for (const auto [u, v, weight] : graph.edges) {
    for (const int end : {u, v}) {
      sums[end][0] += std::abs(weight / unit);
      sums[end][1] += weight / unit * (weight / unit);
    }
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

/// If two members are one node, the third is its opposite. False if all three are.
bool follow_triple(const SpinTriple& triple, std::vector<Tie>& ties) {
  for (int k = 0; k < 3; ++k) {
    const Image twice = triple[(k + 1) % 3];
    if (twice.node != triple[(k + 2) % 3].node) continue;
    ties.push_back({triple[k].node, twice.node, -triple[k].sign * twice.sign});
    return triple[k].node != twice.node;
  }
  return true;
}

struct SpinSearch {
  Instance instance;
  SpinSettings settings;
  SpinForm form;
  std::atomic<bool> is_hopeful{true};
  std::atomic<double> estimate{endless_steps};
  /// What the convex search may still take.
  std::atomic<double> convex_steps{settings.bound == SpinSettings::Relaxation::convex ? infinity : 0};
};

/// A path lists ties in the nodes of the whole graph, each as u, and v with the sign in its last bit.
class SpinEngine final : public Engine {
 public:
  SpinEngine(SpinSearch& search, Run& run, Meter& meter)
      : search_(search),
        form_(search.form),
        instance_(search.instance),
        keeps_all_(instance_.solutions() > 1 || !form_.graph().rows.empty() || !form_.graph().triples.empty() ||
                   !search.settings.reduces),
        run_(run),
        meter_(meter),
        vectors_(make_sdp_bound(meter)),
        cycles_(make_cycle_bound(meter)),
        convex_(meter) {}

  Evaluation evaluate(const Node& asked) override {
    ties_ = ties_of(asked.path);
    is_root_ = asked.path.empty() || (is_root_ && asked.depth > 0);
    Evaluation node{.source = "spin rows"};
    if (!reduce(node)) return node;
    const SpinGraph& graph = reduced_->graph();
    if (graph.nodes <= (keeps_all_ && search_.settings.solves_small_graphs ? most_listed : 1)) return list();

    if (search_.convex_steps > 0 && convex_.load(*reduced_)) return search_convex(std::move(node), asked);
    SpinBound& bound = bound_for(graph);
    const Bound stationary = is_root_ && &bound == vectors_.get() ? bound_at_incumbent() : Bound();
    // Only rounding is then in the way, and children would have the same.
    if (stationary > run_.coarse_cutoff())
      return {.bound = stationary,
              .given_up = stationary,
              .source = "low-rank SDP",
              .evidence = Evidence::semidefinite_floor};
    if (asked.report) (*asked.report)(stationary);
    const std::int64_t before = meter_.steps();
    const SpinBound::Verdict verdict =
        bound.tighten(*reduced_, (asked.warm ? asked.warm : last_warm_start_).get(), client_for(asked));
    last_bound_ = &bound;
    node.bound = std::max(stationary, bound_from(graph, verdict.bound));
    node.source = &bound == cycles_.get() ? "odd cycles" : "low-rank SDP";
    node.evidence = &bound == cycles_.get() ? Evidence::termwise_floor : Evidence::semidefinite_floor;
    node.cuts = bound.cuts();
    if (run_.prunes(std::max(asked.bound, node.bound))) return node;

    node.warm = last_warm_start_ = bound.warm_state(*reduced_);
    for (const Tie& tie : verdict.implied) add_to_path(tie, node.implied);
    const auto [u, v, likelier] = verdict.split;
    node.children.resize(likelier == 0 ? 1 : 2);
    for (int k = 0; k < 2 && likelier != 0; ++k)
      add_to_path({u, v, k == 0 ? likelier : -likelier}, node.children[k].decisions);
    if (is_root_) {
      note_root_bound(std::max(asked.bound, node.bound), false);
      const double steps = static_cast<double>(meter_.steps() - before) * std::exp2(1 + verdict.doublings);
      search_.estimate = std::min(steps, endless_steps);
      if (likelier != 0 && &bound == vectors_.get()) try_convex(asked, steps);
    }
    is_root_ = is_root_ && likelier == 0;
    return node;
  }

  std::optional<double> estimate_steps() override { return search_.estimate.load(); }
  WarmStart duals() const override { return last_bound_ ? last_bound_->warm_state(*reduced_) : nullptr; }

  bool admits(const Witness& witness, Elements path) override {
    const Signs signs = form_.signs_of(witness.solution(instance_));
    return std::ranges::all_of(ties_of(path), [&](const Tie& tie) { return signs[tie.u] == tie.sign * signs[tie.v]; });
  }
  /// Reductions may have replaced the witness by its equal.
  bool audit(Witness& witness, const Evaluation& /*node*/) override {
    const Signs whole = form_.signs_of(witness.solution(instance_));
    const Signs signs = reduced_->restrict(whole);
    const SpinGraph& graph = reduced_->graph();
    witness.check(bound_from(graph, graph.value(signs) - rounding_error(4, graph.mass() + std::abs(graph.constant))),
                  "a reduced graph");
    if (const Signs restored = reduced_->postsolve(signs); restored != whole && instance_.numbers().integral) {
      const auto image = form_.solution_of(restored);
      Witness::require(image.has_value(), "a reduced graph", "postsolve");
      witness.move_to(*image, "a reduced graph");
    }
    return true;
  }

 private:
  /// Those of the fixings too.
  std::vector<Tie> ties_of(Elements path) const {
    std::vector<Tie> ties = form_.ties();
    for (std::size_t k = 0; k + 1 < path.size(); k += 2) {
      const Tie& tie = ties.emplace_back(Tie{path[k], path[k + 1] / 2, path[k + 1] % 2 == 0 ? 1 : -1});
      ensure(std::min(tie.u, tie.v) >= 0 && std::max(tie.u, tie.v) < form_.graph().nodes,
             "a path ties nodes of the graph");
    }
    return ties;
  }
  /// The tie is between nodes of the reduced graph.
  void add_to_path(const Tie& tie, std::vector<int>& path) const {
    path.insert(path.end(), {reduced_->origin(tie.u), 2 * reduced_->origin(tie.v) + (tie.sign > 0 ? 0 : 1)});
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

  void offer(const Signs& signs) {
    const SpinGraph& graph = reduced_->graph();
    meter_.tick(3 * length(graph.edges));
    if (graph.value(signs) > level(graph)) return;
    meter_.tick(20 * form_.graph().nodes + 4 * length(form_.graph().edges));
    if (const auto solution = form_.solution_of(reduced_->postsolve(signs)))
      run_.offer(instance_, solution->x, solution->y);
  }

  /// Adds the ties that the rows force to the node. False if the ties or the rows leave nothing.
  bool reduce(Evaluation& node) {
    last_bound_ = nullptr;
    while (true) {
      reduced_ = ReducedGraph::of(form_.graph(), ties_, meter_);
      if (!reduced_) return false;
      const double most_steps = is_root_ ? thin_steps_at_root : thin_steps;
      if (!keeps_all_) reduced_->reduce(search_.settings.solves_small_graphs ? most_steps : -infinity, meter_);
      std::vector<Tie> forced;
      for (const SpinRow& row : reduced_->graph().rows) {
        if (!follow_row(row, forced)) return false;
      }
      for (const SpinTriple& triple : reduced_->graph().triples) {
        if (!follow_triple(triple, forced)) return false;
      }
      if (forced.empty()) return true;
      for (const Tie& tie : forced) {
        ties_.push_back({reduced_->origin(tie.u), reduced_->origin(tie.v), tie.sign});
        add_to_path(tie, node.implied);
      }
    }
  }

  /// Each incumbent is tried once.
  Bound bound_at_incumbent() {
    const auto incumbent = run_.incumbent();
    if (!incumbent || instance_.flipped() || std::exchange(tried_incumbent_, run_.best()) == run_.best()) return {};
    const SpinGraph& graph = reduced_->graph();
    return bound_from(graph, stationary_bound(graph, reduced_->restrict(form_.signs_of(*incumbent)), meter_));
  }

  /// A cut has no linear costs to draw its signs to the ends of the box.
  void try_convex(const Node& asked, double steps) {
    const SpinGraph& graph = reduced_->graph();
    if (search_.settings.bound != SpinSettings::Relaxation::by_weights || instance_.x().system->as<Cut>()) return;
    if (!graph.triples.empty() || std::ranges::any_of(graph.rows, &SpinRow::is_equation)) return;
    if (graph.nodes > most_provable || steps < convex_trial_steps * graph.nodes * graph.nodes) return;
    const double most = convex_favour * std::min(steps, endless_steps);
    const double own = convex_.load(*reduced_) ? convex_.estimate_steps(client_for(asked), most) : infinity;
    if (own < most) search_.convex_steps = convex_patience * most;
  }

  /// `node` has what the rows imply.
  Evaluation search_convex(Evaluation node, const Node& asked) {
    const SpinGraph& graph = reduced_->graph();
    const std::int64_t before = meter_.steps();
    const ConvexSearch::Outcome outcome = convex_.search(client_for(asked), search_.settings.convex_steps);
    search_.convex_steps -= static_cast<double>(meter_.steps() - before);
    is_root_ = false;
    node.bound = bound_from(graph, outcome.bound);
    node.source = "convex QP";
    node.inner_nodes = outcome.nodes;
    node.evidence = Evidence::listing;
    if (!keeps_all_) node.given_up = bound_from(graph, outcome.lowest_offered);
    for (const auto& [ties, bound] : outcome.left) {
      Evaluation::Child& child = node.children.emplace_back(Evaluation::Child{{}, bound_from(graph, bound)});
      for (const Tie& tie : ties) add_to_path(tie, child.decisions);
    }
    return node;
  }

  /// In the order of a Gray code. With reductions only the best signs are left, and only rounding can stand between
  /// them and the bound.
  Evaluation list() {
    const SpinGraph& graph = reduced_->graph();
    Signs signs(graph.nodes, 1);
    for (unsigned count = 1; count <= 1U << (graph.nodes - 1); ++count) {
      const auto holds = [&](const SpinRow& row) {
        const double sum = std::inner_product(signs.begin(), signs.end(), row.weights.begin(), 0.0);
        return row.is_equation ? sum == 0 : sum >= 0;
      };
      meter_.tick(10 + graph.nodes * length(graph.rows));
      if (std::all_of(graph.rows.begin(), graph.rows.end(), holds)) offer(signs);
      if (const int node = 1 + std::countr_zero(count); node < graph.nodes)
        signs[node] = static_cast<std::int8_t>(-signs[node]);
    }
    Evaluation node = Evaluation::listed("spin reductions");
    if (!keeps_all_) node.given_up = bound_from(graph, graph.constant);
    return node;
  }

  SpinBound& bound_for(const SpinGraph& graph) const {
    const Settings& tuning = run_.settings();
    bool suits_cycles = search_.settings.bound == SpinSettings::Relaxation::cycles;
    if (search_.settings.bound == SpinSettings::Relaxation::by_weights) {
      const double crowded = graph.hub() < 0 ? tuning.crowded_degree : tuning.crowded_degree_with_hub;
      suits_cycles = graph.nodes > most_vectors || effective_degree(graph) < crowded;
    }
    return suits_cycles && graph.rows.empty() && graph.triples.empty() && !graph.edges.empty() ? *cycles_ : *vectors_;
  }

  /// A subproblem that takes long has to pause, but a small one ends first, so that it ends even without its warm
  /// start.
  SpinBound::Client client_for(const Node& asked) {
    const SpinGraph& graph = reduced_->graph();
    SpinBound::Client client{[&] { return level(graph); }, [&](const Signs& signs) { offer(signs); }};
    if (!is_root_ && !(asked.report && graph.nodes > most_provable)) return client;
    client.report = [&](double value) {
      if (asked.report) (*asked.report)(bound_from(graph, value));
      if (is_root_) note_root_bound(value, graph.hub() >= 0 && graph.triples.empty());
      return graph.nodes > most_provable && asked.slice.over();
    };
    return client;
  }

  void note_root_bound(double value, bool has_hub) {
    search_.is_hopeful = run_.best() - value < (has_hub ? hopeful_gap_with_hub : hopeful_gap) * form_.graph().mass();
  }

  SpinSearch& search_;
  const SpinForm& form_;
  const Instance& instance_;
  const bool keeps_all_;
  Run& run_;
  Meter& meter_;
  std::unique_ptr<SpinBound> vectors_;
  std::unique_ptr<SpinBound> cycles_;
  ConvexSearch convex_;
  std::vector<Tie> ties_;
  WarmStart last_warm_start_;
  std::optional<ReducedGraph> reduced_;
  const SpinBound* last_bound_ = nullptr;
  double tried_incumbent_ = infinity;  // Its value.
  bool is_root_ = false;               // Nothing has been branched on.
};

class SpinTree final : public Tree {
 public:
  SpinTree(const Instance& instance, const SpinSettings& settings, Run& run, Meter& meter)
      : search_(new SpinSearch{instance, settings, SpinForm(instance, meter)}), run_(run) {}

  std::string signature() const override { return "spins-1"; }
  std::unique_ptr<Engine> engine(Meter& meter) const override {
    return std::make_unique<SpinEngine>(*search_, run_, meter);
  }
  /// Search gets a head start by this, which has to fill the list of solutions too.
  double root_steps() const override {
    constexpr double steps_per_kept_node = 300;
    const SpinGraph& graph = search_->form.graph();
    return 200.0 * length(graph.edges) * (graph.rows.empty() ? 1 : 10) + root_steps_per_triple * length(graph.triples) +
           steps_per_kept_node * (search_->instance.solutions() - 1) * graph.nodes;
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
  const Settings& tuning = structure.settings();
  const bool is_cut = view.tied() && view.x().system->as<Cut>();
  if (std::string objection = SpinForm::objection_to(view, is_cut && structure.diagonal()); !objection.empty())
    return {.reason = std::move(objection)};
  const int nodes = SpinForm::node_count(view);
  const int rows = SpinForm::row_count(view);
  const auto sparse = structure.sparse();
  const double products = sparse ? length(sparse->all()) : 1.0 * view.x().size() * view.y().size();
  const bool has_triples = SpinForm::has_triples(view);
  const double family_rows = SpinForm::family_row_count(view);
  const double edges = is_cut ? view.x().size() : products + (has_triples ? 3 : 1) * family_rows;
  if (edges > most_edges || (nodes > most_vectors && !sparse)) return {.reason = "Q has too many entries"};
  const TreeFactory make = [view](Run& run, Meter& meter) {
    return make_spin_tree(view, {.reduces = run.settings().spin_reductions != 0}, run, meter);
  };
  if (rows > 0 && (nodes > most_vectors || 1.0 * rows * nodes > most_row_weights))
    return {.reason = "it has counts or constraints, and too many elements"};
  // Measured on random instances: the tree doubles with every few nodes beyond those that the root can close.
  const double degree = std::min<double>(nodes, 2 * edges / std::max(nodes, 1));
  const bool is_sparse = degree < tuning.crowded_degree;
  if ((rows > many_rows || (rows > 0 && nodes > most_provable)) && degree < dense_part * nodes)
    return {.reason = "it has many counts or constraints for its products", .make = make};
  if (rows > 0 && nodes > 3 * most_listed && is_sparse)
    return {.reason = "it has counts or constraints, and few products"};
  if (!view.tied() && nodes > most_raced && !is_sparse && !has_triples)
    return {.reason = "the two sides are too large for a proof by vectors"};
  const double size = nodes * (rows > 0 ? 1 : std::min(1.0, degree / 16));
  const double steps =
      tree_setup_steps + 200 * edges +
      (rows > 0 ? 4e3 : 1e3) * size * size * std::exp2(std::clamp((size - 50) / 6, 0.0, most_tree_bits));
  double trial_steps = tree_setup_steps + 1e3 * edges + (has_triples ? root_steps_per_triple * family_rows : 0);
  // Beside colours a large graph is raced too, since reductions or cycles may close it at once.
  if (nodes <= most_raced || family_rows == 0) trial_steps += nodes <= most_raced ? 8e3 * size * size : infinity;
  return {
      .reason = "it is a binary quadratic problem, so reductions and semidefinite or odd-cycle bounds prune the search",
      .make = make,
      .steps = steps,
      .replaces_bounds = nodes <= most_provable || (is_cut ? is_sparse : degree < tuning.crowded_degree_with_hub),
      .trial_steps = trial_steps};
}

}  // namespace copic
