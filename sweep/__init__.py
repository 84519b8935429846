"""A parametric sweep engine: a model is traced once into a graph, and compiled into SIMD loops."""

from ._errors import SweepError, SweepWarning
from ._explain import explain
from ._grid import Grid, Table
from ._kernel import Kernel, kernel
from ._model import Model
from ._opaque import opaque
from ._optimize import count, maximize, minimize, pareto
from ._run import run
from ._schedule import progress
from ._values import span

__all__ = [
    "Grid",
    "Kernel",
    "Model",
    "SweepError",
    "SweepWarning",
    "Table",
    "count",
    "explain",
    "kernel",
    "maximize",
    "minimize",
    "opaque",
    "pareto",
    "progress",
    "run",
    "span",
]
