"""Every Numba option, and the disk cache behind Numba's dispatchers."""

import functools
import hashlib
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize

from . import _cache
from ._fingerprint import fingerprint

# Loops are serial and release the GIL, because dask owns the threads. There is no fastmath: it
# breaks NaN, and would let the last bit depend on how a loop was vectorised.
OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}


def jit(function: Callable[..., Any], key: str | None = None, **options: Any) -> Any:
    """Compile a function with Numba when first called, through the disk cache.

    A function made at run time, whose code does not describe it, gives its own `key`.
    """
    dispatcher = numba.njit(**OPTIONS, **options)(function)
    dispatcher._cache = _DiskCache(function, key, repr(sorted((OPTIONS | options).items())))
    return dispatcher


@functools.cache
def source_hash(*modules: str) -> str:
    """A hash of these modules of the engine, for the key of code that they generate."""
    folder = Path(__file__).parent
    text = b"".join((folder / f"{name}.py").read_bytes() for name in modules)
    return hashlib.sha256(text).hexdigest()


class _DiskCache(caching.NullCache):
    def __init__(self, function: Callable[..., Any], key: str | None, options: str) -> None:
        self._function, self._key, self._options = function, key, options
        self._entries: dict[Any, str] = {}
        self.compiled_from: set[str | None] = set()
        """The function's fingerprints at the times when it was compiled."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        identity = self._key or fingerprint(self._function)
        self.compiled_from.add(identity)
        if identity is None:
            return None
        versions = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
        settings = (numba.config.OPT, numba.config.BOUNDSCHECK, context.codegen().magic_tuple())
        making = repr((identity, str(signature), self._options, versions, settings))
        self._entries[signature] = entry = hashlib.sha256(making.encode()).hexdigest()
        if (payload := _cache.read(entry)) is None:
            return None
        if self._key is None:  # generated loops need none of Numba's slowly imported run time
            context.refresh()
        try:
            return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        except Exception:  # it names a module or a class that has gone: compile it again
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        entry = self._entries.pop(signature, None)
        if entry and not result.lifted and not result.library.has_dynamic_globals:
            try:
                payload = serialize.dumps(result._reduce())
            except (pickle.PicklingError, TypeError, AttributeError):
                return
            _cache.write(entry, payload)
