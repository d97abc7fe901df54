"""A stand-in for SciPy's quadratic_assignment."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from copic import _data
from copic._data import MatrixLike, Spec
from copic._labels import is_pandas
from copic._layouts import QapResult, qap
from copic.solver import Options

# SciPy's function returns soon, so its stand-in does too unless it is given a limit.
_STAND_IN_SECONDS = 5.0
# SciPy's 2-opt takes seconds beyond this many items, and cannot be stopped.
_MOST_SWAPPED = 30
_TUNING = ("P0", "shuffle_input", "maxiter", "tol", "partial_guess", "disp", "rng")


def _scipy_answer(a: Any, b: Any, method: str, options: Spec) -> Any:
    """None without SciPy. Its errors and warnings reach the caller."""
    try:
        from scipy.optimize import quadratic_assignment as theirs
    except ImportError:
        return None
    if theirs is quadratic_assignment:
        # The caller has put this function in the place of SciPy's.
        theirs = sys.modules["scipy.optimize._qap"].quadratic_assignment
    if method == "2opt" and len(a) > _MOST_SWAPPED:
        method, options = "faq", {key: value for key, value in options.items() if key != "partial_guess"}
    return theirs(a, b, method, options)


def quadratic_assignment(
    A: MatrixLike, B: MatrixLike, method: str | None = None, options: Mapping[str, Any] | None = None, **more: Any
) -> QapResult:
    """Stands in for `scipy.optimize.quadratic_assignment`, and returns `col_ind`, `fun`, and also `bound` and `status`.

    Where SciPy is installed, its `method` checks the input and gives the start. `nit` is 1, or 0 if there was
    nothing to choose; with `maxiter` or `partial_guess`, it counts the iterations of that method.

    SciPy's options and those of `solve` go in `options` or are keywords. Without a limit, the run ends after five
    seconds.
    """
    if method is not None and method.lower() not in ("faq", "2opt"):
        raise ValueError(f"method must be 'faq' or '2opt', as in SciPy, not {method!r}")
    given: Spec = {**(options or {}), **more}
    of_scipy = {*_TUNING, "partial_match"}
    of_qap = {*Options.__annotations__, *(qap.__kwdefaults__ or {}), *more} - of_scipy
    ours = {key: value for key, value in given.items() if key in of_qap}
    a, b = (
        np.atleast_2d(
            matrix.to_numpy() if is_pandas(matrix) else matrix.toarray() if hasattr(matrix, "tocoo") else matrix
        )
        for matrix in (A, B)
    )
    match = given.get("partial_match")
    theirs = {key: value for key, value in given.items() if key not in of_qap or key == "maximize"}
    if match is not None and np.size(match) == 0:
        match = theirs["partial_match"] = None
    first = _scipy_answer(a, b, (method or "faq").lower(), theirs)
    pins = [] if match is None else _data.integers(np.atleast_2d(match), "partial_match", 2).tolist()
    if (rng := given.get("rng")) is not None and not hasattr(rng, "randint"):
        ours.setdefault("seed", int(np.random.default_rng(rng).integers(2**32)))
    if first is not None and len(a) > 0 and ours.keys() <= {*Options.__annotations__, "maximize"}:
        ours.setdefault("start", dict(enumerate(first.col_ind.tolist())))
    if not ours.keys() & {"time_limit", "work_limit"}:
        ours["time_limit"] = _STAND_IN_SECONDS
    result = qap(a, b, pins=pins, **ours)
    if result.answer is None:
        raise TimeoutError(f"no assignment was found before the {result.stopped_by}")
    found = {"col_ind": np.array(result.answer["permutation"], dtype=np.intp), "fun": result.objective}
    is_counted = first is not None and given.keys() & {"maxiter", "partial_guess"}
    iterations = first.nit if is_counted else int(len(pins) < len(a))
    return QapResult(found, nit=iterations, bound=result.bound, status=result.status)
