#include "solver/portfolio.hpp"

#include <cmath>
#include <condition_variable>
#include <deque>
#include <utility>

#include "search/search.hpp"
#include "solver/saved_work.hpp"
#include "tools/threads.hpp"

namespace copic {
namespace {

/// Starting threads would cost a small instance more than solving it.
constexpr double solo_steps = 1e6;
/// Before a tree's root, search gets half of the root's estimate, up to half of this.
constexpr double longest_head_start = 1e9;
/// A slice is this part of the steps so far, so that short runs switch often and long ones rarely.
constexpr double slice_share = 1.0 / 16;
constexpr std::int64_t shortest_search = 20'000;
constexpr std::int64_t longest_search = 2'000'000;
constexpr std::int64_t longest_bounding = 20'000'000;
/// A proof this short needs no other bounds; of the rest of a longer one, they may take this part.
constexpr double quick_proof = 2e7;
constexpr double bounding_part = 0.8;
/// Where a proof is far off, a bound on the whole may take this part of all steps, those of search included.
constexpr double far_off_bits = 100;
constexpr double far_off_bounding_part = 0.3;
constexpr double steps_before_jobs = 1e7;
/// A time slice lasts at least this many times as long as it took to get ready for it.
constexpr double time_slice_over_setup = 4;

/// Search deserves 2^(youth_bits + bits / bits_per_youth) steps, or `since_improvement` times those up to its last
/// improvement; both double for each `bits_per_doubling` of the smaller side. Its share is what it deserves of all
/// steps.
constexpr double youth_bits = 16;
constexpr double bits_per_youth = 6;
constexpr double since_improvement = 20;
constexpr double bits_per_doubling = 40;
constexpr double least_share = 0.02;
constexpr double provable_bits = 80;
constexpr double share_if_provable = 0.5;
constexpr double share_if_not = 0.9;
/// Beside a tree that finds its own solutions.
constexpr double self_reliant_youth = 1e6;
constexpr double self_reliant_share = 0.3;

/// What one thread keeps between turns.
struct Worker {
  Worker(Overseer& overseer, int number) : meter(overseer), number(number) {}
  Meter meter;
  int number;
  std::unique_ptr<Explorer> explorer;
  std::unique_ptr<Task> search;
  std::unique_ptr<Task> bounding;
};

class Portfolio final : Overseer {
 public:
  Portfolio(const char* method, const Plan& plan, OpenWork& open, Structure& structure, Run& run, Meter& meter,
            const PortfolioSettings& settings)
      : method_(method),
        instance_(structure.instance()),
        open_(open),
        frontier_(open.frontier),
        mutex_(open.mutex),
        run_(run),
        settings_(settings),
        jobs_(plan.bound_jobs),
        bound_task_(plan.bound_task),
        bounding_done_(settings.share_only) {
    if (settings.share_only) jobs_ = {};
    if (plan.searches && !settings.share_only) walkers_ = choose_walker(structure, meter);
    if (walkers_ && plan.search_first > 0 && !settings.resumable) {
      postponed_ = &plan;
    } else {
      auto tree = plan.tree ? plan.tree(run, meter) : nullptr;
      if (tree && !open.tree.empty() && tree->signature() != open.tree) take_saved_tree(plan, tree, meter);
      const std::lock_guard lock(mutex_);
      adopt(std::move(tree));
    }
    bits_ = std::min(instance_.x().system->log2_members(), instance_.y().system->log2_members());
  }

  void run() {
    const double most_steps = settings_.most_steps;
    const int threads = thread_count(run_.options().threads);
    std::deque<Worker> workers;
    for (int number = 0; number < threads; ++number) workers.emplace_back(static_cast<Overseer&>(*this), number);
    const auto start = static_cast<double>(run_.steps());
    work(workers[0], start + (threads == 1 ? most_steps : std::min(solo_steps, most_steps)));
    if (threads > 1 && !ended_) on_threads(threads, [&](int number) { work(workers[number], start + most_steps); });
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void poll(std::int64_t steps) override {
    run_.poll(steps);
    if (settings_.time_slice < infinity && run_.seconds() >= time_slice_) due_ = true;
  }

  /// An earlier release may have chosen another tree.
  void take_saved_tree(const Plan& plan, std::unique_ptr<Tree>& tree, Meter& meter) const {
    for (const TreeFactory& make : plan.other_trees) {
      if (auto other = make(run_, meter); other->signature() == open_.tree) return void(tree = std::move(other));
    }
  }

  void adopt(std::unique_ptr<Tree> tree) {
    tree_ = std::move(tree);
    const std::string signature = tree_ ? tree_->signature() : "";
    open_.hand_to(signature, run_.options().method);
    if (tree_ && open_.tree.empty()) frontier_.add({Subproblem{}});
    if (tree_ && open_.tree.empty()) head_start_ = std::min(tree_->root_steps(), longest_head_start) / 2;
    open_.tree = signature;
    open_.owner = tree_;
    open_.prices = tree_ ? tree_->prices() : std::vector<double>();
    time_slice_ = std::max(settings_.time_slice, time_slice_over_setup * run_.seconds());
  }

  void work(Worker& worker, double last_step) {
    try {
      while (!ended_ && static_cast<double>(run_.steps()) < last_step) {
        take_turn(worker);
        worker.meter.report();
      }
    } catch (const Stopped&) {
      end(std::current_exception(), false);
    } catch (const std::bad_alloc&) {
      run_.stop(Limit::memory_limit);
      end(std::make_exception_ptr(Stopped{}), false);
    } catch (...) {
      end(std::current_exception(), true);
      run_.stop(Limit::interrupt);
    }
    Run::credit("local-search");
    if (worker.search && run_.stopped_by() != Limit::memory_limit) worker.search->flush();
  }

  void end(std::exception_ptr failure, bool urgent) {
    const std::lock_guard lock(mutex_);
    if (!failure_ || urgent) failure_ = std::move(failure);
    ended_ = true;
    changed_.notify_all();
  }

  /// Search keeps a large part of the steps while it is young for the size of the instance, or still improving.
  double search_share() {
    if (!walkers_) return 0;
    if (run_.best() < seen_best_) seen_best_ = run_.best(), improved_at_ = search_steps_;
    const bool aside = tree_->self_reliant();
    const double youth = aside ? self_reliant_youth : std::exp2(std::min(youth_bits + bits_ / bits_per_youth, 60.0));
    const double full = aside ? self_reliant_share : bits_ < provable_bits ? share_if_provable : share_if_not;
    const double deserved =
        std::max(youth, since_improvement * improved_at_) * (aside ? 1 : std::exp2(bits_ / bits_per_doubling));
    return std::clamp(deserved / (run_.earlier_steps() + search_steps_ + proof_steps_ + 1), least_share, full);
  }

  void take_turn(Worker& worker) {
    std::unique_lock lock(mutex_);
    if (postponed_ && search_steps_ >= postponed_->search_first) return build_tree(worker, lock);
    if (!tree_) return search(worker, lock);
    // Bounds on the whole start afresh in each run, so they can only gain in one that outlasts the earlier ones.
    const double new_steps = search_steps_ + proof_steps_ - run_.earlier_steps();
    if (!jobs_.empty() && new_steps > steps_before_jobs + jobs_[0].steps) return do_job(worker, lock);
    const bool may_bound = worker.number == 0 && !bounding_done_ && new_steps >= 0;
    if (may_bound && bits_ > far_off_bits &&
        bounding_steps_ < far_off_bounding_part * (search_steps_ + proof_steps_ - bound_task_.wait))
      return raise_bound(worker, lock);
    const double share = search_share();
    const bool before_root = proof_steps_ == 0 && search_steps_ < head_start_;
    if (share > 0 && (before_root || search_steps_ * (1 - share) <= share * proof_steps_)) return search(worker, lock);
    const double wait = bound_task_.make ? std::max(quick_proof, bound_task_.wait) : quick_proof;
    if (may_bound && bounding_steps_ < bounding_part * (proof_steps_ - wait)) return raise_bound(worker, lock);
    if (const auto ticket = frontier_.take(run_.target())) return explore(worker, *ticket, lock);
    if (frontier_.empty()) {
      ended_ = true;
      changed_.notify_all();
      return publish_bound();
    }
    wanted_ = true;
    if (walkers_) return search(worker, lock);
    changed_.wait_for(lock, std::chrono::milliseconds(10));
  }

  /// Runs `job` unlocked. Its steps are booked in advance, so that other threads see the turn as taken.
  template <class Job>
  void account(Worker& worker, double& total, std::int64_t steps, std::unique_lock<std::mutex>& lock, Job job) {
    const std::int64_t before = worker.meter.steps();
    total += static_cast<double>(steps);
    lock.unlock();
    job();
    lock.lock();
    total += static_cast<double>(worker.meter.steps() - before - steps);
  }
  static std::int64_t slice_steps(double so_far, std::int64_t longest) {
    return std::clamp(static_cast<std::int64_t>(so_far * slice_share), Slice::shortest, longest);
  }

  void search(Worker& worker, std::unique_lock<std::mutex>& lock) {
    const std::int64_t steps =
        wanted_ || search_steps_ == 0 ? shortest_search : slice_steps(search_steps_, longest_search);
    account(worker, search_steps_, steps, lock, [&] {
      Run::credit("local-search");
      const std::uint64_t seed = Random(run_.options().seed).next() + worker.number;
      if (!worker.search) worker.search = make_search(instance_, walkers_, seed, run_, worker.meter);
      worker.search->advance(steps);
    });
  }

  void build_tree(Worker& worker, std::unique_lock<std::mutex>& lock) {
    const Plan* plan = std::exchange(postponed_, nullptr);
    lock.unlock();
    auto tree = plan->tree(run_, worker.meter);
    lock.lock();
    adopt(std::move(tree));
  }

  void do_job(Worker& worker, std::unique_lock<std::mutex>& lock) {
    const BoundJob& job = jobs_.front();
    jobs_ = jobs_.subspan(1);
    double unshared = 0;
    account(worker, unshared, 0, lock, [&] { run_.raise_bound(job.compute(worker.meter), job.name); });
  }

  void raise_bound(Worker& worker, std::unique_lock<std::mutex>& lock) {
    const std::int64_t steps = slice_steps(bounding_steps_, longest_bounding);
    const std::int64_t before = worker.meter.steps();
    bool more = false;
    account(worker, proof_steps_, steps, lock, [&] {
      Run::credit(method_);
      if (!worker.bounding)
        worker.bounding = bound_task_.make ? bound_task_.make(run_, worker.meter) : tree_->bounding_task(worker.meter);
      more = worker.bounding && worker.bounding->advance(steps);
    });
    bounding_steps_ += static_cast<double>(worker.meter.steps() - before);
    bounding_done_ = !more;
  }

  void explore(Worker& worker, Frontier::Ticket ticket, std::unique_lock<std::mutex>& lock) {
    const std::int64_t steps = slice_steps(proof_steps_, settings_.longest_slice);
    const Subproblem subproblem = *ticket;
    Slice slice(worker.meter, steps);
    slice.wanted = &wanted_;
    slice.due = &due_;
    slice.most_steps = settings_.longest_slice;
    slice.raise_bound = [&](Bound bound) {
      const std::lock_guard guard(mutex_);
      ticket->bound = std::max(ticket->bound, bound);
      publish_bound();
    };
    account(worker, proof_steps_, steps, lock, [&] {
      Run::credit(method_);
      if (!worker.explorer) worker.explorer = tree_->explorer(worker.meter);
      worker.explorer->explore(subproblem, slice);
    });
    frontier_.add(std::move(slice.deferred));
    frontier_.finish(ticket);
    open_.ceiling = std::min(open_.ceiling, slice.ceiling);
    if (frontier_.has_waiting()) wanted_ = false;
    if (run_.seconds() >= time_slice_) ended_ = true;
    publish_bound();
    changed_.notify_all();
  }

  void publish_bound() {
    if (settings_.share_only) return;
    if (const Witness* witness = run_.witness(); witness && frontier_.empty()) witness->require_arrival();
    run_.raise_bound(std::min({frontier_.lowest_bound(), run_.beyond_target(), open_.ceiling}), "the open subproblems");
  }

  const char* method_;
  const Instance& instance_;
  OpenWork& open_;
  Frontier& frontier_;
  std::mutex& mutex_;
  Run& run_;
  PortfolioSettings settings_;
  std::span<const BoundJob> jobs_;
  const BoundTask& bound_task_;
  WalkerFactory walkers_;
  std::shared_ptr<const Tree> tree_;
  const Plan* postponed_ = nullptr;  // Until its tree is built.
  double bits_ = 0;
  double head_start_ = 0;  // Of search over the proof.
  std::atomic<double> time_slice_{infinity};
  std::atomic<bool> due_{false};

  std::condition_variable changed_;
  std::atomic<bool> wanted_{false};
  std::atomic<bool> ended_{false};
  std::exception_ptr failure_;
  double search_steps_ = 0;
  double proof_steps_ = 0;  // Bounding included.
  double bounding_steps_ = 0;
  bool bounding_done_;
  double seen_best_ = infinity;
  double improved_at_ = 0;
};

}  // namespace

void OpenWork::hand_to(const std::string& signature, const std::string& method) {
  if (!tree.empty() && tree != signature) {
    // Only the box tree belongs to methods of its own, so a mix-up with those is the user's, in any release.
    const auto is_boxes = [](const std::string& name) { return name.starts_with("boxes"); };
    const bool may_have_made_it = method == "auto" || (!signature.empty() && is_boxes(signature) == is_boxes(tree));
    if (revision >= trees_revision || !may_have_made_it) refuse_work_of_another_method();
    tree.clear();
    frontier = Frontier();
    ceiling = Bound::infeasible();
  }
  revision = trees_revision;
}

void run_portfolio(const char* method, const Plan& plan, OpenWork& open, Structure& structure, Run& run, Meter& meter,
                   const PortfolioSettings& settings) {
  Portfolio(method, plan, open, structure, run, meter, settings).run();
}

}  // namespace copic
