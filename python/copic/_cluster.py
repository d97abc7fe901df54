"""Spreads a tree's open subproblems over a Dask cluster.

Each task explores a share of them for a few seconds, and returns what it has left, split further, with its best
solution. A task depends on its arguments alone, so Dask can run it again when a worker dies.
"""

import heapq
import json
import time
from dataclasses import dataclass
from typing import Any

from copic import _core
from copic._data import Spec
from copic.problem import Problem

_OPENING_SECONDS = 1.0
_POLL_SECONDS = 0.1
_MOST_WAITING = 200_000


@dataclass
class _Task:
    future: Any
    share: list[tuple[float, list[int]]]


def _explore(problem: Problem, settings: Spec, saved: Spec) -> Spec:
    return problem._input.resume(settings, saved, True)[1]


class _Dispatcher:
    def __init__(
        self, problem: Problem, settings: Spec, client: Any, saved: Spec, history: list[Any], started: float
    ) -> None:
        self.problem, self.settings, self.client, self.started = problem, settings, client, started
        self.saved = saved
        self.history = history
        self.sign = -1 if problem._input.shape()[4] else 1
        self.best = self.value(saved["incumbent"])
        self.waiting = sorted(saved["open"])
        self.tasks: list[_Task] = []
        # A task, unlike scattered data, is computed again if its worker dies.
        self.remote_problem = client.submit(Problem._from_recipe, problem._recipe, pure=False)

    def value(self, solution: Any) -> float:
        objective = self.problem._input.check(solution)[0] if solution else None
        return float("inf") if objective is None else self.sign * objective

    def seconds(self) -> float:
        return time.monotonic() - self.started

    def open_work(self) -> list[tuple[float, list[int]]]:
        return [*self.waiting, *(subproblem for task in self.tasks for subproblem in task.share)]

    def progress(self) -> tuple[float, float | None, float, str]:
        bounds = [share[0][0] for share in (self.waiting, *(task.share for task in self.tasks)) if share]
        bound = max(self.saved["bound"], min(self.best, self.saved["ceiling"], *bounds))
        return self.seconds(), self.sign * self.best if self.saved["incumbent"] else None, self.sign * bound, "cluster"

    def reason_to_stop(self) -> str | None:
        point = seconds, objective, bound, _ = self.progress()
        if point[1:3] != self.history[-1][1:3] and seconds > 1.02 * self.history[-1][0]:
            self.history.append(point)
        limits = self.settings
        if limits["callback"] and limits["callback"](point):
            return "interrupt"
        if limits["time_limit"] is not None and seconds >= limits["time_limit"]:
            return "time_limit"
        if limits["work_limit"] is not None and self.saved["work"] >= limits["work_limit"]:
            return "work_limit"
        return (
            "gap" if limits["gap"] and objective and abs(objective - bound) < limits["gap"] * abs(objective) else None
        )

    def hand_out(self) -> None:
        slots = max(1, sum(self.client.nthreads().values()))
        while self.waiting and len(self.tasks) < slots:
            # Tasks are short while work is scarce, so that it is split again soon.
            scarce = len(self.waiting) < 4 * slots
            stint = 0.2 if scarce else min(max(self.seconds() / 10, 0.5), 10)
            if self.settings["time_limit"] is not None:
                stint = min(stint, max(0.05, self.settings["time_limit"] - self.seconds() - _POLL_SECONDS))
            count = min(max(1, len(self.waiting) // (slots + 1)), 2000)
            if len(self.waiting) > _MOST_WAITING:
                # The deepest subproblems close soonest, which stops the list from growing.
                self.waiting.sort(key=lambda subproblem: len(subproblem[1]))
                share, self.waiting = sorted(self.waiting[-count:]), sorted(self.waiting[:-count])
            else:
                stride = slots - len(self.tasks)
                share = self.waiting[: count * stride : stride]
                del self.waiting[: count * stride : stride]
            settings = {**self.settings, "time_limit": stint, "work_limit": None, "start": None, "callback": None}
            settings["threads"] = settings["threads"] or 1
            saved = {**self.saved, "open": share, "work": 0}
            self.tasks.append(
                _Task(self.client.submit(_explore, self.remote_problem, settings, saved, pure=False), share)
            )

    def collect(self) -> None:
        from distributed import wait

        try:
            wait([task.future for task in self.tasks], timeout=_POLL_SECONDS, return_when="FIRST_COMPLETED")
        except TimeoutError:
            return
        for task in [task for task in self.tasks if task.future.done()]:
            left = task.future.result()
            if (value := self.value(left["incumbent"])) < self.best:
                self.best, self.saved["incumbent"] = value, left["incumbent"]
            self.saved["ceiling"] = min(self.saved["ceiling"], left["ceiling"])
            self.saved["work"] += left["work"]
            self.waiting = list(heapq.merge(self.waiting, sorted(left["open"])))
            self.tasks.remove(task)

    def run(self) -> str | None:
        """Returns the limit that ended the run, if one did."""
        try:
            while self.waiting or self.tasks:
                if reason := self.reason_to_stop():
                    return reason
                self.hand_out()
                self.collect()
        except KeyboardInterrupt:
            return "interrupt"
        finally:
            self.client.cancel([self.remote_problem, *(task.future for task in self.tasks)])
        return None


def solve(problem: Problem, settings: Spec, client: Any) -> _core.Outcome:
    """Starts here, so that the cluster gets a good incumbent and a tree that has begun to split."""
    if not hasattr(client, "submit") or not hasattr(client, "nthreads"):
        raise TypeError("client must be a dask.distributed.Client")
    started = time.monotonic()
    native, limit = problem._input, settings["time_limit"]
    if settings["method"] == "local-search" or (limit is not None and limit <= _OPENING_SECONDS):
        return native.solve(settings, None)
    outcome, saved = native.resume({**settings, "time_limit": _OPENING_SECONDS}, None, False)
    if json.loads(native.result_json(outcome))["stopped_by"] != "time_limit":
        return outcome
    history, reason = outcome.history(), None
    if saved["tree"]:
        dispatcher = _Dispatcher(problem, settings, client, saved, history, started)
        reason = dispatcher.run()
        saved["open"] = dispatcher.open_work()
    # The core draws the conclusion from what is left; or, for a method that does not split, does the solving.
    elapsed = time.monotonic() - started
    rest = {"work_limit": 0} if reason else {"time_limit": None if limit is None else max(0.0, limit - elapsed)}
    outcome, _ = native.resume({**settings, "start": None, **rest}, saved, False)
    outcome.set_history([*history, (time.monotonic() - started, *outcome.history()[-1][1:])])
    if reason:
        outcome.set_stopped_by(reason)
    return outcome
