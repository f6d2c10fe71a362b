"""What a flank's measured errors do to its follower."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cad.curves.distance import project
from cad.parts.shapes import Part
from cad.points.deviation import Deviations
from camwright._framework.pitch_table import PitchTable
from profiles.curve import Points, Reals

_MOST_POINTS = 20_000


class MotionError(NamedTuple):
    """A follower's error along the drive.

    `drive` and `name` are the names, with their units, of `drives` and `errors`.
    """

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
            some = slice(None, None, -(-len(found.errors) // _MOST_POINTS))
            feet, errors = found.feet[some], found.errors[some]
            centres = project(pitch_table.pitch, feet + abs(distance) * found.outward[some])
            on_flank = project(flank.curve, feet)
            touched = (np.abs(on_flank.distances) < 1e-6) & (np.abs(centres.distances) < 1e-5)
            order = np.flatnonzero(touched)[np.argsort(centres.places[touched], kind="stable")]
            if not len(order):
                continue
            if distance or pitch_table.response.flat:
                curvature = flank.curve.at(on_flank.places[order]).curvature
                felt = _bridged(
                    feet[order], errors[order], curvature + (1 / abs(distance) if distance else 0)
                )
            else:
                felt = errors[order]
            t = pitch_table.pitch.parameters(centres.places[order])
            moved = -np.sign(distance or pitch_table.inward) * felt * pitch_table.response.gain(t)
            known, name = np.isfinite(moved), f"motion_error_{pitch_table.response.unit}"
            if known.any():
                drives = pitch_table.drive.shown(t)[known]
                yield MotionError(flank.name, pitch_table.drive.name, name, drives, moved[known])


def _bridged(feet: Points, errors: Reals, curvature: Reals) -> Reals:
    """A follower rests on the highest point under it. `curvature` is the two bodies' added."""
    felt, span = errors.copy(), np.ptp(errors)
    for shift in range(1, len(errors) // 2):
        drops = [curvature * np.abs(np.roll(feet, s) - feet) ** 2 / 2 for s in (shift, -shift)]
        if min(drop.min() for drop in drops) > span or shift > 2000:
            break
        for drop, way in zip(drops, (shift, -shift), strict=True):
            felt = np.maximum(felt, np.roll(errors, way) - np.abs(drop))
    return felt
