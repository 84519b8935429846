"""Cuts a member into pieces, each with one section and one linear load."""

from . import slots as s
from .native import Memory, native


@native
def place_nodes(inputs: Memory, count: int, order: Memory, node_of: Memory, table: Memory) -> int:
    """Put a node at each step and each given position, and return the last node's row.

    `node_of` gets the row of each position. Those off the member go to its nearest end.
    """
    segments = int(inputs[s.SEGMENTS])
    first = s.HEADER + segments
    total = 0.0
    for i in range(segments):
        total += inputs[s.HEADER + i]
    near = s.SAME_PLACE * total
    for i in range(count):
        j = i
        while j > 0 and inputs[first + int(order[j - 1])] > inputs[first + i]:
            order[j] = order[j - 1]
            j -= 1
        order[j] = i
    row, taken, start = 0, 0, 0.0
    for segment in range(segments):
        length = inputs[s.HEADER + segment]
        x, end = start, start + length
        while True:
            while taken < count and inputs[first + int(order[taken])] <= x + near:
                node_of[int(order[taken])] = row
                taken += 1
            following = inputs[first + int(order[taken])] if taken < count else end
            last = following >= end - near
            table[row + s.X], table[row + s.SEGMENT] = x, segment
            table[row + s.SUPPORT], table[row + s.HINGE] = s.NO_SUPPORT, 0.0
            # A short segment keeps its own length, of which `end - start` has lost digits.
            table[row + s.LENGTH] = length - (x - start) if last else following - x
            row += s.ROW
            if last:
                break
            x = following
        start = end
    table[row + s.X], table[row + s.SUPPORT], table[row + s.HINGE] = total, s.NO_SUPPORT, 0.0
    for i in range(taken, count):
        node_of[int(order[i])] = row
    return row


@native
def place_supports(inputs: Memory, count: int, node_of: Memory, table: Memory, last: int) -> int:
    """Mark the supports and the hinges, and return a status."""
    supports = int(inputs[s.SUPPORTS])
    kinds = s.HEADER + int(inputs[s.SEGMENTS]) + count
    for i in range(supports):
        row = int(node_of[i])
        if table[row + s.SUPPORT] != s.NO_SUPPORT:
            return s.SHARED_PLACE
        table[row + s.SUPPORT] = inputs[kinds + i]
    for i in range(supports, supports + int(inputs[s.HINGES])):
        row = int(node_of[i])
        if table[row + s.SUPPORT] == s.FIXED:
            return s.HINGE_ON_FIXED
        if 0 < row < last:  # at an end, a hinge has nothing to free
            table[row + s.HINGE] = 1.0
    return s.SOUND


@native
def place_loads(
    inputs: Memory, count: int, node_of: Memory, table: Memory, last: int, actions: int
) -> int:
    """Share the loads among the nodes and the pieces, and return a status."""
    for action in range(4):
        if actions >> action & 1:
            for row in range(0, last + 1, s.ROW):
                cell = row + s.CELLS + action * s.CELL
                for field in range(s.FLEXIBILITY + 1):
                    table[cell + field] = 0.0
    supports = int(inputs[s.SUPPORTS])
    position = supports + int(inputs[s.HINGES])
    at = s.HEADER + int(inputs[s.SEGMENTS]) + count + supports
    for _ in range(int(inputs[s.POINT_LOADS])):
        row, field = int(node_of[position]), int(inputs[at + 1])
        if field == s.COUPLE and table[row + s.HINGE] and inputs[at + 2] != 0:
            return s.COUPLE_ON_HINGE
        table[row + s.CELLS + int(inputs[at]) * s.CELL + field] += inputs[at + 2]
        position += 1
        at += 3
    for _ in range(int(inputs[s.LINE_LOADS])):
        begin, end = int(node_of[position]), int(node_of[position + 1])
        origin, intensity = table[begin + s.X], inputs[at + 1]
        rate = (inputs[at + 2] - intensity) / (table[end + s.X] - origin)
        for row in range(begin, end, s.ROW):
            cell = row + s.CELLS + int(inputs[at]) * s.CELL
            table[cell + s.LOAD_START] += intensity + rate * (table[row + s.X] - origin)
            table[cell + s.LOAD_END] += intensity + rate * (table[row + s.ROW + s.X] - origin)
        position += 2
        at += 3
    return s.SOUND


@native
def is_stable(table: Memory, last: int, cell: int) -> bool:
    """Whether every rigid link between hinges is held at two places: counted, so exact."""
    holds = 0
    for row in range(0, last + 1, s.ROW):
        kind = table[row + s.SUPPORT]
        held = kind > s.SPRING or table[row + cell + s.STIFFNESS] > 0
        if table[row + s.HINGE]:
            if holds == 0:
                return False
            holds = 1 if held or holds >= 2 else 0
        elif held:
            holds += 2 if kind == s.FIXED else 1
    return holds >= 2
