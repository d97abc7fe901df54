"""Named problems. Each function takes the options of `solve`, and answers in your labels in `result.answer`."""

from copic._joint import joint
from copic._layouts import QapResult, qap
from copic._matrices import bap, bell, cut_norm, qubo, submatrix, three_index
from copic._networks import groups, ising, max_cut, qmst, routes, subgraph, trees
from copic._scipy import quadratic_assignment

__all__ = [
    "QapResult", "bap", "bell", "cut_norm", "groups", "ising", "joint", "max_cut", "qap", "qmst",
    "quadratic_assignment", "qubo", "routes", "subgraph", "submatrix", "three_index", "trees",
]  # fmt: skip
