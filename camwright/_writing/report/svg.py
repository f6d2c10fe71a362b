"""What drawings and charts share: paths, thinning and labels that don't collide."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cad.messages import worded
from camwright._framework.blocks import Mark
from profiles.curve import Points, Reals
from profiles.epsilons import RATIO_EPS

# The size of a label's letter, in pixels, as the style sheet sets it.
_LETTER = complex(6.6, 13)
# The labels of stations keep this far from any other.
_APART = complex(10, 9)


def path(points: Points, closed: bool = False) -> str:
    """Path data for points in pixels. NaN breaks the line."""
    good = np.isfinite(points)
    if len(points) and good.all():
        template = "M%g,%g" + " %g,%g" * (len(points) - 1)
    else:
        template = "".join(np.where(np.append(False, good[:-1]), " %g,%g", "M%g,%g")[good].tolist())
    data = template % tuple(points[good].astype(complex).view(float).round(1).tolist())
    return data + "Z" if closed else data


def extremes(values: Reals, most: int) -> NDArray[np.intp]:
    """About `most` indices that keep the ends, and the highest and lowest value of each stretch."""
    if len(values) <= most:
        return np.arange(len(values))
    width = -(-2 * len(values) // most)
    rows = np.pad(values, (0, -len(values) % width), "edge").reshape(-1, width)
    low = np.where(np.isnan(rows), np.inf, rows).argmin(axis=1)
    high = np.where(np.isnan(rows), -np.inf, rows).argmax(axis=1)
    kept = np.stack([low, high]) + width * np.arange(len(rows))
    return np.unique(np.append(kept, [0, len(values)]).clip(0, len(values) - 1))


def digits(values: Reals) -> list[float | None]:
    """Values for a script, short and valid as JSON."""
    good = np.isfinite(values)
    largest = np.abs(values[good]).max(initial=0) or 1.0
    short = values.astype(float).round(max(6 - math.ceil(math.log10(max(largest, 1e-30))), 0))
    return list((short if good.all() else np.where(good, short, np.array(None))).tolist())


class Label(NamedTuple):
    """A mark in pixels. Its text is centred on `at`, or left out if that is None."""

    point: complex
    at: complex | None
    leader: complex
    text: str
    role: str


@dataclass
class Labeller:
    """Finds each label the first free spot inside a view, clear of the points of `curves`."""

    low: complex
    high: complex
    curves: Points = field(default_factory=lambda: np.array([], complex))
    _taken: list[tuple[complex, complex]] = field(default_factory=list)

    def place(self, marks: Sequence[Mark], points: Iterable[complex]) -> list[Label]:
        """Stations come last, so every other label has priority."""
        pairs = sorted(zip(marks, points, strict=True), key=lambda pair: pair[0].role == "station")
        return [self._label(mark, complex(point)) for mark, point in pairs]

    def _label(self, mark: Mark, point: complex) -> Label:
        text = worded(mark.text)
        half = complex(_LETTER.real * len(text) / 2 + 2, _LETTER.imag / 2 + 1)
        if mark.at is not None:
            foot = mark.at + 1j * math.copysign(half.imag, (point - mark.at).imag)
            return Label(point, mark.at, foot, text, mark.role)
        outward = mark.outward.conjugate() / abs(mark.outward)
        if mark.role == "station":
            tries = [(True, 4.0, 0.0)]
        else:
            # A caller sets a longer leader by the length of `outward`.
            reach = max(30.0, abs(mark.outward))
            turns = (0, 0.25, -0.25, 0.6, -0.6, 1.2, -1.2, 2, -2, 3.14)
            # A label on a curve is better than none.
            tries = list(product((True, False), (reach + d for d in (0, 18, 40, 70)), turns))
        for clear, distance, turn in tries if text else ():
            direction = outward * cmath.rect(1, turn)
            end, x, y = point + distance * direction, abs(direction.real), abs(direction.imag)
            edge, apart = min(half.real / (x + RATIO_EPS), half.imag / (y + RATIO_EPS)), 0j
            if mark.role == "station":
                # The whole text stays beyond the curve's tangent.
                edge, apart = half.real * x + half.imag * y, _APART
            centre = end + edge * direction
            if self._is_free(centre, half, apart) and not (
                clear and self._covers_curve(centre, half)
            ):
                self._taken.append((centre, half))
                return Label(point, centre, end, text, mark.role)
        return Label(point, None, point, text, mark.role)

    def _covers_curve(self, centre: complex, half: complex) -> bool:
        away = self.curves - centre
        return bool(((np.abs(away.real) < half.real) & (np.abs(away.imag) < half.imag)).any())

    def _is_free(self, centre: complex, half: complex, apart: complex) -> bool:
        margins = (centre - half - self.low, self.high - centre - half)
        return all(m.real >= 0 and m.imag >= 0 for m in margins) and not any(
            abs((centre - other).real) < (half + size + apart).real
            and abs((centre - other).imag) < (half + size + apart).imag
            for other, size in self._taken
        )
