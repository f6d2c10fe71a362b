"""The error of the follower's motion that a flank's measured errors cause."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cad.curves.distance import project
from cad.parts.shapes import Part
from cad.points.deviation import Deviations
from camwright._framework.pitch_table import PitchTable
from profiles.curve import Points, Reals
from profiles.epsilons import SAME_LENGTH

_MAX_POINTS = 20_000


class MotionError(NamedTuple):
    """A follower's error along the drive. `drive` and `name` are the columns' names."""

    flank: str
    drive: str
    name: str
    drives: Reals
    errors: Reals


def motion_errors(
    pitch_tables: Sequence[PitchTable], part: Part, found: Deviations
) -> Iterator[MotionError]:
    for flank in part.flanks:
        for pitch_table in pitch_tables:
            distances = {side.name: side.distance for side in pitch_table.sides}
            distance = (distances or {pitch_table.response.flank: 0.0}).get(flank.name)
            if distance is None:
                continue
            thinned = slice(None, None, -(-len(found.errors) // _MAX_POINTS))
            feet, errors = found.feet[thinned], found.errors[thinned]
            centres = project(pitch_table.pitch, feet + abs(distance) * found.outward[thinned])
            on_flank = project(flank.curve, feet)
            touched = np.abs(on_flank.distances) < SAME_LENGTH
            touched &= np.abs(centres.distances) < 10 * SAME_LENGTH
            order = np.flatnonzero(touched)[np.argsort(centres.places[touched], kind="stable")]
            if not len(order):
                continue
            effective = errors[order]
            if distance or pitch_table.response.flat:
                curvature = flank.curve.at(on_flank.places[order]).curvature
                follower = 1 / abs(distance) if distance else 0
                effective = _bridge_dents(feet[order], effective, curvature + follower)
            t = pitch_table.pitch.parameters(centres.places[order])
            moved = (
                -np.sign(distance or pitch_table.inward) * effective * pitch_table.response.gain(t)
            )
            known, name = np.isfinite(moved), f"motion_error_{pitch_table.response.unit}"
            if known.any():
                drives = pitch_table.drive.shown(t)[known]
                yield MotionError(flank.name, pitch_table.drive.name, name, drives, moved[known])


def _bridge_dents(feet: Points, errors: Reals, curvature: Reals) -> Reals:
    """A follower rests on the highest point under it. `curvature` is the sum for both bodies."""
    effective, span = errors.copy(), np.ptp(errors)
    for shift in range(1, len(errors) // 2):
        drops = [curvature * np.abs(np.roll(feet, s) - feet) ** 2 / 2 for s in (shift, -shift)]
        if min(drop.min() for drop in drops) > span or shift > 2000:
            break
        for drop, signed_shift in zip(drops, (shift, -shift), strict=True):
            effective = np.maximum(effective, np.roll(errors, signed_shift) - np.abs(drop))
    return effective
