"""A motion programme: steps that follow each other, each with its law."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from profiles.curve import Reals
from profiles.jet import Jet, compose
from profiles.laws import LAWS
from profiles.motion import Motion, Segment

# The speed and the acceleration at one end of a step. None leaves it to the neighbour.
End = tuple[float | None, float | None]
_FREE: End = (None, None)


@dataclass(frozen=True, eq=False)
class Step:
    """`points` are a table's rows of drive and lift, from (0, 0) to (span, lift)."""

    law: str
    span: float
    lift: float = 0.0
    first: End = _FREE
    last: End = _FREE
    points: Reals | None = None


def programme(steps: Sequence[Step], periodic: bool) -> list[Motion]:
    """Each step's motion, in its place. An open programme is at rest before and after.

    Fixed laws are laid first, then tables and then polynomials, each taking its ends from what
    is already there.
    """
    starts = np.append(0, np.cumsum([step.span for step in steps])).tolist()
    levels = np.append(0, np.cumsum([step.lift for step in steps])).tolist()
    laid: dict[int, Motion] = {}

    def end(index: int, side: int) -> End:
        """Side 0 is the step's start, and side 1 its end."""
        beside = index + 2 * side - 1
        other = beside % len(steps)
        if not periodic and beside != other:
            taken: End = (0.0, 0.0)
        elif other in laid:
            state = laid[other].segments[side - 1].ends
            taken = (float(state.speed[1 - side]), float(state.acceleration[1 - side]))
        else:
            taken = steps[other].first if side else steps[other].last
        speed, acceleration = steps[index].last if side else steps[index].first
        return taken[0] if speed is None else speed, taken[
            1
        ] if acceleration is None else acceleration

    rank = {"table": 1, "polynomial": 2}
    for index in sorted(range(len(steps)), key=lambda i: rank.get(steps[i].law, 0)):
        step = steps[index]
        if step.law in LAWS:
            own = LAWS[step.law].mapped(0, step.span, 0, step.lift)
        elif step.points is not None:
            whole_turn = periodic and len(steps) == 1
            own = _spline(step.points, end(index, 0), end(index, 1), whole_turn)
        elif step.law == "polynomial":
            first, last = ([value or 0.0 for value in end(index, side)] for side in (0, 1))
            ends = np.array([0, *first]), np.array([step.lift, *last])
            own = Motion((Segment.joining(0, step.span, *ends),))
        else:
            own = Motion((Segment.dwell(0, step.span, 0.0),))
        laid[index] = own.mapped(starts[index], 1, levels[index], 1)
    return [laid[index] for index in range(len(steps))]


def _spline(points: Reals, first: End, last: End, whole_turn: bool) -> Motion:
    """A quintic spline: its jerk is continuous, so the cam's curvature has no kinks."""
    from scipy.interpolate import make_interp_spline

    def conditions(end: End) -> list[tuple[int, float]]:
        given = [(order, value) for order, value in enumerate(end, 1) if value is not None]
        return [*given, (3, 0.0), (4, 0.0)][:2]

    free = whole_turn and first == last == _FREE
    ends = "periodic" if free else (conditions(first), conditions(last))
    spline = make_interp_spline(points[:, 0], points[:, 1], 5, bc_type=ends)

    def position(x: Jet) -> Jet:
        return compose([spline(x.value, order) for order in range(len(x.terms))], x)

    # Rows may crowd in one place, and the spans must be as fine as they are there.
    spans = int(np.clip(points[-1, 0] / np.diff(points[:, 0]).min(), 16, 4 * len(points) + 16))
    return Motion((Segment(0.0, float(points[-1, 0]), position, spans),))
