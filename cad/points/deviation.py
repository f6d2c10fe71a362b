"""How far measured points lie from a plate, and the shift and turn that fit them best."""

import cmath
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cad.curves.distance import project
from cad.curves.sampling import coordinates, distances_along, sample
from profiles.curve import Curve, Points, Reals
from profiles.epsilons import SAME_LENGTH

# The most points in the final fit, and in the search for its start.
_FITTED, _SEARCHED = 3000, 300
_ROUNDS = 40


class Deviations(NamedTuple):
    """For each point: its error, positive for too much metal, and the nearest point of the part.

    `outward` is the normal there, out of the metal, and `contours` the index of its contour.
    """

    errors: Reals
    feet: Points
    outward: Points
    contours: NDArray[np.intp]
    places: Reals


class Alignment(NamedTuple):
    """The turn about their origin, and the shift after it, that fit measured points to a part."""

    turn: float = 0.0
    shift: complex = 0j

    def applied(self, points: Points) -> Points:
        return points * cmath.exp(1j * self.turn) + self.shift


def deviations(contours: list[Curve], points: Points, probe_radius: float) -> Deviations:
    from scipy.spatial import KDTree

    # A point is projected only onto the contours that a coarse search finds near it.
    samples = [_even_points(contour) for contour in contours]
    rough = [KDTree(coordinates(dots)).query(coordinates(points))[0] for dots in samples]
    reach = np.min(rough, axis=0) + max(np.abs(np.diff(dots)).max() for dots in samples)
    zeros = np.zeros(len(points))
    found = Deviations(zeros + np.inf, points.copy(), points.copy(), zeros.astype(np.intp), zeros)
    for index, contour in enumerate(contours):
        if not len(near := np.flatnonzero(rough[index] <= reach)):
            continue
        places, feet, distances = project(contour, points[near])
        errors, outward = -distances - probe_radius, -contour.at(places).normal
        better = np.abs(errors) < np.abs(found.errors[near])
        own = Deviations(errors, feet, outward, np.full(len(near), index), places)
        for column, values in zip(found, own, strict=True):
            column[near[better]] = values[better]
    return found


def _even_points(contour: Curve, count: int = 2000) -> Points:
    points = sample(contour).points
    along = distances_along(points)
    return np.interp(np.linspace(0, along[-1], count), along, points)


def best_alignment(contours: list[Curve], points: Points, probe_radius: float) -> Alignment:
    """The best of a few starts. Among fits that are about as good, the one that turns least."""
    some = points[:: math.ceil(len(points) / _FITTED)]
    few = points[:: math.ceil(len(points) / _SEARCHED)]
    starts = _starts(contours, few, probe_radius)
    fits = [_refine_alignment(contours, few, probe_radius, start) for start in starts]
    least = min(spread for _, spread in fits)
    good = [fit for fit, spread in fits if spread <= 1.3 * least + 1e-5]
    start = min(good, key=lambda fit: abs(math.remainder(fit.turn, math.tau)))
    turn, shift = _refine_alignment(contours, some, probe_radius, start)[0]
    return Alignment(math.remainder(turn, math.tau), shift)


def _starts(contours: list[Curve], points: Points, probe_radius: float) -> list[Alignment]:
    """First guesses: no change, and the best turns about the origin or with centroids matched."""
    from scipy.spatial import KDTree

    tree = KDTree(coordinates(np.concatenate([_even_points(contour) for contour in contours])))
    turns = np.radians(np.arange(0, 360, 4))
    turned = points * np.exp(1j * turns)[:, None]
    middles = [_even_points(contour).mean() - turned.mean(axis=1) for contour in contours[:3]]
    starts = [Alignment()]
    for shifts in (np.zeros(len(turns)), *middles):
        gaps = tree.query(coordinates(turned + shifts[:, None]))[0]
        misfit = np.abs(gaps - probe_radius).mean(axis=1)
        dips = np.flatnonzero((misfit <= np.roll(misfit, 1)) & (misfit <= np.roll(misfit, -1)))
        best = dips[np.argsort(misfit[dips])[:2]]
        starts += [Alignment(turns[i], complex(shifts[i])) for i in best]
    return starts


def _refine_alignment(
    contours: list[Curve], points: Points, probe_radius: float, fit: Alignment
) -> tuple[Alignment, float]:
    """Gauss-Newton with Cauchy weights, so that a worn place doesn't pull the fit after it."""
    for _ in range(_ROUNDS):
        moved = fit.applied(points)
        errors, _, outward, *_ = deviations(contours, moved, probe_radius)
        arms = moved - fit.shift
        size = float(np.abs(arms).max()) or 1.0
        slopes = np.stack([outward.real, outward.imag, (1j * arms / outward).real / size], axis=1)
        weights = 1 / np.hypot(1, errors / (3 * np.quantile(np.abs(errors), 0.75) + SAME_LENGTH))
        x, y, turn = np.linalg.lstsq(slopes * weights[:, None], -errors * weights, rcond=1e-4)[0]
        fit = Alignment(fit.turn + turn / size, fit.shift + complex(x, y))
        if math.hypot(x, y, turn) < SAME_LENGTH:
            break
    return fit, float(np.abs(errors).mean())
