"""What an engineer asks: study files, sizing studies, and their answers."""

from ._builtin import catalogue, materials
from ._file import load
from ._result import Result
from ._study import Study
from ._tables import table

__all__ = ["Result", "Study", "catalogue", "load", "materials", "table"]
