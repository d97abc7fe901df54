// Python ends a daemon thread by unwinding its stack as it next asks for the GIL, which C++ cannot survive. So at exit
// all calls that have released the GIL are interrupted and waited for, and other threads can start no more.
#pragma once

#include <nanobind/nanobind.h>

namespace copic::python {

/// Counts as a call that the exit has to wait for. Needs the GIL; raises SystemExit where `must_leave`.
class Call {
 public:
  Call();
  Call(const Call&) = delete;
  ~Call();
};

/// A call without the GIL.
struct ReleasedCall {
  Call call;
  nanobind::gil_scoped_release released;
};

/// Whether Python is exiting on another thread than this one.
bool must_leave();
/// Raises SystemExit, which ends a thread quietly, if it `must_leave`. Needs the GIL.
void leave_if_exiting();

void register_exit_guard();

}  // namespace copic::python
