"""A hash of everything that decides what a Numba function computes."""

import hashlib
import sys
import types
from collections.abc import Iterator
from typing import Any

import numpy as np

_VERSIONED = {"math", "cmath", "operator", "_operator", "builtins", "numpy", "numba"}
"""Packages whose contents are fixed by the versions that every cache key includes."""


class _UnknownError(Exception):
    """The function uses something whose changes cannot be seen."""


def fingerprint(function: Any) -> str | None:
    """Covers its code, its callees and the globals that they read; None if that cannot be done."""
    try:
        return _hash(function)
    except (_UnknownError, RecursionError):
        return None


def _hash(function: Any) -> str:
    return hashlib.sha256("\0".join(_describe(function, set())).encode()).hexdigest()


def _describe(value: Any, seen: set[int], names: tuple[str, ...] = ()) -> Iterator[str]:
    if value is None or value is ... or isinstance(value, int | float | complex | str | bytes):
        yield repr(value)
    elif isinstance(value, np.ndarray | np.generic):
        yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, tuple | frozenset):
        yield f"{len(value)} items {getattr(value, '_fields', '')}"
        for item in value if isinstance(value, tuple) else sorted(value, key=repr):
            yield from _describe(item, seen, names)
    elif isinstance(value, types.CodeType):
        yield f"{value.co_code.hex()} {value.co_exceptiontable.hex()} {value.co_names}"
        yield f"{value.co_varnames} {value.co_argcount}"
        yield from _describe(value.co_consts, seen)
    elif isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields"):
        yield f"{value.__name__} {value._fields}"
        yield from _describe(tuple(getattr(value, "_field_defaults", {}).values()), seen)
    elif hasattr(value, "py_func"):
        yield from _describe_callee(value, seen)
    elif _package(value) in _VERSIONED or isinstance(value, np.ufunc):
        yield f"{_package(value)} {getattr(value, '__name__', value)}"
    elif isinstance(value, types.FunctionType):
        yield from _describe_function(value, seen)
    elif isinstance(value, types.ModuleType):
        for name in names:
            if name in vars(value):
                rest = tuple(other for other in names if other != name)
                yield from _describe(vars(value)[name], seen, rest)
    else:
        raise _UnknownError


def _package(value: Any) -> str:
    module = value.__name__ if isinstance(value, types.ModuleType) else None
    module = module or getattr(value, "__module__", None) or ""
    # Numba's extension objects wrap users' code, so only what a package itself exports is fixed.
    exported = isinstance(value, types.ModuleType) or value is getattr(
        sys.modules.get(module), getattr(value, "__name__", ""), None
    )
    numba_type = module.startswith("numba.core.types")
    return module.partition(".")[0] if exported or numba_type else ""


def _describe_callee(dispatcher: Any, seen: set[int]) -> Iterator[str]:
    """Numba freezes globals when it compiles, so code compiled earlier may differ from its text."""
    cache = dispatcher._cache
    if id(dispatcher.py_func) not in seen:
        if hasattr(cache, "compiled_from"):
            trusted = all(old == _hash(dispatcher.py_func) for old in cache.compiled_from)
        else:
            trusted = not dispatcher.overloads and not cache.cache_path
        if not trusted:
            raise _UnknownError
    yield f"{sorted(dispatcher.targetoptions.items())} {dispatcher.locals}"
    yield from _describe(dispatcher.py_func, seen)


def _describe_function(function: types.FunctionType, seen: set[int]) -> Iterator[str]:
    yield function.__qualname__
    if id(function) in seen:
        return
    seen.add(id(function))
    names = tuple(dict.fromkeys(_names(function.__code__)))
    yield from _describe((function.__code__, function.__defaults__), seen)
    for cell in function.__closure__ or ():
        yield from _describe(cell.cell_contents, seen, names)
    for name in names:
        if name in function.__globals__:
            yield from _describe(function.__globals__[name], seen, names)


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from _names(inner)
