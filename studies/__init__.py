"""What an engineer asks: study files, sizing studies, and their answers."""

from ._file import load
from ._result import Result
from ._study import Study

__all__ = ["Result", "Study", "load"]
