#include "exit_guard.hpp"

#include <atomic>
#include <chrono>
#include <thread>

namespace copic::python {
namespace {

namespace nb = nanobind;

std::atomic<int> calls{0};
std::atomic<std::thread::id> exiting_thread{};

}  // namespace

Call::Call() {
  leave_if_exiting();
  ++calls;
}

Call::~Call() { --calls; }

bool must_leave() {
  const std::thread::id thread = exiting_thread;
  return thread != std::thread::id() && thread != std::this_thread::get_id();
}

void leave_if_exiting() {
  if (!must_leave()) return;
  PyErr_SetNone(PyExc_SystemExit);
  throw nb::python_error();
}

void register_exit_guard() {
  nb::module_::import_("atexit").attr("register")(nb::cpp_function([] {
    exiting_thread = std::this_thread::get_id();
    while (calls > 0) {
      const nb::gil_scoped_release released;
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }));
  // A forked child has none of its parent's other threads.
  if (const nb::module_ os = nb::module_::import_("os"); nb::hasattr(os, "register_at_fork"))
    os.attr("register_at_fork")(nb::arg("after_in_child") = nb::cpp_function([] { calls = 0; }));
}

}  // namespace copic::python
