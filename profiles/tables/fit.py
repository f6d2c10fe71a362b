"""A table of lifts as a measurement: its dwells, a spline for each move, and the doubts."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from profiles.curve import Reals
from profiles.epsilons import ANGLE_EPS
from profiles.smoothing.noise import Noise, bends_of, noise_along, roughness
from profiles.smoothing.smoothest import Conditions, SplineFit, interpolating_spline, smoothest
from profiles.tables.between_rows import insert_rows, overshooting_steps, straight_steps
from profiles.tables.dwells import Dwell, Foot, dwells_in

# Up to this many rows were typed: they state a motion, and don't measure one.
MOST_TYPED = 16
# Noise that moves the acceleration by less than this share is left in.
_HARMLESS = 0.02
# An overshoot is left alone below this share of the stroke: for typed rows, and measured ones.
_TYPED_OVERSHOOT, _OVERSHOOT = 0.02, 1e-4
_MOST_ROUNDS = 4

Ends = tuple[Conditions, Conditions]


class Doubt(NamedTuple):
    size: float
    place: float


class Stretch(NamedTuple):
    """A dwell, whose `spline` is None, or a move. No feature of it is narrower than `grain`.

    It is `restrained` if rows were added, to keep the spline from overshooting the given ones.
    """

    start: float
    end: float
    level: float
    spline: Any = None
    grain: float = math.inf
    lift_doubt: Doubt = Doubt(0.0, 0.0)
    acceleration_doubt: Doubt = Doubt(0.0, 0.0)
    restrained: bool = False

    @property
    def spans(self) -> int:
        """For a move's `Segment`. Knots may crowd in one place, and the spans must be as fine."""
        return int(np.clip((self.end - self.start) / self.grain, 16, 4 * len(self.spline.c) + 16))


@dataclass(frozen=True, eq=False)
class LiftRows:
    """Rows in rising order of `x`, whose lifts are rounded to `resolution`.

    `smoothing` is their standard deviation, if it is known. Otherwise it is found from the rows,
    and taken as `least_scatter` or more. `ramps` were added to the rows: each is the place where it
    leaves a dwell smoothly, and the place where it meets the lobe.
    """

    x: Reals
    y: Reals
    resolution: float
    smoothing: float | None = None
    least_scatter: float = 0.0
    ramps: tuple[tuple[float, float], ...] = ()

    @property
    def typed(self) -> bool:
        return len(self.x) <= MOST_TYPED and not self.smoothing

    @property
    def exact(self) -> bool:
        """Whether the motion must pass through every row as it is."""
        return self.typed or self.smoothing == 0

    @cached_property
    def noise(self) -> Noise:
        if self.smoothing is not None:
            return Noise(scatter=self.smoothing)
        if self.typed:
            return Noise()
        seen = noise_along(self.x, bends_of(self.x, self.y), self.resolution)
        least = self.least_scatter
        return seen._replace(scatter=least) if seen.sigma < least else seen

    @cached_property
    def smoothed(self) -> bool:
        """Whether the motion may leave the rows, whose noise would spoil its acceleration."""
        if self.smoothing is not None or self.typed:
            return bool(self.smoothing)
        return self.noise_share > _HARMLESS

    @cached_property
    def noise_share(self) -> float:
        """The share of the greatest bend by which noise moves the bends from row to row."""
        steps, bends = np.diff(self.x), bends_of(self.x, self.y)
        moved = math.sqrt(6) * self.noise.sigma / (steps[1:] * steps[:-1])
        return float(moved[bends != 0].max() / np.abs(bends).max()) if bends.any() else 0.0

    @cached_property
    def end_values(self) -> tuple[float, float]:
        """The first and the last lift. Among scattered rows they are the spline's."""
        if not self.noise.scatter:
            return float(self.y[0]), float(self.y[-1])
        stretches = self._stretches(self.x, self.y, ((), ()))
        first, last = (
            float(s.level if s.spline is None else s.spline(x))
            for s, x in ((stretches[0], self.x[0]), (stretches[-1], self.x[-1]))
        )
        return first, last

    def between(self, ends: Ends) -> list[Stretch]:
        """The motion from the first row to the last. `ends` give the values there, at least."""
        return self._stretches(self.x, self.y, ends)

    def periodic(self) -> list[Stretch]:
        """The motion over one period, which may start anywhere. The last row is the first again."""
        x, y, period = self.x, self.y.copy(), self.x[-1] - self.x[0]
        if self.noise.scatter:
            y[[0, -1]] = y[[0, -1]].mean()
        else:
            y[np.logical_and.accumulate(y[::-1] == y[-1])[::-1]] = y[0]
        places, lifts = three_periods(x, y)
        found = self._dwells(places, lifts, (-period, 0, period))
        if any(d.end.place - d.start.place >= period for d in found):
            return [Stretch(x[0], x[-1], found[0].level)]
        dwells = [d for d in found if -ANGLE_EPS <= d.start.place - x[0] < period - ANGLE_EPS]
        if not dwells:
            return [self._move(x, y, None)]
        again = dwells[0].start._replace(place=dwells[0].start.place + period)
        return self._dwells_and_moves(places, lifts, [*dwells, dwells[0]._replace(start=again)])

    def _dwells(self, x: Reals, y: Reals, shifts: tuple[float, ...]) -> list[Dwell]:
        """The dwells. Beside an added ramp, repeated at these shifts, their end is known."""
        ramps = [(rest + shift, lobe + shift) for rest, lobe in self.ramps for shift in shifts]

        def known(foot: Foot, direction: int) -> Foot:
            near = (
                rest for rest, lobe in ramps if abs(foot.place - rest) < direction * (lobe - rest)
            )
            return next(map(Foot, near), foot)

        found = dwells_in(x, y, self.noise, self.typed)
        dwells = [Dwell(known(d.start, -1), known(d.end, 1), d.level) for d in found]
        return [dwell for dwell in dwells if dwell.end.place > dwell.start.place]

    def _stretches(self, x: Reals, y: Reals, ends: Ends) -> list[Stretch]:
        dwells = self._dwells(x, y, (0,))
        if not dwells:
            return [self._move(x, y, ends)]
        before, after = [], []
        if dwells[0].start.place > x[0]:
            before = [self._move_between(x, y, None, dwells[0], ends)]
        else:
            dwells[0] = dwells[0]._replace(level=dict(ends[0]).get(0, dwells[0].level))
        if dwells[-1].end.place >= x[-1]:
            dwells[-1] = dwells[-1]._replace(level=dict(ends[1]).get(0, dwells[-1].level))
        else:
            after = [self._move_between(x, y, dwells[-1], None, ends)]
        return [*before, *self._dwells_and_moves(x, y, dwells), _dwell_stretch(dwells[-1]), *after]

    def _dwells_and_moves(self, x: Reals, y: Reals, dwells: list[Dwell]) -> list[Stretch]:
        """Each dwell but the last, and the move that follows it."""
        stretches = []
        for dwell, following in itertools.pairwise(dwells):
            stretches += [
                _dwell_stretch(dwell),
                self._move_between(x, y, dwell, following, ((), ())),
            ]
        return stretches

    def _move_between(
        self, x: Reals, y: Reals, before: Dwell | None, after: Dwell | None, ends: Ends
    ) -> Stretch:
        """The move between two dwells, or between a dwell and an end of the table."""
        start, first, leaving = x[0], y[0], ends[0]
        end, last, arriving = x[-1], y[-1], ends[1]
        if before:
            start, first, leaving = before.end.place, before.level, _at_rest(before.end, before)
        if after:
            end, last, arriving = after.start.place, after.level, _at_rest(after.start, after)
        inside = np.flatnonzero((x > start + ANGLE_EPS) & (x < end - ANGLE_EPS))
        # A row right beside a foot would fix the acceleration there by the foot's own error.
        clearance = np.minimum(x[inside] - start, end - x[inside])
        steps = np.diff(x)
        inside = inside[clearance > 0.3 * np.minimum(steps[inside - 1], steps[inside])]
        rows = np.array([start, *x[inside], end]), np.array([first, *y[inside], last])
        return self._move(*rows, (leaving, arriving))

    def _move(self, x: Reals, y: Reals, ends: Ends | None) -> Stretch:
        from scipy.interpolate import PchipInterpolator

        if ends:
            y = np.array([dict(ends[0]).get(0, y[0]), *y[1:-1], dict(ends[1]).get(0, y[-1])])
        if len(x) > 3 and not self.typed:
            x, y = insert_rows(
                x, y, straight_steps(x, y, self.noise), partial(np.interp, xp=x, fp=y)
            )
        given, fit = x, self._spline(x, y, ends)
        rough = self._acceleration_doubt(fit, x)
        share = _TYPED_OVERSHOOT if self.typed else _OVERSHOOT
        slack = self.noise.band + share * np.ptp(self.y)
        for _ in range(_MOST_ROUNDS if len(x) > 2 else 0):
            overshoots = overshooting_steps(fit.spline, x, y, self.noise, slack)
            if self.typed and ends:
                # An end that is in motion may have to pass the rows before it can turn back.
                overshoots[x[1:] <= given[1]] &= not _moving(ends[0])
                overshoots[x[:-1] >= given[-2]] &= not _moving(ends[1])
            if not overshoots.any():
                break
            x, y = insert_rows(x, y, overshoots, PchipInterpolator(x, y))
            fit = self._spline(x, y, ends)
        grain = float(np.diff(np.unique(fit.spline.t)).min())
        # Rows that restrain an overshoot may add to the doubt, but its cause is among the user's.
        rough = rough._replace(size=max(rough.size, self._acceleration_doubt(fit, x).size))
        doubt = _lift_doubt(fit, given, ends)
        return Stretch(x[0], x[-1], y[0], fit.spline, grain, doubt, rough, len(x) > len(given))

    def _spline(self, x: Reals, y: Reals, ends: Ends | None) -> SplineFit:
        if self.smoothed and len(x) > 3:
            return smoothest(x, y, self.noise.sigma, ends)
        return interpolating_spline(x, y, ends)

    def _acceleration_doubt(self, fit: SplineFit, x: Reals) -> Doubt:
        """What the noise may hide, and how much rougher the motion is than its rows can show."""
        hidden = 1.5 * self.noise.sigma / np.maximum(fit.widths, np.gradient(x) / 2) ** 2
        # Past its ends the acceleration is taken to stay as it is, so that they are judged too.
        beyond = np.pad(x, 2, mode="reflect", reflect_type="odd")
        rough = roughness(beyond, np.pad(fit.spline(x, 2), 2, mode="edge"))[2:-2]
        sizes = np.hypot(hidden, rough)
        return Doubt(float(sizes.max()), float(x[sizes.argmax()]))


def three_periods(x: Reals, y: Reals) -> tuple[Reals, Reals]:
    """Periodic rows, with a copy before and a copy after them."""
    period = x[-1] - x[0]
    return np.concatenate([x[:-1] - period, x[:-1], x + period]), np.append(np.tile(y[:-1], 2), y)


def _dwell_stretch(dwell: Dwell) -> Stretch:
    return Stretch(dwell.start.place, dwell.end.place, dwell.level)


def _moving(end: Conditions) -> bool:
    return any(order and abs(value) > 1e-12 for order, value in end)


def _at_rest(foot: Foot, dwell: Dwell) -> Conditions:
    return [(0, dwell.level), (1, 0.0), (2, 0.0)][: foot.order]


def _lift_doubt(fit: SplineFit, x: Reals, ends: Ends | None) -> Doubt:
    """How far the spline lies, between its rows, from a cubic one that agrees with it at them."""
    from scipy.interpolate import CubicSpline

    values = fit.spline(x)
    if ends is None:
        values[-1] = values[0]
    slopes = "periodic" if ends is None else tuple((1, fit.spline(at, 1)) for at in x[[0, -1]])
    between = (x[:-1, None] + np.diff(x)[:, None] * [0.25, 0.5, 0.75]).ravel()
    gaps = np.abs(fit.spline(between) - CubicSpline(x, values, bc_type=slopes)(between))
    return Doubt(float(gaps.max()), float(between[gaps.argmax()]))
