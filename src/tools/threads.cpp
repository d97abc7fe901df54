#include "tools/threads.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <thread>
#include <vector>

#include "tools/cores.hpp"

namespace copic {
namespace {

int core_count() {
#ifdef __linux__
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

}  // namespace

int thread_count(int asked) {
  if (asked == 1) return 1;
  static const std::optional<int> quota = core_quota();
  return std::min(asked > 0 ? asked : quota.value_or(core_count()), core_count());
}

void on_threads(int threads, const std::function<void(int)>& job) {
  std::vector<std::thread> others;
  others.reserve(threads);
  try {
    for (int number = 1; number < threads; ++number) others.emplace_back(job, number);
  } catch (const std::exception&) {
    // The system has no more threads or memory to give, and job 0 can do all the work.
  }
  job(0);
  for (std::thread& other : others) other.join();
}

void for_each_on_threads(int threads, std::size_t count, const std::function<void(std::size_t)>& job) {
  std::atomic<std::size_t> next{0};
  std::atomic<bool> failed{false};
  std::exception_ptr failure;
  on_threads(threads, [&](int /*number*/) {
    try {
      for (std::size_t k = next++; k < count && !failed; k = next++) job(k);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace copic
