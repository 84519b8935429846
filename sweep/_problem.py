"""A model bound to a grid: one graph, from which every result is derived."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ._constraint import Constraint
from ._dimension import PURE, mix_up
from ._errors import SweepError, listing, nearest, suggest
from ._fit import fitted
from ._formula import CONSTANTS, Formula
from ._graph import Node, all_of, leaves, node
from ._grid import Grid, Parameter
from ._kernel import as_names
from ._loop import Columns, Loop
from ._lower import is_extreme
from ._model import Model
from ._symbol import Symbol, as_number, as_truth, bare_number
from ._units import Quantity, parse_unit
from ._values import Floats

_read_formula = functools.lru_cache(maxsize=256)(Formula)


def _input(name: str, *sizes: float) -> Node:
    at = node("input", value=name)
    return node("verbatim", at) if any(map(is_extreme, sizes)) else at


class Problem:
    """Holds a symbol for every parameter and output, and the numbers that the inputs stand for."""

    def __init__(self, model: Model, grid: Grid) -> None:
        if not isinstance(model, Model):
            raise SweepError(f"{model!r} is not a model; wrap kernels in `sweep.Model(...)`.")
        if not isinstance(grid, Grid):
            raise SweepError(f"{grid!r} is not a grid; give parameters to `sweep.Grid(...)`.")
        model, grid = fitted(model, grid)
        self.model, self.grid = model, grid
        self.values: dict[str, Any] = {}
        self.columns = Columns(grid.shape, {})
        self.conditions: list[Node] = []
        """What a possible design meets."""
        self.cautions: list[tuple[Node, str]] = []
        self.used: set[str] = {name for part in model._parts for name in part.inputs}
        self._units = {k: v for part in model._parts for k, v in part.units.items()}
        self._long_names = {k: v for part in model._parts for k, v in part.long_names.items()}
        for name in (*grid.dims, *grid._parameters):
            if name in model._providers:
                raise SweepError(
                    f"`{name}` is given as a parameter and is also computed by "
                    f"`{model._providers[name].name}`; keep one of the two."
                )
        for name, parameter in grid._parameters.items():
            self.columns.inputs[name] = (parameter.axis, parameter.values.si)
            self.values[name] = self._parameter(parameter)
        self._refuse_misspelt_parameters()
        for part in model._parts:
            self.values.update(part._trace(self))

    def _parameter(self, parameter: Parameter) -> Symbol:
        name, values = parameter.name, parameter.values
        at = _input(name, *values.sizes)
        declared = parse_unit(self._units[name]) if name in self._units else None
        unit = values.unit or declared
        bare = values.mixes_bare_numbers or (values.unit is None and values.sizes[1] > 0)
        if self.grid._needs_units and bare and unit and (unit.text != "1" or values.unit):
            example = f"{values.typed.flat[-1]:g} {unit.text}"
            raise SweepError(f'`{name}` has a number without a unit; write it like "{example}".')
        if unit is None:
            return Symbol(at, PURE if self.grid._needs_units and bare else None)
        if declared and declared.dimension != unit.dimension:
            raise SweepError(
                f"`{name}` is given in {unit.text} ({values.typed.flat[0]:g} {unit.text}), but it "
                f"must be {declared.dimension}; give it in a unit like {declared.text}."
                + mix_up(unit.dimension, declared.dimension)
            )
        angle = "rad" if unit.text in ("rad", "deg", "degree", "°") else None
        symbol = Symbol(at, unit.dimension, angle)
        symbol.rate = unit.rate
        return symbol

    def _refuse_misspelt_parameters(self) -> None:
        """Otherwise the input that was meant would silently take its default."""
        open_inputs = [name for name in self.model.inputs if name not in self.values]
        for name in self.unused():
            if meant := nearest(name, open_inputs, cutoff=0.82):
                raise SweepError(f"nothing uses the parameter `{name}`; did you mean `{meant}`?")

    def unused(self) -> list[str]:
        """The parameters, other than tables' columns, that nothing has asked for so far."""
        given = self.grid._given
        return [name for name in self.grid._parameters if name in given and name not in self.used]

    def require(self, *conditions: Any) -> None:
        """Call designs impossible where a condition fails, unless it lacks an input."""
        nodes = (as_truth(condition).node for condition in conditions)
        self.conditions += [at for at in nodes if not leaves([at], "missing")]

    def caution(self, condition: Any, message: str) -> None:
        """Tell the user about results for which the condition holds."""
        at = as_truth(as_number(condition) > 0).node
        if not leaves([at], "missing"):
            self.cautions.append((at, message))

    def lookup(self, name: str) -> Any:
        name = name if name in self.values else self.grid._spelling(name)
        self.used.add(name)
        if name in self.values and not name.startswith("_"):
            return self.values[name]
        if name in CONSTANTS:
            return Symbol(as_number(CONSTANTS[name]).node, PURE, bare=not self.grid._needs_units)
        for part in self.model._parts:
            if isinstance(part.defaults.get(name), int | float):
                return as_number(part.defaults[name])
        known = [n for n in (*self.grid._parameters, *self.model.outputs) if n != name]
        if name in self.grid.dims:
            raise SweepError(f"`{name}` is a table's label, not a number; use one of its columns.")
        raise SweepError(f"`{name}` is not a parameter or an output; {suggest(name, known)}")

    def literal(self, quantity: Quantity) -> Symbol:
        """A formula's number. It is an input, so that changing it compiles nothing."""
        name, value = f"#{len(self.columns.inputs)}", float(quantity.si)
        self.columns.inputs[name] = (None, np.array(value))
        at = _input(name, value)
        if quantity.unit:
            return Symbol(at, quantity.unit.dimension)
        if self.grid._needs_units:
            return Symbol(at, PURE if value else None)
        return bare_number(at, value)

    def _parsed(self, formula: Formula | str) -> Formula:
        parsed = formula if isinstance(formula, Formula) else _read_formula(*as_names([formula]))
        parsed.refuse_ambiguous_units({*self.grid._parameters, *self.model.outputs})
        return parsed

    def expression(self, formula: Formula | str) -> Symbol:
        """The value of a name or a formula. It may still lack inputs; see `complete`."""
        if isinstance(formula, str) and (formula in self.values or formula.isidentifier()):
            return as_number(self.lookup(formula))
        return as_number(self._parsed(formula).evaluate(self.lookup, self.literal))

    def complete(self, text: str) -> Symbol:
        """The value of a name or a formula, all of whose inputs must be given."""
        symbol = self.expression(text)
        self._refuse_missing(text, symbol.node)
        return symbol

    def _refuse_missing(self, text: str, at: Node) -> None:
        if missing := leaves([at], "missing"):
            raise SweepError(
                f"`{text}` needs {listing(missing)}; add what is missing as parameters."
            )

    def constraints(self, subject_to: str | Iterable[str]) -> list[Constraint]:
        found = []
        for text in as_names(subject_to):
            links = self._parsed(text).comparisons(self.lookup, self.literal)
            found.append(Constraint.of(text, links))
            self._refuse_missing(text, found[-1].holds)
        return found

    def feasible(self, constraints: Iterable[Constraint] = ()) -> Node:
        """Whether a design is possible and meets the constraints."""
        return all_of([*self.conditions, *(constraint.holds for constraint in constraints)])

    def outputs(self, names: str | Iterable[str] | None = None) -> dict[str, Symbol]:
        """The named outputs; by default, every one whose inputs are given."""
        if names is not None:
            return {name: self.complete(name) for name in as_names(names)}
        every = {name: self.values[name] for name in self.model.outputs}
        if not leaves([symbol.node for symbol in every.values()], "missing"):
            return every
        given = {name: s for name, s in every.items() if not leaves([s.node], "missing")}
        if not given:
            self.complete(next(iter(every)))
        return given

    def attrs(self, name: str, symbol: Symbol | None = None) -> dict[str, str]:
        """The unit and the label of a parameter as typed, or of an output in SI."""
        symbol = self.values[name] if symbol is None else symbol
        parameter = self.grid._parameters.get(name)
        if parameter and parameter.values.unit:
            unit = parameter.values.unit.text
        else:
            unit = self._units.get(name) or symbol.unit or (symbol.dimension or PURE).unit
            unit = "rad/s" if unit == "1/s" and symbol.rate == "angular" else unit
        return {"units": unit, "long_name": self._long_names.get(name, name.replace("_", " "))}

    def evaluate(self, roots: Sequence[Node], points: Mapping[str, Floats], count: int) -> Floats:
        """Evaluate `count` designs of any values: one row for each root.

        `points` gives, in SI, every swept parameter and any constant that is to change.
        """
        inputs = dict(self.columns.inputs) | {name: (0, v) for name, v in points.items()}
        results = np.empty((len(roots), count))
        if count and roots:
            columns = Columns((count,), inputs)
            loop = Loop(columns.tape(roots, like=self.columns), columns, "store", axes=(0,))
            loop.store([range(count)], list(results))
        return results

    def points(self, indices: Mapping[int, Any]) -> dict[str, Floats]:
        """The swept parameters, in SI, of the designs at these positions along each axis."""
        return {
            name: parameter.values.si[indices[parameter.axis]]
            for name, parameter in self.grid._parameters.items()
            if parameter.axis is not None and parameter.axis in indices
        }
