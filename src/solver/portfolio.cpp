#include "solver/portfolio.hpp"

#include <cmath>
#include <condition_variable>
#include <utility>

#include "search/search.hpp"
#include "tools/threads.hpp"

namespace copic {
namespace {

constexpr std::int64_t shortest_search = 20'000;
constexpr std::int64_t longest_search = 2'000'000;
constexpr std::int64_t longest_bounding = 20'000'000;
/// A run that leaves its open work to others lasts at least this many times as long as it took to get ready.
constexpr double time_slice_over_setup = 4;
/// Under rows, search gets this many steps for each number of the instance before a tree is set up, which may take
/// long; and more while it has no solution.
constexpr double opening_steps = 100;
constexpr double opening_steps_without_solution = 1000;
/// Beyond this relative gap, a tree under rows is not trusted to find good solutions.
constexpr double wide_gap = 0.05;

/// What one thread keeps between turns.
struct Worker {
  Worker(Overseer& overseer, int number) : meter(overseer), number(number) {}
  Meter meter;
  int number;
  Proof::Drivers drivers;
  std::unique_ptr<Task> search;
};

class Portfolio final : Overseer {
 public:
  Portfolio(const char* method, const Plan& plan, OpenWork& open, Structure& structure, Run& run, Meter& meter,
            const PortfolioSettings& settings)
      : method_(method),
        plan_(plan),
        instance_(structure.instance()),
        mutex_(open.mutex),
        run_(run),
        settings_(settings),
        proof_(method, plan, open, run, settings),
        is_bounding_free_(!settings.share_only) {
    if (!settings.share_only) jobs_ = plan.bound_jobs;
    const bool may_search = !settings.share_only && (run.settings().search != 0 || !plan.tree);
    if (plan.searches && may_search) {
      offer_constructed(instance_, run, meter);
      Run::credit(method);
      walkers_ = choose_walker(structure, meter);
    }
    now_.searches = walkers_ != nullptr;
    now_.bits = std::min(instance_.x().system->log2_members(), instance_.y().system->log2_members());
    now_.earlier = run.earlier_steps();
    if (walkers_) size_for_repairs_ = size_for_repairs(structure);
    is_tree_postponed_ = walkers_ && search_first() > 0 && !settings.resumable;
    Lock lock(mutex_);
    if (!is_tree_postponed_) build_tree(meter, lock);
  }
  ~Portfolio() override {
    run_.count("local search", "work", std::floor(now_.search / steps_per_work_unit));
    run_.count("bounds on the whole", "work", std::floor((now_.bounding + job_steps_) / steps_per_work_unit));
  }

  void run() {
    const double most_steps = settings_.most_steps;
    const int threads = thread_count(run_.options().threads);
    std::deque<Worker> workers;
    for (int number = 0; number < threads; ++number) workers.emplace_back(static_cast<Overseer&>(*this), number);
    const auto start = static_cast<double>(run_.steps());
    work(workers[0], start + (threads == 1 ? most_steps : std::min(run_.settings().solo_steps, most_steps)));
    if (threads > 1 && !ended_) on_threads(threads, [&](int number) { work(workers[number], start + most_steps); });
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  using Lock = Proof::Lock;

  void poll(std::int64_t steps) override {
    run_.poll(steps);
    if (settings_.time_slice < infinity && run_.seconds() >= last_second_) proof_.due = true;
  }

  double search_first() const {
    const double opening =
        size_for_repairs_ * (run_.best() < infinity ? opening_steps : opening_steps_without_solution);
    return std::max(plan_.search_first, std::min(opening, run_.settings().longest_head_start));
  }

  void build_tree(Meter& meter, Lock& lock) {
    proof_.build_first(meter, lock);
    if (proof_.leader() && now_.earlier == 0)
      now_.head_start = std::min(proof_.leader()->root_steps() / 2, run_.settings().longest_head_start);
    last_second_ = std::max(settings_.time_slice, time_slice_over_setup * run_.seconds());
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

  void take_turn(Worker& worker) {
    Lock lock(mutex_);
    if (is_tree_postponed_ && now_.search >= search_first()) {
      is_tree_postponed_ = false;
      return build_tree(worker.meter, lock);
    }
    if (proof_.is_urgent() && prove(worker, lock)) return;
    if (!proof_.leader()) return search(worker, lock);
    switch (next_work(situation(), run_.settings())) {
      case Work::search:
        return search(worker, lock);
      case Work::bound_job:
        return do_job(worker, lock);
      case Work::bounding:
        return raise_bound(lock);
      case Work::proof:
        if (prove(worker, lock)) return;
    }
    proof_.wanted = true;
    if (walkers_) return search(worker, lock);
    changed_.wait_for(lock, std::chrono::milliseconds(10));
  }

  const Situation& situation() {
    if (run_.best() < seen_best_) now_.improved_at = now_.search;
    seen_best_ = run_.best();
    now_.tree_is_self_reliant = proof_.is_self_reliant();
    now_.lacks_solutions = size_for_repairs_ > 0 && !(seen_best_ - run_.bound() < wide_gap * std::abs(seen_best_));
    now_.leader_has_best_bound = proof_.has_best_bound();
    now_.next_job = jobs_.empty() ? infinity : jobs_[0].steps;
    now_.bounding_wait.reset();
    if (is_bounding_free_) now_.bounding_wait = plan_.bound_task.make ? plan_.bound_task.wait : 0;
    return now_;
  }

  /// Books a task's steps in advance, so that other threads see its turn as taken, and corrects them afterwards.
  class Turn {
   public:
    Turn(double& total, std::int64_t planned, const Meter& meter, Lock& lock)
        : total_(total), meter_(meter), lock_(lock), booked_(meter.steps() + planned) {
      total_ += static_cast<double>(planned);
    }
    ~Turn() {
      if (!lock_.owns_lock()) lock_.lock();
      total_ += static_cast<double>(meter_.steps() - booked_);
    }

   private:
    double& total_;
    const Meter& meter_;
    Lock& lock_;
    std::int64_t booked_;
  };
  std::int64_t slice_steps(double so_far, std::int64_t longest) const {
    return std::clamp(static_cast<std::int64_t>(so_far * run_.settings().slice_share), Slice::shortest, longest);
  }

  void search(Worker& worker, Lock& lock) {
    const std::int64_t steps =
        proof_.wanted || now_.search == 0 ? shortest_search : slice_steps(now_.search, longest_search);
    const Turn turn(now_.search, steps, worker.meter, lock);
    lock.unlock();
    Run::credit("local-search");
    const std::uint64_t seed = Random(run_.options().seed).next() + worker.number;
    if (!worker.search) worker.search = make_search(instance_, walkers_, seed, run_, worker.meter);
    worker.search->advance(steps);
  }

  void do_job(Worker& worker, Lock& lock) {
    const BoundJob& job = jobs_.front();
    jobs_ = jobs_.subspan(1);
    const Turn turn(job_steps_, 0, worker.meter, lock);
    lock.unlock();
    run_.raise_bound(job.compute(worker.meter), job.name);
  }

  /// Any thread may take the task, one at a time. That of a tree ends once the tree has lost the lead.
  void raise_bound(Lock& lock) {
    is_bounding_free_ = false;
    const Tree* leader = proof_.leader();
    if (!bounding_) bounded_tree_ = leader;
    if (!plan_.bound_task.make && leader != bounded_tree_) return;
    const std::int64_t steps = slice_steps(now_.bounding, longest_bounding);
    bool goes_on = false;
    {
      const Turn as_proof(now_.proof, steps, bounding_meter_, lock);
      const Turn as_bounding(now_.bounding, 0, bounding_meter_, lock);
      lock.unlock();
      Run::credit(method_);
      if (!bounding_)
        bounding_ = plan_.bound_task.make ? plan_.bound_task.make(run_, bounding_meter_)
                                          : leader->bounding_task(bounding_meter_);
      goes_on = bounding_ && bounding_->advance(steps);
      bounding_meter_.report();
    }
    is_bounding_free_ = goes_on;
  }

  bool prove(Worker& worker, Lock& lock) {
    const std::int64_t steps = slice_steps(now_.proof, settings_.longest_slice);
    const Turn turn(now_.proof, steps, worker.meter, lock);
    Run::credit(method_);
    if (!proof_.advance(worker.drivers, worker.meter, steps, lock)) return false;
    if (proof_.is_finished() || (proof_.has_explored() && run_.seconds() >= last_second_)) ended_ = true;
    changed_.notify_all();
    return true;
  }

  const char* method_;
  const Plan& plan_;
  const Instance& instance_;
  std::mutex& mutex_;
  Run& run_;
  PortfolioSettings settings_;
  Proof proof_;
  WalkerFactory walkers_;
  std::span<const BoundJob> jobs_;
  Meter bounding_meter_{static_cast<Overseer&>(*this)};
  std::unique_ptr<Task> bounding_;
  const Tree* bounded_tree_ = nullptr;
  bool is_bounding_free_;
  bool is_tree_postponed_ = false;
  double size_for_repairs_ = 0;

  Situation now_;
  double job_steps_ = 0;
  double seen_best_ = infinity;
  std::atomic<double> last_second_{infinity};
  std::condition_variable changed_;
  std::atomic<bool> ended_{false};
  std::exception_ptr failure_;
};

}  // namespace

void run_portfolio(const char* method, const Plan& plan, OpenWork& open, Structure& structure, Run& run, Meter& meter,
                   const PortfolioSettings& settings) {
  Portfolio(method, plan, open, structure, run, meter, settings).run();
}

}  // namespace copic
