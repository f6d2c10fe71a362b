"""A motion programme: steps that follow each other, each with its law."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from profiles.epsilons import RATIO_EPS
from profiles.motions.motion import Motion

# Sums of spans or lifts that miss by less than this, in mm or degrees, miss by rounding alone.
CLOSURE = 1e-8
# The speed and the acceleration at one end of a step. None leaves it to the neighbour.
End = tuple[float | None, float | None]
FREE: End = (None, None)
# A step's motion from a drive of 0 and a position of 0, given its first and its last end.
Shape = Callable[[End, End], Motion]
# The weight of a jump in acceleration, times a span, against one in speed, which is an impact.
_ACCELERATION_WEIGHT = 1e-3


@dataclass(frozen=True, eq=False)
class ProgrammeStep:
    """One step of a programme. `first` and `last` are the ends that it states itself.

    Steps are built in their `solve_order`, and the later ones take their ends from the earlier:
    0 for a fixed law, 1 for a measured one, and 2 for one that is made to fit.
    """

    span: float
    lift: float
    shape: Shape
    solve_order: int = 0
    first: End = FREE
    last: End = FREE


class PositionedStep(NamedTuple):
    """A step's motion in its place, the level that it counts from, and the ends that it met."""

    motion: Motion
    level: float
    first: End
    last: End


def programme(
    steps: Sequence[ProgrammeStep], periodic: bool, start: float = 0.0, level_runs: bool = True
) -> list[PositionedStep]:
    """Each step's motion, in its place. An open programme is at rest before and after.

    Without `level_runs` before and after it, a measured step keeps its own speed at those ends.
    """
    starts = list(accumulate((step.span for step in steps), initial=start))
    levels = list(accumulate((step.lift for step in steps), initial=0.0))
    positioned: dict[int, PositionedStep] = {}

    def end(index: int, side: int) -> End:
        """Side 0 is the step's start, and side 1 its end."""
        other = neighbour(index, side, len(steps), periodic)
        if other is None:
            joined: End = (0.0, 0.0) if level_runs or steps[index].solve_order > 1 else FREE
        elif other in positioned:
            state = positioned[other].motion.segments[side - 1].ends
            joined = (float(state.speed[1 - side]), float(state.acceleration[1 - side]))
        else:
            joined = steps[other].first if side else steps[other].last
        stated = steps[index].last if side else steps[index].first
        speed, acceleration = (b if a is None else a for a, b in zip(stated, joined, strict=True))
        return speed, acceleration

    for index in sorted(range(len(steps)), key=lambda i: steps[i].solve_order):
        step = steps[index]
        first, last = (end(index, 0), end(index, 1)) if step.solve_order else (FREE, FREE)
        motion = step.shape(first, last).mapped(starts[index], 1, levels[index], 1)
        positioned[index] = PositionedStep(motion, levels[index], first, last)
    return [positioned[index] for index in range(len(steps))]


def neighbour(index: int, side: int, count: int, periodic: bool) -> int | None:
    """The step before (side 0) or after (side 1), or None past the end of an open programme."""
    beside = index + 2 * side - 1
    return beside % count if periodic or 0 <= beside < count else None


class Directions(NamedTuple):
    """Which direction each step takes, and the weighted sum of the jumps at the joints."""

    jumps: float
    choices: list[int]


def best_directions(
    ends: Sequence[Sequence[tuple[End, End]]], span: float, periodic: bool
) -> Directions:
    """The direction of each step that gives the least jumps. Ties go to the first.

    `ends` has each step's first and last end, for each direction that it may take.
    `span` is a typical step's, which weighs a jump in acceleration against one in speed.
    """

    def jump(before: End, after: End) -> float:
        pairs = zip(before, after, strict=True)
        speed, acceleration = (0.0 if a is None or b is None else abs(a - b) for a, b in pairs)
        return speed + _ACCELERATION_WEIGHT * span * acceleration

    def extend(path: Directions, before: End, after: End, *choice: int) -> Directions:
        return Directions(path.jumps + jump(before, after), [*path.choices, *choice])

    def best_path(entry: End, leaving: End, firsts: Sequence[int]) -> Directions:
        best = [Directions(jump(entry, ends[0][choice][0]), [choice]) for choice in firsts]
        for before, own in pairwise(ends):
            best = [
                least_jumps([extend(p, before[p.choices[-1]][1], first, choice) for p in best])
                for choice, (first, _) in enumerate(own)
            ]
        return least_jumps([extend(p, ends[-1][p.choices[-1]][1], leaving) for p in best])

    if not periodic:
        return best_path((0.0, 0.0), (0.0, 0.0), range(len(ends[0])))
    return least_jumps(
        [best_path(FREE, first, [choice]) for choice, (first, _) in enumerate(ends[0])]
    )


def least_jumps(options: Sequence[Directions]) -> Directions:
    """The smoothest option, and among those that differ by rounding alone the first in order."""
    lowest = min(option.jumps for option in options)
    tied = (option for option in options if option.jumps <= lowest * (1 + RATIO_EPS) + 1e-12)
    return min(tied, key=lambda option: option.choices)
