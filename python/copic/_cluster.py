"""Spreads a tree's open subproblems over a Dask cluster.

Each task explores a share of them for a few seconds, and returns what it has left, split further, with its best
solution. A task depends on its arguments alone, and all that is known stays in this process, so a task that is lost
with a worker or with the whole cluster is simply handed out again.
"""

import heapq
import time
import warnings
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Any

from copic import _core
from copic._data import Spec
from copic.problem import Problem

_Subproblem = tuple[float, list[int]]

_OPENING_SECONDS = 1.0
_POLL_SECONDS = 0.1
_NAP_SECONDS = 0.005
# Tasks are short while work is scarce, so that it is split again soon; otherwise they grow with the run.
_SCARCE_PER_SLOT = 4
_SCARCE_TIME_SLICE = 0.2
_SHORTEST_TIME_SLICE = 0.5
_LONGEST_TIME_SLICE = 10.0
_TIME_SLICE_SHARE = 0.1
_LARGEST_SHARE = 2000
_MOST_WAITING = 200_000
# After this many deaths of workers in a row, the tasks themselves are the likely cause.
_MOST_DEATHS = 3


class _ClusterLost(Exception):
    pass


@dataclass
class _Task:
    future: Any
    share: list[_Subproblem]


def _explore(problem: Problem, settings: Spec, saved: Spec, time_slice: float) -> Spec:
    """Returns what is left of the share, with the work of this task alone."""
    left = problem._input.resume(settings, saved, share_only=True, time_slice=time_slice)[1]
    return {**left, "work": left["work"] - saved["work"]}


class _Dispatcher:
    def __init__(
        self,
        problem: Problem,
        settings: Spec,
        client: Any,
        saved: Spec,
        opening: _core.Outcome,
        started: float,
        file: _core.CheckpointFile | None,
    ) -> None:
        self.problem, self.settings, self.client, self.started, self.file = problem, settings, client, started, file
        self.saved = saved
        self.history = opening.history()
        self.work = opening.work
        self.sign = -1 if problem._input.shape()[4] else 1
        self.kept: dict[Any, tuple[float, Any]] = {}
        self.best = self.level = float("inf")
        self.keep(saved)
        self.waiting: list[_Subproblem] = sorted(saved["open"])
        self.tasks: list[_Task] = []
        self.remote_problem: Any = None
        self.deaths = 0
        self.saved_at = self.seconds()

    def keep(self, work: Spec) -> None:
        """Merges the solutions of saved work into the best so far; the level is what it takes to get among those."""
        native, known = self.problem._input, {repr(solution) for _, solution in self.kept.values()}
        for solution in filter(None, [work["incumbent"], *work["others"]]):
            objective = None if repr(solution) in known else native.check(solution)[0]
            if objective is not None:
                key, entry = repr(native.identity(solution)), (self.sign * objective, solution)
                self.kept[key] = min(entry, self.kept.get(key, entry))
        self.kept = dict(sorted(self.kept.items(), key=lambda item: item[1][0])[: work["wanted"]])
        if ranked := list(self.kept.values()):
            self.best, self.saved["incumbent"] = ranked[0]
            self.saved["others"] = [solution for _, solution in ranked[1:]]
            self.level = ranked[-1][0] if len(ranked) == work["wanted"] else float("inf")

    def seconds(self) -> float:
        return time.monotonic() - self.started

    def bound(self) -> float:
        bounds = [share[0][0] for share in (self.waiting, *(task.share for task in self.tasks)) if share]
        return float(max(self.saved["bound"], min(self.level, self.saved["ceiling"], *bounds)))

    def snapshot(self) -> Spec:
        return {**self.saved, "open": [*self.waiting, *(part for task in self.tasks for part in task.share)]}

    def reason_to_stop(self) -> str | None:
        seconds, bound = self.seconds(), self.sign * min(self.bound(), self.best)
        objective = self.sign * self.best if self.saved["incumbent"] else None
        point = seconds, objective, bound, "cluster"
        if point[1:3] != self.history[-1][1:3] and seconds > 1.02 * self.history[-1][0]:
            self.history.append(point)
        limits = self.settings
        if limits["callback"] and limits["callback"](point):
            return "interrupt"
        if limits["time_limit"] is not None and seconds >= limits["time_limit"]:
            return "time_limit"
        if limits["work_limit"] is not None and self.work >= limits["work_limit"]:
            return "work_limit"
        is_full = self.level < float("inf")
        return "gap" if is_full and _core.within_gap(self.level, self.bound(), limits["gap"]) else None

    def take_share(self, slots: int) -> list[_Subproblem]:
        count = min(max(1, len(self.waiting) // (slots + 1)), _LARGEST_SHARE)
        if len(self.waiting) > _MOST_WAITING:
            # The deepest subproblems close soonest, which stops the list from growing.
            by_depth = sorted(self.waiting, key=lambda subproblem: len(subproblem[1]))
            share, self.waiting = sorted(by_depth[-count:]), sorted(by_depth[:-count])
            return share
        stride = slots - len(self.tasks)
        share = self.waiting[: count * stride : stride]
        del self.waiting[: count * stride : stride]
        return share

    def time_slice(self, slots: int) -> float:
        if len(self.waiting) < _SCARCE_PER_SLOT * slots:
            return _SCARCE_TIME_SLICE
        time_slice = min(max(self.seconds() * _TIME_SLICE_SHARE, _SHORTEST_TIME_SLICE), _LONGEST_TIME_SLICE)
        return min(time_slice, self.file.interval() / 2) if self.file else time_slice

    def hand_out(self) -> None:
        slots = max(1, sum(self.client.nthreads().values()))
        if self.remote_problem is None or self.remote_problem.status in ("cancelled", "error"):
            # A task, unlike scattered data, is computed again if its worker dies.
            self.remote_problem = self.client.submit(Problem._from_recipe, self.problem._recipe, pure=False)
        while self.waiting and len(self.tasks) < slots:
            settings = {**self.settings, "work_limit": None, "start": None, "callback": None}
            settings["threads"] = settings["threads"] or 1
            if settings["time_limit"] is not None:
                settings["time_limit"] = max(_POLL_SECONDS, settings["time_limit"] - self.seconds() - _POLL_SECONDS)
            time_slice = self.time_slice(slots)
            # The share is on the list before it leaves, in case that fails.
            self.tasks.append(task := _Task(None, self.take_share(slots)))
            saved = {**self.saved, "open": task.share}
            task.future = self.client.submit(_explore, self.remote_problem, settings, saved, time_slice, pure=False)

    def result_of(self, task: _Task) -> Spec | None:
        """None if the task was lost."""
        from distributed import KilledWorker

        try:
            left: Spec = task.future.result(timeout=_LONGEST_TIME_SLICE)
        except (CancelledError, TimeoutError):
            return None
        except KilledWorker as error:
            self.deaths += 1
            if self.deaths >= _MOST_DEATHS:
                raise _ClusterLost("its workers keep dying") from error
            return None
        self.deaths = 0
        return left

    def collect(self) -> None:
        deadline = time.monotonic() + _POLL_SECONDS
        while not any(task.future.done() for task in self.tasks) and time.monotonic() < deadline:
            time.sleep(_NAP_SECONDS)
        for task in [task for task in self.tasks if task.future.done()]:
            left = self.result_of(task)
            if left:
                self.keep(left)
                self.saved["ceiling"] = min(self.saved["ceiling"], left["ceiling"])
                self.saved["work"] += left["work"]
                self.work += left["work"]
            self.waiting = list(heapq.merge(self.waiting, sorted(left["open"] if left else task.share)))
            self.tasks.remove(task)

    def exchange(self) -> None:
        try:
            if self.client.status in ("closing", "closed"):
                raise _ClusterLost("its client is closed")
            self.hand_out()
        except (OSError, RuntimeError, AttributeError) as error:
            # Dask has many ways to say that the scheduler is gone.
            raise _ClusterLost(str(error) or type(error).__name__) from error
        self.collect()

    def run(self) -> str | None:
        """Returns the limit that ended the run, if one did."""
        try:
            while self.waiting or self.tasks:
                if reason := self.reason_to_stop():
                    return reason
                self.exchange()
                if self.file and self.seconds() >= self.saved_at + self.file.interval() / 2:
                    self.file.save(self.snapshot())
                    self.saved_at = self.seconds()
        except KeyboardInterrupt:
            return "interrupt"
        except _ClusterLost as cause:
            warnings.warn(f"the cluster is lost ({cause}); the run goes on in this process", stacklevel=4)
        finally:
            # Dask forgets a task once its future is dropped.
            self.remote_problem = None
            for task in self.tasks:
                task.future = None
            if self.file:
                self.file.save(self.snapshot())
        return None


def solve(problem: Problem, settings: Spec, client: Any, checkpoint: tuple[str, float] | None) -> _core.Outcome:
    """Starts here, so that the cluster gets a good incumbent and a tree that has begun to split."""
    if not hasattr(client, "submit") or not hasattr(client, "nthreads"):
        raise TypeError("client must be a dask.distributed.Client")
    started = time.monotonic()
    native = problem._input
    file = _core.CheckpointFile(native, *checkpoint) if checkpoint else None
    opening, saved = native.resume(settings, file.load() if file else None, time_slice=_OPENING_SECONDS, file=file)
    if not opening.is_open() or opening.was_stopped() or not saved["open"]:
        return opening
    dispatcher = _Dispatcher(problem, settings, client, saved, opening, started, file)
    reason = dispatcher.run()
    # The core draws the conclusion from what is left, or else finishes it.
    rest: Spec = {**settings, "start": None}
    if reason:
        rest.update(time_limit=None, work_limit=0, callback=None)
    else:
        for key, used in (("time_limit", dispatcher.seconds()), ("work_limit", dispatcher.work)):
            if rest[key] is not None:
                rest[key] = max(0, rest[key] - used)
    outcome, _ = native.resume(rest, dispatcher.snapshot(), file=file)
    outcome.work += dispatcher.work
    outcome.set_history([*dispatcher.history, (dispatcher.seconds(), *outcome.history()[-1][1:])])
    if reason:
        outcome.set_stopped_by(reason)
    return outcome
