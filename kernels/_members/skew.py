"""When a member of angles can be solved in the vertical plane alone.

An angle curves sideways as well under a vertical moment. The supports let it, without any lateral
moment, if the member is determinate; or if its lateral curvature is everywhere one multiple of the
vertical one, so that the sideways shape meets rigid supports just as the vertical one does.
"""

from typing import TYPE_CHECKING

from sweep import SweepError

from .properties import HELD_SIDEWAYS
from .solver import slots as s

if TYPE_CHECKING:
    from .structure import Structure


def check_skew(structure: "Structure") -> None:
    skews = [segment.skew() for segment in structure.segments]
    if not any(skews):
        return
    member = structure.member
    coupled = "an angle's skew axes couple the two planes, which a member does not model"
    if s.LATERAL in structure.actions:
        raise SweepError(f"under lateral loads {coupled}; {HELD_SIDEWAYS}")
    if structure._restraints - len(structure.hinges) > 2:
        message = (
            f"in an indeterminate member with springs, shear strain or unlike sections, {coupled}; "
            + HELD_SIDEWAYS
        )
        elastic = any(support.kind == "spring" for support in member._supports)
        if elastic or member._theory != "euler" or not all(skews):
            raise SweepError(message)
        first, *others = (skew[1] / skew[0] for skew in skews if skew)
        for ratio in others:
            structure._fault(abs(ratio - first) > 1e-9 * abs(first), message)
    structure.problem.caution(
        1, "the member's angle also moves sideways; its deflections are the vertical ones alone."
    )
