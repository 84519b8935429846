"""Progress for a search that runs in rounds."""

import contextlib
from collections.abc import Callable, Iterator

from ._schedule import _progress, progress

_STEPS = 1000


@contextlib.contextmanager
def own_progress() -> Iterator[Callable[[float], None]]:
    """Report the share of the search that is done, in place of each round's tasks."""
    outer = _progress.get()
    with progress(lambda done, total: None):
        yield lambda share: outer(int(share * _STEPS), _STEPS) if outer else None
