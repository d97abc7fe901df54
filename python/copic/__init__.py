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
    IndependentSet,
    Inexact,
    LinearMatroid,
    Matching,
    Matroid,
    Ordering,
    Partition,
    Path,
    Product,
    SetCover,
    SpanningTree,
    Tour,
    Uniform,
)
from copic.models import (
    bap,
    bell,
    cut_norm,
    groups,
    ising,
    joint,
    max_cut,
    qap,
    qmst,
    quadratic_assignment,
    qubo,
    routes,
    subgraph,
    submatrix,
    three_index,
    trees,
)
from copic.problem import Constraint, Diagonal, Factors, Kronecker, Problem, generate, read
from copic.result import Analysis, Progress, Ranked, Region, Result
from copic.solver import Options, analyze, check, parametric_regions, solve

__version__ = _core.version
__all__ = [
    "Analysis", "Assignment", "Constraint", "Custom", "Cut", "Diagonal", "Explicit", "Factors", "Family", "Free",
    "IndependentSet", "Inexact", "Kronecker", "LinearMatroid", "Matching", "Matroid", "Options", "Ordering",
    "Partition", "Path", "Problem", "Product", "Progress", "Ranked", "Region", "Result", "SetCover", "SpanningTree",
    "Tour", "Uniform", "analyze", "bap", "bell", "check", "cut_norm", "generate", "groups", "ising", "joint", "max_cut",
    "parametric_regions", "qap", "qmst", "quadratic_assignment", "qubo", "read", "routes", "solve", "subgraph",
    "submatrix", "three_index", "trees",
]  # fmt: skip
