"""Kernels: plain functions of SI values, with their units and their validity."""

import functools
import inspect
import numbers
from collections import namedtuple
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from ._constraint import all_hold
from ._errors import SweepError, listing, suggest
from ._formula import CONSTANTS, Formula
from ._graph import constant, leaves, node
from ._symbol import Symbol, as_number, guard, lift
from ._units import Quantity, parse_unit
from ._values import read_values

if TYPE_CHECKING:
    from ._problem import Problem


class Kernel:
    """A function that a `Model` traces. `kernel` makes one, and describes the arguments.

    Called by keyword with SI numbers or arrays, it broadcasts like a ufunc and returns a named
    tuple of the outputs whose inputs are given. Called inside another kernel, it is traced too.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        *,
        units: Mapping[str, str] | None = None,
        outputs: Iterable[str] | None = None,
        valid: Iterable[str] = (),
        domain: Iterable[str] = (),
        ensures: Iterable[str] = (),
        cautions: Mapping[str, str] | None = None,
        long_names: Mapping[str, str] | None = None,
    ) -> None:
        from ._opaque import Opaque, is_numba

        if not callable(function):
            raise SweepError(
                f"{function!r} is not a kernel; give a function, such as `kernels.box`."
            )
        self._function = Opaque(function) if is_numba(function) else function
        functools.update_wrapper(self, function, updated=())
        self.name: str = getattr(function, "__name__", type(function).__name__)
        self.units = dict(units or {})
        self.long_names = dict(long_names or {})
        self._outputs = None if outputs is None else as_names(outputs)
        self._valid = [Formula(text) for text in as_names(valid)]
        self._domain = [Formula(text) for text in as_names(domain)]
        self._ensures = frozenset(as_names(ensures))
        self._cautions = [(Formula(text), message) for text, message in (cautions or {}).items()]
        parameters = inspect.signature(function).parameters.values()
        if any(p.kind not in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY) for p in parameters):
            raise SweepError(f"`{self.name}` must name each input; remove `*`, `**` and `/`.")
        self.inputs = tuple(p.name for p in parameters)
        self.defaults = {p.name: p.default for p in parameters if p.default is not p.empty}
        for condition in self._domain:
            if len(set(condition.names) & set(self.inputs)) != 1:
                raise SweepError(
                    f"`{self.name}`: the domain `{condition.text}` must name one input; "
                    "put a condition on several under `valid`."
                )

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of the outputs."""
        return tuple(name for name in self._provides if not name.startswith("_"))

    @property
    def valid(self) -> tuple[str, ...]:
        """The conditions that a possible design meets."""
        return tuple(condition.text for condition in self._valid + self._domain)

    @property
    def _provides(self) -> tuple[str, ...]:
        """The outputs, and the private values (`_name`, of any type) handed to other kernels."""
        if self._outputs is None:
            unknown = {name: _missing(name) for name in self.inputs if name not in self.defaults}
            self._outputs = tuple(self._traced(unknown)[0])
        return self._outputs

    def _trace(self, problem: "Problem") -> dict[str, Any]:
        """Add this kernel to a problem's graph."""
        given = {name: problem.values[name] for name in self.inputs if name in problem.values}
        absent = [name for name in self.inputs if name not in given and name not in self.defaults]
        if any(name.startswith("_") for name in absent):
            raise SweepError(f"`{self.name}` needs a section; add one to the model, such as `box`.")
        results, conditions, known = self._traced(given | {name: _missing(name) for name in absent})
        problem.require(*conditions)
        for condition, message in self._cautions:
            problem.caution(guard(self._holds(condition, known), *conditions), message)
        return results

    def _traced(self, given: dict[str, Any]) -> tuple[dict[str, Any], list[Any], dict[str, Any]]:
        try:
            arguments = {}
            for name, value in (self.defaults | given).items():
                if name not in given and _is_number(value):
                    value = Symbol(constant(value), None)
                symbolic = isinstance(value, Symbol) or (name in given and not name.startswith("_"))
                arguments[name] = self._measured(name, lift(value), "input") if symbolic else value
            return self._evaluate(arguments, self._traced_output)
        except SweepError as error:
            raise SweepError(f"`{self.name}`: {error}") from error.__cause__
        except Exception as error:
            raise SweepError(
                f"`{self.name}` cannot be traced ({type(error).__name__}: {_first_line(error)}); "
                "write it with operators and NumPy functions such as `np.sqrt` and `np.where`, or "
                "move loops, branches and Numba calls into a function under `sweep.opaque`."
            ) from error

    def _traced_output(self, name: str, value: Any) -> Symbol:
        return self._measured(name, as_number(value), "output")

    def _measured(self, name: str, symbol: Symbol, role: str) -> Symbol:
        """Check a value against its declared unit, and give it that unit."""
        if name not in self.units:
            return symbol
        unit = parse_unit(self.units[name])
        if unit.factor != 1:
            raise SweepError(
                f"`{name}` is declared in {unit.text}, but kernels work in SI; "
                f"declare it in {unit.dimension.unit}."
            )
        if not symbol.bare and symbol.dimension not in (None, unit.dimension):
            raise SweepError(
                f"the {role} `{name}` must be {unit.dimension}, but it is {symbol.dimension}; "
                "correct its unit or its formula."
            )
        measured = Symbol(symbol.node, unit.dimension, None if unit.text == "1" else unit.text)
        measured.facts = symbol.facts
        return measured

    def _evaluate(
        self, arguments: dict[str, Any], convert: Callable[[str, Any], Any]
    ) -> tuple[dict[str, Any], list[Any], dict[str, Any]]:
        """The guarded outputs, the conditions, and all values by name; on symbols or arrays."""
        in_domain = []
        for condition in self._domain:
            (name,) = set(condition.names) & set(self.inputs)
            if condition.text not in getattr(arguments[name], "facts", ()):
                in_domain.append(self._holds(condition, arguments))
                arguments[name] = guard(arguments[name], in_domain[-1])
        with np.errstate(all="ignore"):
            returned = self._named(self._function(**arguments))
        private = {name: value for name, value in returned.items() if name.startswith("_")}
        results = {name: convert(name, v) for name, v in returned.items() if name not in private}
        known = arguments | results | private
        valid = [self._holds(condition, known) for condition in self._valid]
        guarded = {name: guard(value, *valid) for name, value in results.items()}
        for name, value in guarded.items():
            if isinstance(value, Symbol):
                guarded[name] = value = value.at(value.node)
                value.facts = frozenset(f for f in self._ensures if f.split()[0] == name)
        return guarded | private, valid + in_domain, known

    def _named(self, returned: Any) -> dict[str, Any]:
        if hasattr(returned, "_asdict"):
            returned = returned._asdict() | getattr(returned, "__dict__", {})
        if not isinstance(returned, Mapping):
            values = returned if isinstance(returned, tuple) else (returned,)
            if self._outputs is None or len(values) != len(self._outputs):
                raise SweepError(
                    'it must name its outputs; return a dict such as {"area": area} or a named '
                    "tuple, or list them all in `sweep.kernel(outputs=...)`."
                )
            return dict(zip(self._outputs, values, strict=True))
        if not returned or not all(isinstance(name, str) for name in returned):
            raise SweepError('it must return named outputs, such as {"area": area}.')
        if self._outputs is not None and set(returned) != set(self._outputs):
            odd = listing(sorted(set(returned) ^ set(self._outputs)))
            raise SweepError(f"{odd} must be both declared in `outputs` and returned.")
        return {name: returned[name] for name in self._outputs or returned}

    def _holds(self, condition: Formula, values: Mapping[str, Any]) -> Any:
        known = {**CONSTANTS, **values}

        def lookup(name: str) -> Any:
            if name not in known:
                raise SweepError(f"`{name}` is no input or output; {suggest(name, values)}")
            return known[name]

        def literal(quantity: Quantity) -> Any:
            if quantity.unit and any(isinstance(value, Symbol) for value in values.values()):
                return Symbol(constant(float(quantity.si)), quantity.unit.dimension)
            return float(quantity.si)

        with np.errstate(all="ignore"):
            return all_hold(condition.comparisons(lookup, literal))

    def __call__(self, *positional: Any, **given: Any) -> Any:
        if positional:
            raise SweepError(f"`{self.name}` takes its inputs by keyword: {listing(self.inputs)}.")
        for name in given:
            if name not in self.inputs:
                raise SweepError(
                    f"`{self.name}` has no input `{name}`; {suggest(name, self.inputs)}"
                )
        absent = [name for name in self.inputs if name not in given and name not in self.defaults]
        usable = self._usable_without(absent)
        if any(isinstance(value, Symbol) for value in given.values()):
            results = self._traced(given | {name: _missing(name) for name in absent})[0]
        else:
            results = self._on_arrays(given | dict.fromkeys(absent, np.nan))
        record = _record(self.name, usable)(*(results[name] for name in usable))
        vars(record).update({name: v for name, v in results.items() if name.startswith("_")})
        return record

    def _usable_without(self, absent: list[str]) -> tuple[str, ...]:
        if not absent:
            return self.outputs
        usable: tuple[str, ...] = ()
        if not any(name.startswith("_") for name in self.inputs):
            present = {n: Symbol(node("input", value=n), None) for n in self.inputs}
            required = {n: v for n, v in present.items() if n not in self.defaults}
            traced = self._traced(required | {name: _missing(name) for name in absent})[0]
            usable = tuple(n for n in self.outputs if not leaves([traced[n].node], "missing"))
        if not usable:
            raise SweepError(f"`{self.name}` needs {listing(absent)}; give each by keyword.")
        return usable

    def _on_arrays(self, given: dict[str, Any]) -> dict[str, Any]:
        numeric = {name: value for name, value in self.defaults.items() if _is_number(value)}
        numeric |= {name: value for name, value in given.items() if not name.startswith("_")}
        arrays = {name: self._array(name, value) for name, value in numeric.items()}
        try:
            shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        except ValueError:
            shapes = ", ".join(f"`{name}` {array.shape}" for name, array in arrays.items())
            raise SweepError(f"`{self.name}`: the shapes {shapes} do not broadcast.") from None

        def filled(name: str, value: Any) -> Any:
            return np.broadcast_to(value, np.broadcast_shapes(shape, np.shape(value))).astype(float)

        results = self._evaluate(self.defaults | given | arrays, filled)[0]
        return {n: value if n.startswith("_") else value[()] for n, value in results.items()}

    def _array(self, name: str, value: Any) -> Any:
        try:
            if not hasattr(value, "magnitude") and np.asarray(value).dtype.kind in "iufb":
                return np.array(value, dtype=np.float64)  # a copy: the function may use `+=`
            shaped = hasattr(value, "magnitude") and np.ndim(value.magnitude) > 1
            values = read_values(value.ravel() if shaped else value)
            dimension = values.unit.dimension if values.unit else None
            self._measured(name, Symbol(constant(0), dimension), "input")
        except ValueError as error:
            raise SweepError(f"`{self.name}`, `{name}`: {error}") from None
        return values.si.reshape(value.shape) if shaped else values.si

    def __repr__(self) -> str:
        return f"<kernel {self.name}({', '.join(self.inputs)})>"


@functools.cache
def _record(name: str, fields: tuple[str, ...]) -> Any:
    """A named tuple that can also carry private values as attributes."""
    title = name if name.isidentifier() else "outputs"
    base = namedtuple("outputs", fields)  # type: ignore[misc]
    return type(title, (base,), {"__reduce__": lambda self: (_rebuild, (name, self._asdict()))})


def _rebuild(name: str, values: dict[str, Any]) -> Any:
    return _record(name, tuple(values))(**values)


def _missing(name: str) -> Symbol:
    return Symbol(node("missing", value=name), None)


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _first_line(error: Exception) -> str:
    return (str(error).strip().splitlines() or [""])[0]


def as_names(given: str | Iterable[str] | None) -> tuple[str, ...]:
    """One text or several, as a tuple."""
    if given is None:
        return ()
    names = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    for name in names:
        if not isinstance(name, str):
            raise SweepError(f'{name!r} is not text; write names and formulas like "area".')
    return names


@overload
def kernel(function: Callable[..., Any], /, **options: Any) -> Kernel: ...
@overload
def kernel(**options: Any) -> Callable[[Callable[..., Any]], Kernel]: ...
def kernel(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """Give a plain function units and validity. Every option may be left out.

    units: the SI unit of inputs and outputs by name, as in `{"area": "m^2"}`.
    outputs: their names; needed when the function returns a plain tuple or one value.
    valid: conditions such as `"2 * thickness <= diameter"`. Where one fails, the design is
        impossible: every output is NaN.
    domain: conditions on one input each. Where one fails, the design is impossible too, but
        only the outputs that use that input are NaN.
    ensures: conditions such as `"area > 0"` that an output meets in every possible design. A
        kernel with the same words in its `domain` then skips that check.
    cautions: a message for each condition under which the user should be warned.
    long_names: labels for plots and files, by name.
    """
    if function is None:
        return lambda decorated: Kernel(decorated, **options)
    return Kernel(function, **options)
