"""Writes the loop nest for a tape and a layout.

    for each box:
        for each block of lanes:                 gather the lanes' inputs into rows
            for each value of outer axis 1:      the steps that need no further axis
                ...
                    for each vector of the block:    what is left, then the sink

A lane value that is needed deeper than where it is computed waits in a row of scratch memory.
Vectors are explicit, so no operation can drop the rest of the loop to scalar code.
"""

import functools
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from ._calls import call_words, emit_call
from ._instructions import BIT, BITS, FLOAT, FLOATS, INT, INTS, Instructions
from ._layout import WIDTH, Layout
from ._ops import OPS
from ._sinks import SINKS
from ._tape import Step, Tape, mask_of

_CACHED_WORDS = 3072  # rows should stay in the first-level cache


class Plan:
    """Where each step is computed and kept.

    A box is a record of integers: the offset of its results, then a start, an extent and a
    stride for each axis of the grid. The table holds the addresses of the inputs, the opaque
    functions and the result arrays, in that order.
    """

    def __init__(self, tape: Tape, layout: Layout, mode: str, rank: int) -> None:
        self.layout, self.mode, self.record_words = layout, mode, 1 + 3 * rank
        self.lane_mask = mask_of(layout.lanes)
        self.steps: list[Step] = []
        moved: list[int] = []
        for step in tape.steps:
            moved.append(self._add(step._replace(args=tuple(moved[arg] for arg in step.args))))
        self.roots = [moved[root] for root in tape.roots]
        self.depths = [layout.depth(step.mask) for step in self.steps]
        self.levels: dict[tuple[int, bool], list[int]] = defaultdict(list)
        for index, depth in enumerate(self.depths):
            self.levels[depth, self.in_lanes(index)].append(index)
        self.rows = {key: row for row, key in enumerate(dict.fromkeys(self._kept()))}
        words = _CACHED_WORDS * (8 if mode == "store" else 1)  # stores gain more from long runs
        self.block = max(128, min(words // 4, words // len(self.rows)) // WIDTH * WIDTH)
        self.row_words = self.block + WIDTH  # the padding keeps rows off the same cache sets
        calls = [index for index, step in enumerate(self.steps) if step.op == "call"]
        self.call_slots = {index: len(tape.inputs) + i for i, index in enumerate(calls)}
        self.first_result = len(tape.inputs) + len(calls)
        self.spare = len(self.rows) * self.row_words
        self.scratch_words = self.spare + max([WIDTH, *(call_words(self.steps[i]) for i in calls)])

    def _add(self, step: Step) -> int:
        """Append a step; a conjunction is chained from its outermost terms, so that they hoist."""
        if step.op != "all" or not step.args:
            self.steps.append(step)
            return len(self.steps) - 1
        first, *rest = sorted(
            step.args, key=lambda arg: (self.layout.depth(self.steps[arg].mask), self.in_lanes(arg))
        )
        for term in rest:
            mask = self.steps[first].mask | self.steps[term].mask
            first = self._add(Step("logical_and", (first, term), None, mask))
        return first

    def in_lanes(self, index: int) -> bool:
        return bool(self.steps[index].mask & self.lane_mask)

    def _kept(self) -> Iterator[object]:
        yield "offsets"
        for index, step in enumerate(self.steps):
            if step.op == "input" and self.in_lanes(index):
                yield index
            deeper = (arg for arg in step.args if self.depths[arg] < self.depths[index])
            yield from filter(self.in_lanes, deeper)
        deepest = len(self.layout.outer)
        yield from (r for r in self.roots if self.in_lanes(r) and self.depths[r] < deepest)
        if self.layout.for_all:
            yield from (("worst", position) for position in range(len(self.roots)))


class Nest:
    """Emits the code of a plan, and holds the values that are in scope at the current point."""

    def __init__(self, plan: Plan, code: Instructions, table: Any, scratch: Any) -> None:
        self.plan, self.layout, self.code, self.builder = plan, plan.layout, code, code.builder
        self._table, self._scratch = code.at(table), code.at(scratch)
        self.spare = code.at(self._scratch, plan.spare)
        self.failed = code.variable(INT(0))
        self._scalars: dict[int, Any] = {}
        self._indices: dict[int, Any] = {}
        self._sink = SINKS[plan.mode](self)

    def emit(self, boxes: Any, count: Any) -> Any:
        """Returns 0, or the table slot, plus one, of an opaque function that raised."""
        code, builder = self.code, self.builder
        self._scalar_steps(0)
        with code.loop(0, count) as number:
            record = code.at(boxes, builder.mul(number, INT(self.plan.record_words)))
            self.offset = code.load(INT, record)
            axes = (*self.layout.lanes, *self.layout.outer)
            self._starts, self._extents, self._strides = (
                {axis: code.load(INT, code.at(record, 3 * axis + field)) for axis in axes}
                for field in (1, 2, 3)
            )
            extents = (self._extents[axis] for axis in self.layout.lanes)
            lanes = functools.reduce(builder.mul, extents, INT(1))
            with code.loop(0, lanes, self.plan.block) as self.first_lane:
                left = builder.sub(lanes, self.first_lane)
                self.lane_count = code.extreme("<", left, INT(self.plan.block))
                self._gather()
                self._level(0)
        return code.get(self.failed)

    def address(self, slot: int) -> Any:
        return self.code.load(INT, self.code.at(self._table, slot))

    def row(self, key: object, lane: Any) -> Any:
        return self.code.at(self._scratch, self.plan.rows[key] * self.plan.row_words, lane)

    def position(self, axes: tuple[int, ...], base: Any) -> Any:
        """`base`, plus the strided offset of the current values of these outer axes."""
        for axis in axes:
            base = self.builder.add(
                base, self.builder.mul(self._indices[axis], self._strides[axis])
            )
        return base

    def _gather(self) -> None:
        """Fill the rows of the lane inputs and offsets; the last lane pads out the last vector."""
        code, builder, plan = self.code, self.builder, self.plan
        inputs = [i for i in plan.levels[0, True] if plan.steps[i].op == "input"]
        inner = INT(1)
        for axis in reversed(self.layout.lanes):
            columns = {
                i: code.at(self.address(plan.steps[i].value), self._starts[axis])
                for i in inputs
                if plan.steps[i].mask >> axis & 1
            }
            last = axis == self.layout.lanes[-1]
            for lane, index in self._odometer(axis, None if last else inner):
                for key, column in columns.items():
                    code.store(code.load(FLOAT, code.at(column, index)), self.row(key, lane))
                if self._sink.needs_offsets:
                    place = self.row("offsets", lane)
                    offset = builder.mul(index, self._strides[axis])
                    code.store(
                        offset if last else builder.add(offset, code.load(INT, place)), place
                    )
            inner = builder.mul(inner, self._extents[axis])
        if not self.layout.lanes:
            code.store(INT(0), self.row("offsets", 0))
        final = builder.sub(self.lane_count, INT(1))
        for padded in ["offsets", *inputs]:
            padding = code.splat(code.load(INT, self.row(padded, final)))
            code.store(padding, self.row(padded, self.lane_count))

    def _odometer(self, axis: int, inner: Any) -> Iterator[tuple[Any, Any]]:
        """Loop over the block, giving an axis's index, which moves on every `inner` lanes."""
        code, builder, extent = self.code, self.builder, self._extents[axis]
        if len(self.layout.lanes) == 1:
            with code.loop(0, self.lane_count) as lane:
                yield lane, builder.add(self.first_lane, lane)
            return
        # Runs of lanes, in which the index either counts up or stands still.
        period = extent if inner is None else inner
        phase = builder.urem(self.first_lane, period)
        index = code.variable(builder.urem(builder.udiv(self.first_lane, period), extent))
        runs = builder.udiv(builder.add(builder.add(self.lane_count, phase), period), period)
        with code.loop(0, runs) as run:
            begin = builder.sub(builder.mul(run, period), phase)
            end = code.extreme("<", builder.add(begin, period), self.lane_count)
            still = code.get(index)
            with code.loop(code.extreme(">", begin, INT(0)), end) as lane:
                yield lane, builder.sub(lane, begin) if inner is None else still
            after = builder.add(still, INT(1))
            code.set(index, builder.select(code.compare("==", after, extent), INT(0), after))

    def _level(self, depth: int) -> None:
        code, layout = self.code, self.layout
        deepest = len(layout.outer)
        if depth:
            self._scalar_steps(depth)
        if depth == layout.per:
            self._sink.begin()
        takes_worst = layout.for_all and depth == deepest - layout.for_all
        if takes_worst:
            self._clear_worst()
        if depth == deepest:
            self._vector_steps(depth, self._keep_worst if layout.for_all else self._sink.take)
        else:
            if any(self.plan.steps[i].op != "input" for i in self.plan.levels[depth, True]):
                self._vector_steps(depth, None)
            axis = layout.outer[depth]
            with code.loop(0, self._extents[axis]) as self._indices[axis]:
                self._level(depth + 1)
        if takes_worst:
            with code.loop(0, self.lane_count, WIDTH) as lane:
                self._sink.take(lane, [code.load(*worst) for worst in self._worst(lane)])
        if depth == layout.per:
            self._sink.end()

    def _worst(self, lane: Any) -> list[tuple[Any, Any]]:
        """The type and place of each root's largest value, or conjunction, over `for_all`."""
        return [
            (BITS if self.plan.steps[root].boolean else FLOATS, self.row(("worst", i), lane))
            for i, root in enumerate(self.plan.roots)
        ]

    def _clear_worst(self) -> None:
        with self.code.loop(0, self.lane_count, WIDTH) as lane:
            for kind, place in self._worst(lane):
                self.code.store(kind([True if kind == BITS else float("-inf")] * WIDTH), place)

    def _keep_worst(self, lane: Any, roots: list[Any]) -> None:
        for (kind, place), value in zip(self._worst(lane), roots, strict=True):
            old = self.code.load(kind, place)
            merge = self.builder.and_ if kind == BITS else functools.partial(self.code.extreme, ">")
            self.code.store(merge(old, value), place)

    def _scalar_steps(self, depth: int) -> None:
        for index in self.plan.levels[depth, False]:
            step = self.plan.steps[index]
            if step.op == "input":
                column = self.code.at(self.address(step.value))
                if step.mask:
                    axis = step.mask.bit_length() - 1
                    column = self.code.at(column, self._starts[axis], self._indices[axis])
                self._scalars[index] = self.code.load(FLOAT, column)
            else:
                operands = [self._scalars[arg] for arg in step.args]
                self._scalars[index] = self._operation(index, operands, None)

    def _vector_steps(self, depth: int, take: Callable[[Any, list[Any]], None] | None) -> None:
        code, plan = self.code, self.plan
        with code.loop(0, self.lane_count, WIDTH) as lane:
            vectors: dict[int, Any] = {}

            def value(index: int) -> Any:
                if not plan.in_lanes(index):
                    return self._scalars[index]
                if index not in vectors:
                    kind = BITS if plan.steps[index].boolean else FLOATS
                    vectors[index] = code.load(kind, self.row(index, lane))
                return vectors[index]

            for index in plan.levels[depth, True]:
                step = plan.steps[index]
                if step.op != "input":
                    vectors[index] = self._operation(index, [value(a) for a in step.args], lane)
                    if index in plan.rows:
                        code.store(vectors[index], self.row(index, lane))
            if take:
                take(lane, [code.splat(value(root)) for root in plan.roots])

    def _operation(self, index: int, operands: list[Any], lane: Any) -> Any:
        step = self.plan.steps[index]
        match step.op:
            case "constant":
                return FLOAT(step.value)
            case "all":
                return BIT(True)
            case "result":
                return operands[0][step.value]
            case "call":
                return emit_call(self, step.value, self.plan.call_slots[index], operands, lane)
        if lane is not None:
            operands = [self.code.splat(operand) for operand in operands]
        return OPS[step.op].emit(self.code, *operands)

    def live(self, lane: Any) -> Any:
        """Which lanes of this vector are designs, and not padding."""
        left = self.code.splat(self.builder.sub(self.lane_count, lane))
        return self.code.compare("<", INTS(list(range(WIDTH))), left)
