"""What drawings and charts share: paths, thinning and labels that don't collide."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cad.messages import worded
from camwright._framework.blocks import Mark
from profiles.curve import Points, Reals

# The size of a label's letter, in pixels, as the style sheet sets it.
_LETTER = complex(6.6, 13)
# The labels of stations keep this far from any other.
_APART = complex(10, 9)


def path(points: Points, closed: bool = False) -> str:
    """Path data for points in pixels. NaN lifts the pen."""
    good = np.isfinite(points)
    if len(points) and good.all():
        pens = "M%g,%g" + " %g,%g" * (len(points) - 1)
    else:
        pens = "".join(np.where(np.append(False, good[:-1]), " %g,%g", "M%g,%g")[good].tolist())
    return pens % tuple(points[good].astype(complex).view(float).round(1).tolist()) + "Z" * closed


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

    def placed(self, marks: Sequence[Mark], points: Iterable[complex]) -> list[Label]:
        """Stations come last, and give way to everything else."""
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
            tries = [(4.0, 0.0, True)]
        else:
            # A caller sets a longer leader by the length of `outward`.
            reach = max(30.0, abs(mark.outward))
            turns = (0, 0.25, -0.25, 0.6, -0.6, 1.2, -1.2, 2, -2, 3.14)
            # Better on a curve than left out.
            tries = [
                (reach + d, t, c) for c in (True, False) for d in (0, 18, 40, 70) for t in turns
            ]
        for distance, turn, clear in tries if text else ():
            way = outward * cmath.rect(1, turn)
            end = point + distance * way
            edge = min(half.real / (abs(way.real) + 1e-9), half.imag / (abs(way.imag) + 1e-9))
            if mark.role == "station":
                # The whole text stays beyond the curve's tangent.
                edge = half.real * abs(way.real) + half.imag * abs(way.imag)
            centre, apart = end + edge * way, _APART * (mark.role == "station")
            if self._free(centre, half, apart) and not (clear and self._crossed(centre, half)):
                self._taken.append((centre, half))
                return Label(point, centre, end, text, mark.role)
        return Label(point, None, point, text, mark.role)

    def _crossed(self, centre: complex, half: complex) -> bool:
        away = self.curves - centre
        return bool(((np.abs(away.real) < half.real) & (np.abs(away.imag) < half.imag)).any())

    def _free(self, centre: complex, half: complex, apart: complex) -> bool:
        margins = (centre - half - self.low, self.high - centre - half)
        return all(m.real >= 0 and m.imag >= 0 for m in margins) and not any(
            abs((centre - other).real) < (half + size + apart).real
            and abs((centre - other).imag) < (half + size + apart).imag
            for other, size in self._taken
        )
