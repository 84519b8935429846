"""Opaque functions: Numba code with loops and branches, as one node of the graph.

Loops call them by address, so a loop's cached code never holds a stale copy of one, and a
large solver is compiled once for all the models that use it.
"""

import functools
import inspect
import pickle
import threading
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import SweepError
from ._graph import all_of, node
from ._symbol import Symbol, as_number

if TYPE_CHECKING:
    from ._fingerprint import Fingerprint

_lock = threading.RLock()
_received: dict[str, Any] = {}
"""The compiled functions that other processes sent, so that a worker compiles each once."""


def is_numba(function: object) -> bool:
    return type(function).__module__.startswith("numba") and hasattr(function, "py_func")


class _Compiled:
    """A function that is compiled when first needed, in whichever process needs it."""

    def __init__(self, function: Callable[..., Any], cycles: float = 500) -> None:
        if not (inspect.isfunction(function) or is_numba(function)):
            raise SweepError(f"{function!r} cannot be compiled; give a function.")
        self.function, self.cycles = function, cycles
        self.python: Any = getattr(function, "py_func", function)
        self._result: Any = None
        self._fingerprint: Fingerprint | None = None
        self._token, self._sent = uuid.uuid4().hex, False

    def __getstate__(self) -> bytes:
        import cloudpickle  # pickle looks a function up by its name, where this object now stands

        sent = {"_result": None, "_successor": None, "_sent": self._fingerprint is not None}
        return cloudpickle.dumps(vars(self) | sent)

    def __setstate__(self, state: bytes) -> None:
        vars(self).update(pickle.loads(state))

    def _argument_types(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def compiled(self) -> Any:
        """Numba's result of compiling it."""
        with _lock:
            if self._result is None and self._sent:
                if self._token not in _received:
                    self._refuse_other_code()
                    _received[self._token] = self._compile()
                self._result = _received[self._token]
            elif self._result is None:
                self._fingerprint = self._read()
                self._result = self._compile()
        return self._result

    def fingerprint(self) -> "Fingerprint":
        """Of the code and the values that it was compiled from."""
        self.compiled()
        assert self._fingerprint is not None
        return self._fingerprint

    @property
    def _has_signatures(self) -> bool:
        return not getattr(self.function, "_can_compile", True)

    def _read(self) -> "Fingerprint":
        from ._fingerprint import fingerprint

        return fingerprint(self.function if self._has_signatures else self.python)

    def _refuse_other_code(self) -> None:
        assert self._fingerprint is not None
        here, there = self._read().digest, self._fingerprint.digest
        if here and there and here != there:
            raise SweepError(
                f"`{self.python.__name__}`, or something that it uses, is not the same on a worker "
                "as where the sweep was set up; install the same code everywhere, and restart the "
                "workers after editing it."
            )

    def _compile(self) -> Any:
        from numba.core.errors import NumbaError

        from ._jit import jit

        if self._has_signatures:
            results = getattr(self.function, "overloads").values()  # noqa: B009
            return max(results, key=lambda r: str(r.signature.args).count("float64"))
        dispatcher = jit(self.python)
        try:
            dispatcher.compile(self._argument_types())
        except NumbaError as error:
            raise SweepError(
                f"Numba cannot compile `{self.python.__name__}` for float arguments; "
                f"mend this: {str(error).strip()[:600]}"
            ) from error
        return dispatcher.overloads[self._argument_types()]

    def address(self) -> int:
        result = self.compiled()
        return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))

    def _record(
        self, inputs: Sequence[Any], results: int, work: int, cycles: float
    ) -> list[Symbol]:
        operands = (as_number(value).node for value in inputs)
        call = node("call", all_of([]), *operands, value=Call(self, results, work, cycles))
        return [Symbol(node("result", call, value=i), None) for i in range(results)]


@dataclass(frozen=True)
class Call:
    """The value of a `call` node."""

    function: _Compiled
    results: int
    work: int
    cycles: float

    def __repr__(self) -> str:
        """All that a loop's code depends on, for its cache key."""
        signature = self.function.compiled().signature
        return f"Call({signature}, {self.results}, {self.work})"


class Opaque(_Compiled):
    """A function of floats that returns a number or a tuple of numbers; see `opaque`."""

    def __init__(self, function: Callable[..., Any], cycles: float = 500) -> None:
        super().__init__(function, cycles)
        functools.update_wrapper(self, self.python, updated=())
        self._successor: Opaque | None = None

    def _current(self) -> "Opaque":
        """Itself, or a new one if a global or a callee has changed since it was compiled."""
        with _lock:
            latest = self._successor or self
            if latest._fingerprint and latest._fingerprint.digest != self._read().digest:
                latest = self._successor = Opaque(self.function, self.cycles)
        return latest

    def _argument_types(self) -> tuple[Any, ...]:
        from numba import float64

        return (float64,) * len(inspect.signature(self.python).parameters)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        from numba import types

        bound = inspect.signature(self.python).bind(*args, **kwargs)
        bound.apply_defaults()
        current = self._current()
        returned = current.compiled().signature.return_type
        if isinstance(returned, types.DictType) and returned.key_type == types.unicode_type:
            return current._by_key(list(bound.arguments.values()))
        several = isinstance(returned, types.BaseTuple)
        kinds = list(returned) if several else [returned]
        if not all(isinstance(kind, types.Float | types.Integer | types.Boolean) for kind in kinds):
            raise SweepError(
                f"`{self.python.__name__}` returns {returned}; an opaque function must return a "
                "real number, or a tuple, a named tuple or a dict of floats."
            )
        results = _on_any(
            lambda inputs: current._record(inputs, len(kinds), 0, self.cycles),
            list(bound.arguments.values()),
        )
        if isinstance(returned, types.BaseNamedTuple):
            return returned.instance_class(*results)
        return tuple(results) if several else results[0]

    def _by_key(self, inputs: list[Any]) -> dict[str, Any]:
        """For a function that returns a dict, whose keys only a trial call can show."""
        from numba.np.unsafe.ndarray import to_fixed_tuple

        from ._jit import jit

        function, count = jit(self.python), len(inputs)
        try:
            keys = tuple(function(*[1.0] * count))
        except Exception as error:
            raise SweepError(
                f"`{self.python.__name__}` raised {error!r} for inputs of 1, so the keys of its "
                "dict are unknown; return a named tuple."
            ) from error

        def unpacked(values: Any, results: Any, work: Any) -> None:
            found = function(*to_fixed_tuple(values, count))
            for i, key in enumerate(keys):
                results[i] = found[key]

        unpacked.__name__ = self.python.__name__
        return dict(zip(keys, Routine(unpacked, self.cycles)(inputs, len(keys)), strict=True))


class Routine(_Compiled):
    """A function `f(inputs, results, work)` of three float arrays, for any number of values.

    On entry, the results that the loop reads are NaN and the others 0, so it may skip those. It
    must leave `inputs` as they are, and expect nothing of `work`.
    """

    def _argument_types(self) -> tuple[Any, ...]:
        from numba import float64

        return (float64[::1],) * 3

    def __call__(
        self, inputs: Sequence[Any], results: int, work: int = 0, cycles: float | None = None
    ) -> list[Any]:
        return _on_any(lambda x: self._record(x, results, work, cycles or self.cycles), inputs)


def _on_any(record: Callable[[Sequence[Any]], list[Symbol]], inputs: Sequence[Any]) -> list[Any]:
    """Record a call on symbols, or run it over broadcast numbers and arrays."""
    from ._loop import Columns, Loop

    if any(isinstance(value, Symbol) for value in inputs):
        return record(inputs)
    arrays = np.broadcast_arrays(*(np.asarray(value, dtype=np.float64) for value in inputs))
    shape, size = (arrays[0].shape, arrays[0].size) if arrays else ((), 1)
    columns = Columns((size,), {str(i): (0, array.ravel()) for i, array in enumerate(arrays)})
    symbols = record([Symbol(node("input", value=name), None) for name in columns.inputs])
    results = Loop([symbol.node for symbol in symbols], columns, "store", axes=(0,))
    return [values.reshape(shape)[()] for values in results.compute([range(size)])]


def opaque(function: Callable[..., Any]) -> Opaque:
    """Compile a function of floats with Numba, so that it may have loops and `if`.

    It returns a number, a tuple, a named tuple or (more slowly) a dict of floats. Use it as a
    kernel, or call it from one. It is hoisted like any operation, but runs one design at a time,
    and its units are not checked.
    """
    return function if isinstance(function, Opaque) else Opaque(function)
