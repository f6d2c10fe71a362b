"""Cutting the loops out of an offset or an envelope, which leaves what a tool really leaves."""

from collections.abc import Callable

import numpy as np
import shapely
from numpy.typing import NDArray

from cad.crossings import self_crossings
from cad.errors import GeometryError
from cad.sampling import Polyline, coordinates, sample
from profiles.curve import Curve, Points, Reals

# A swallowtail has the same shape at every size, so samples close in on it by equal ratios.
_GRADED = 1.3 ** -np.arange(56.0)
# A loop shorter than this, in mm, is below what crossings can be solved to.
_NEGLIGIBLE = 1e-6


def untangle(curve: Curve, stands: Callable[[Points], NDArray[np.bool_]] | None = None) -> Curve:
    """Follow the curve from a stretch that stands, and change strand at each crossing.

    An open curve's start must stand. On a closed one, `stands` can rule out points.
    """
    line = sample(curve)
    speed = curve.at(line.places).speed
    if speed.min() >= 0 and shapely.LineString(coordinates(line.points)).is_simple:
        return curve
    line = _closing_in(curve, line.places, speed < 0)
    backward = np.abs(np.diff(line.points))
    backward[curve.at((line.places[1:] + line.places[:-1]) / 2).speed >= 0] = 0
    early, late = self_crossings(curve, line)
    order = np.argsort(np.concatenate([early, late]))
    cuts, partners = np.concatenate([early, late])[order], np.concatenate([late, early])[order]

    def run(lengths: Reals, starts: Reals, ends: Reals) -> Reals:
        total = np.concatenate([[0], np.cumsum(lengths)])
        between = np.interp(ends, line.places, total) - np.interp(starts, line.places, total)
        return np.where(ends < starts, between + total[-1], between)

    start = 0.0
    if curve.closed and len(cuts):
        ends = np.roll(cuts, -1)
        length = run(np.abs(np.diff(line.points)), cuts, ends)
        length[run(backward, cuts, ends) > _NEGLIGIBLE] = 0
        if stands:
            middles = cuts + (ends - cuts) % len(curve.pieces) / 2
            length[~stands(curve.at(middles).point)] = 0
        if not length.any():
            raise GeometryError("nothing of the flank is left")
        start = cuts[length.argmax()]
    stretches = _walk(curve, start, cuts, partners)
    if run(backward, *np.array(stretches).T).sum() > _NEGLIGIBLE:
        raise GeometryError("the flank folds back on itself")
    return Curve(tuple(p for a, b in stretches for p in curve.between(a, b).pieces), curve.closed)


def _closing_in(curve: Curve, places: Reals, folded: NDArray[np.bool_]) -> Polyline:
    """A polyline that is ever finer toward both ends of each fold."""
    count = len(curve.pieces)
    changes = np.flatnonzero(folded[1:] != folded[:-1])
    low, high = places[changes], places[changes + 1]
    for _ in range(30):
        middle = (low + high) / 2
        same = (curve.at(middle).speed < 0) == folded[changes]
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    cusps = np.append(high, 0.0) if curve.closed and folded[0] != folded[-1] else high
    near = (cusps[:, None] + np.concatenate([_GRADED, -_GRADED]) / 2).ravel()
    near = near % count if curve.closed else np.clip(near, 0, count)
    places = np.unique(np.concatenate([places, near]).round(12))
    points = curve.at(places).point
    if curve.closed:
        points[-1] = points[0]
    # Beside a cusp the samples crowd into rounding, where chords would cross at random.
    distinct = np.append(np.abs(np.diff(points)) > 1e-8, True)
    places, points = places[distinct], points[distinct]
    return Polyline(places, points)


def _walk(curve: Curve, start: float, cuts: Reals, partners: Reals) -> list[tuple[float, float]]:
    stretches: list[tuple[float, float]] = []
    place = start
    for _ in range(len(cuts) + 1):
        following = int(np.searchsorted(cuts, place, side="right"))
        if following == len(cuts) and not (curve.closed and len(cuts)):
            return [*stretches, (place, float(len(curve.pieces)))]
        stretches.append((place, cuts[following % len(cuts)]))
        place = partners[following % len(cuts)]
        if curve.closed and place == start:
            return stretches
    raise GeometryError("the flank doesn't close")
