"""Combinatorial optimization problems with interaction costs: proven optima, or honest bounds.

Start with `solve`, or with a model such as `qap`, `bell`, `submatrix` or `routes`.
"""

from copic import _loading  # noqa: F401, I001  (first, so that a missing system library is explained)
from copic import _core
from copic.families import (
    Assignment,
    Custom,
    Cut,
    Explicit,
    Family,
    Free,
    Inexact,
    LinearMatroid,
    Matching,
    Matroid,
    Partition,
    Path,
    SetCover,
    SpanningTree,
    Tour,
    Uniform,
)
from copic.models import bap, bell, cut_norm, qap, qmst, qubo, routes, submatrix, three_index, trees
from copic.problem import Diagonal, Factors, Kronecker, Problem, generate, read
from copic.result import Analysis, Progress, Region, Result
from copic.solver import Options, analyze, check, parametric_regions, solve

__version__ = _core.version
__all__ = [
    "Analysis", "Assignment", "Custom", "Cut", "Diagonal", "Explicit", "Factors", "Family", "Free", "Inexact",
    "Kronecker", "LinearMatroid", "Matching", "Matroid", "Options", "Partition", "Path", "Problem", "Progress",
    "Region", "Result", "SetCover", "SpanningTree", "Tour", "Uniform", "analyze", "bap", "bell", "check", "cut_norm",
    "generate", "parametric_regions", "qap", "qmst", "qubo", "read", "routes", "solve", "submatrix", "three_index",
    "trees",
]  # fmt: skip
