// copic._core: the few calls that the Python package is built on. Its stub is copic/_core.pyi.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <atomic>
#include <chrono>
#include <future>

#include "checkpoint/checkpoint_file.hpp"
#include "conversions.hpp"
#include "core/run.hpp"
#include "exit_guard.hpp"
#include "io/results/result_file.hpp"
#include "solver/metered.hpp"
#include "solver/resumable.hpp"

namespace copic::python {
namespace {

namespace nb = nanobind;

using Pair = std::pair<Member, Member>;
using Point = std::tuple<double, std::optional<double>, std::optional<double>, std::string>;

Point to_point(const Progress& progress) {
  return {progress.seconds, progress.objective, progress.bound, progress.found_by};
}

Options to_options(const nb::dict& from) {
  Options options{nb::cast<std::string>(from["method"]),
                  nb::cast<std::optional<double>>(from["time_limit"]),
                  nb::cast<std::optional<std::int64_t>>(from["work_limit"]),
                  nb::cast<std::optional<double>>(from["gap"]),
                  nb::cast<int>(from["threads"]),
                  nb::cast<std::uint64_t>(from["seed"])};
  options.solutions = nb::cast<std::optional<int>>(from["solutions"]);
  options.memory = nb::cast<std::optional<double>>(from["memory"]);
  options.engine = nb::cast<std::string>(from["engine"]);
  for (const auto& [name, value] : nb::cast<std::vector<std::pair<std::string, double>>>(from["settings"]))
    options.settings[name] = value;
  if (const auto start = nb::cast<std::optional<Pair>>(from["start"])) options.start = {start->first, start->second};
  if (const nb::handle callback = from["callback"]; !callback.is_none()) {
    options.on_progress = [callback](const Progress& progress) {
      const nb::gil_scoped_acquire gil;
      return !nb::cast<bool>(callback(to_point(progress)));
    };
  }
  return options;
}

/// Only the thread that called can see signals, so it waits for them while another solves. Ctrl-C ends the run with its
/// best result; any other exception from a signal handler is raised once the run has ended.
template <class Job>
Result run_interruptibly(Options& options, Job job) {
  const Call call;
  std::atomic<bool> interrupt = false;
  options.interrupt = &interrupt;
  auto result = std::async(std::launch::async, job);
  std::optional<nb::python_error> raised;
  while (true) {
    {
      const nb::gil_scoped_release released;
      if (result.wait_for(std::chrono::milliseconds(20)) == std::future_status::ready) break;
    }
    if (must_leave()) interrupt = true;
    if (PyErr_CheckSignals() == 0) continue;
    interrupt = true;
    PyErr_ExceptionMatches(PyExc_KeyboardInterrupt) ? PyErr_Clear() : void(raised.emplace());
  }
  if (raised) throw std::move(*raised);
  leave_if_exiting();
  return result.get();
}

/// For a call without a best result so far, which runs on the caller's thread: Ctrl-C raises KeyboardInterrupt.
Meter signal_watcher() {
  using Clock = std::chrono::steady_clock;
  return Meter([last = Clock::now()]() mutable {
    // Another thread may keep the GIL for milliseconds, so it is not asked for often.
    if (Clock::now() - last < std::chrono::milliseconds(50)) return;
    const nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    leave_if_exiting();
    last = Clock::now();
  });
}

SavedWork to_saved_work(const nb::dict& from) {
  SavedWork work{.bound = Bound::restored(nb::cast<double>(from["bound"])),
                 .tree = nb::cast<std::string>(from["tree"]),
                 .ceiling = Bound::restored(nb::cast<double>(from["ceiling"])),
                 .work = nb::cast<std::int64_t>(from["work"]),
                 .revision = nb::cast<int>(from["revision"])};
  if (const auto incumbent = nb::cast<std::optional<Pair>>(from["incumbent"]))
    work.incumbent = {incumbent->first, incumbent->second};
  for (auto& [bound, path] : nb::cast<std::vector<std::pair<double, Member>>>(from["open"]))
    work.open.push_back({std::move(path), Bound::restored(bound)});
  work.frame = nb::cast<std::string>(from["frame"]);
  work.prices = nb::cast<std::vector<double>>(from["prices"]);
  work.wanted = nb::cast<int>(from["wanted"]);
  for (auto& [x, y] : nb::cast<std::vector<Pair>>(from["others"])) work.others.push_back({std::move(x), std::move(y)});
  for (const nb::handle part : from["parts"]) work.parts.push_back(to_saved_work(nb::cast<nb::dict>(part)));
  return work;
}

nb::dict to_dict(const SavedWork& work) {
  nb::dict result;
  result["incumbent"] = work.incumbent ? nb::cast(Pair{work.incumbent->x, work.incumbent->y}) : nb::none();
  result["bound"] = double{work.bound};
  result["tree"] = work.tree;
  result["ceiling"] = double{work.ceiling};
  result["revision"] = work.revision;
  result["work"] = work.work;
  nb::list open;
  for (const Subproblem& subproblem : work.open) open.append(nb::make_tuple(double{subproblem.bound}, subproblem.path));
  result["open"] = open;
  nb::list parts;
  for (const SavedWork& part : work.parts) parts.append(to_dict(part));
  result["parts"] = parts;
  result["frame"] = work.frame;
  result["prices"] = work.prices;
  result["wanted"] = work.wanted;
  nb::list others;
  for (const auto& [x, y] : work.others) others.append(Pair{x, y});
  result["others"] = others;
  return result;
}

Result solve_here(const Input& input, const nb::dict& settings,
                  const std::optional<std::pair<std::string, double>>& checkpoint) {
  Options options = to_options(settings);
  return run_interruptibly(options, [&] {
    return solve_for_writing(
        input, options, checkpoint ? std::optional(Checkpoint{checkpoint->first, checkpoint->second}) : std::nullopt,
        {});
  });
}

nb::tuple resume(const Input& input, const nb::dict& settings, const std::optional<nb::dict>& from, bool share_only,
                 double time_slice, CheckpointFile* file) {
  Options options = to_options(settings);
  if (const Series* series = model_of(input).series())
    throw InputError(std::string(series->flag()) + " solves several problems, so it takes no client");
  if (input.model)
    options.identity = [&](const Solution& solution) { return input.model->identity(input.problem, solution); };
  SavedWork saved;
  const auto save = [&](const SavedWork& work) {
    saved = work;
    if (file) file->save(work);
  };
  Resumption resumption{
      .save = save, .interval = file ? file->interval() : infinity, .share_only = share_only, .time_slice = time_slice};
  if (from) resumption.from = to_saved_work(*from);
  Result result = run_interruptibly(options, [&] { return solve_resumable(input.problem, options, resumption); });
  if (file) result.warnings.insert(result.warnings.end(), file->warnings().begin(), file->warnings().end());
  return nb::make_tuple(std::move(result), to_dict(saved));
}

std::vector<std::pair<Member, std::vector<std::vector<double>>>> regions(const nb::dict& side, nb::handle directions,
                                                                         const std::vector<double>& lower,
                                                                         const std::vector<double>& upper) {
  const Side converted = to_side(side);
  const Matrix matrix = to_matrix(directions);
  const ReleasedCall released;
  std::vector<std::pair<Member, std::vector<std::vector<double>>>> result;
  Meter meter = signal_watcher();
  for (Region& region : parametric_regions(converted, matrix, lower, upper, meter))
    result.emplace_back(std::move(region.member), std::move(region.vertices));
  return result;
}

/// Empty for a side without labels.
std::optional<std::vector<std::string>> names_of(const Input& input, int side, const Member& member) {
  const Side& chosen = side == 0 || !input.problem.y ? input.problem.x : *input.problem.y;
  if (chosen.labels.empty()) return std::nullopt;
  std::vector<std::string> names;
  for (const int e : member) names.push_back(chosen.labels.at(e));
  return names;
}

void save_result(const Input& input, const Result& result, const std::string& path) {
  stream_file(path, [&](Output& output) { write_result(input, result, result_format_of(path), output); });
}

/// For a result that was pickled, of which only the table is left. The first row is the header.
void write_workbook(const std::string& path, const std::vector<AnswerTable::Row>& rows) {
  stream_file(path, [&](Output& output) {
    const auto writer = workbook_writer(output);
    for (const AnswerTable::Row& row : rows) writer->add(row);
    writer->finish();
  });
}

void bind_input(nb::module_& module) {
  const nb::call_guard<ReleasedCall> released;
  nb::class_<Input>(module, "Input")
      .def(nb::new_([](const std::string& kind, const nb::dict& arguments) {
        Input input = build_input(kind, arguments);
        validate(input.problem);
        return input;
      }))
      .def("shape",
           [](const Input& input) {
             const Problem& p = input.problem;
             return std::tuple(family_name(p.x.family), element_count(p.x.family),
                               p.y ? family_name(p.y->family) : "same", element_count((p.y ? *p.y : p.x).family),
                               p.sense == Sense::maximize);
           })
      .def("labels", names_of)
      .def("solve", solve_here, nb::arg(), nb::arg().none())
      .def("resume", resume, nb::arg("settings"), nb::arg("saved").none(), nb::kw_only(), nb::arg("share_only") = false,
           nb::arg("time_slice") = infinity, nb::arg("file").none() = nb::none())
      .def(
          "analyze",
          [](const Input& input) {
            Meter meter = signal_watcher();
            const Analysis analysis = analyze(input.problem, meter);
            return std::pair(analysis_json(analysis), analysis_text(input, analysis));
          },
          released)
      .def(
          "check",
          [](const Input& input, const Pair& solution) {
            const Verdict verdict = check(input.problem, {solution.first, solution.second});
            return std::pair(verdict.objective, verdict.fault);
          },
          released)
      .def("identity",
           [](const Input& input, const Pair& solution) {
             const auto [x, y] = model_of(input).identity(input.problem, {solution.first, solution.second});
             return Pair(x, y);
           })
      .def("read_solution",
           [](const Input& input, const std::string& path) {
             const Solution solution = read_solution(path, input).solution;
             return Pair(solution.x, solution.y);
           })
      .def(
          "text",
          [](const Input& input, const std::string& format) {
            return (format == "lp" ? problem_lp : format == "mps" ? problem_mps : problem_json)(input.problem);
          },
          released)
      .def("result_json", result_json, released)
      .def("result_text", result_text, released)
      .def("result_sol", result_sol, released)
      .def("result_csv", result_csv, released)
      .def("save_result", save_result, released)
      .def("result_table", answer_table_json, released)
      .def("result_html", result_html, released);
}

void bind_checkpoint_file(nb::module_& module) {
  nb::class_<CheckpointFile>(module, "CheckpointFile")
      .def(nb::new_([](const Input& input, const std::string& path, double interval) {
        return CheckpointFile(input.problem, {path, interval});
      }))
      .def("interval", &CheckpointFile::interval)
      .def("load",
           [](const CheckpointFile& file) {
             const auto work = file.load();
             return work ? nb::object(to_dict(*work)) : nb::none();
           })
      .def("save", [](CheckpointFile& file, const nb::dict& work) { file.save(to_saved_work(work)); });
}

}  // namespace
}  // namespace copic::python

NB_MODULE(_core, module) {
  using namespace copic;
  using namespace copic::python;
  // A result that a daemon thread such as Dask's still holds at exit would be reported as a leak.
  nb::set_leak_warnings(false);
  module.attr("version") = COPIC_VERSION;
  nb::class_<Result>(module, "Outcome")
      .def("history",
           [](const Result& result) {
             std::vector<Point> points;
             for (const Progress& progress : result.history) points.push_back(to_point(progress));
             return points;
           })
      .def("set_history",
           [](Result& result, const std::vector<Point>& points) {
             result.history.clear();
             for (const auto& [seconds, objective, bound, found_by] : points)
               result.history.push_back({seconds, objective, bound, found_by});
             result.seconds = result.history.empty() ? 0 : result.history.back().seconds;
           })
      .def_rw("work", &Result::work)
      .def("is_open",
           [](const Result& result) { return result.status == Status::feasible || result.status == Status::unknown; })
      .def("was_stopped", [](const Result& result) { return result.stopped_by.has_value(); })
      .def("set_stopped_by", [](Result& result, const std::string& name) {
        for (const Limit limit :
             {Limit::time_limit, Limit::work_limit, Limit::gap, Limit::memory_limit, Limit::interrupt}) {
          if (result.stopped_by && name == to_string(limit)) result.stopped_by = limit;
        }
      });
  bind_checkpoint_file(module);
  bind_input(module);
  register_exit_guard();
  module.def("within_gap", within_gap, nb::arg().none(), nb::arg().none(), nb::arg().none());
  module.def("parametric_regions", regions);
  module.def("write_file", write_file);
  module.def("write_workbook", write_workbook);
}
