"""The measured rows that a design holds, in its own units, for `recover`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from camwright._kinds._cams.motion.steps import Programme
from camwright._reading.errors import bad_key
from profiles.curve import Points, Reals
from profiles.recovery.fit import Rows
from profiles.recovery.measurement import Measurement
from profiles.recovery.rounding import BaseCircle

if TYPE_CHECKING:
    from camwright._kinds._cams.copying.outline import Outline

# In mm. No old cam, and no drawing of one, is taken to follow its law more closely than this.
MIN_NOISE = 0.0005


@dataclass(frozen=True, eq=False)
class CamMeasurement(Measurement):
    """An `outline` also tells the `base` radius. If it was probed, its rows have outward `normals`.

    `correct_normals` takes a fitted motion, and returns better rows if wear has tilted the normals.
    """

    outline: "Outline | None" = None
    base: BaseCircle | None = None
    normals: Points | None = None
    correct_normals: Callable[[Callable[[Reals], Reals]], "CamMeasurement | None"] | None = None


def lifts_of(programme: Programme, x: Reals) -> Reals:
    drives = np.radians(x % 360) if programme.motion.periodic else x
    return programme.motion.at(drives).position / programme.lift_scale


def table_measurement(programme: Programme, gain: float) -> CamMeasurement:
    """The rows of the tables. Other steps are sampled at the same spacing and noise."""
    tables, periodic = programme.tables, programme.motion.periodic
    if not tables:
        fault = "has no measurement to recover a design from"
        raise bad_key("motion", f'{fault}; give a step with law = "table" or law = "profile"')
    sigmas = [max(placed.table.rows.noise.sigma, MIN_NOISE * gain) for placed in tables]
    parts = []
    for placed, sigma in zip(tables, sigmas, strict=True):
        part = np.array([placed.drives, placed.positions, np.full(len(placed.drives), sigma)])
        # The last row of a whole turn repeats the first.
        parts.append(part[:, :-1] if placed.table.whole else part)
        # The motion leaves single outliers out, but they were measured, and the report shows them.
        x, y = placed.outlier_rows
        parts.append(np.array([x, y, np.full(len(x), sigma)]))
    spacing = max(min(np.median(np.diff(placed.table.rows.x)) for placed in tables), 0.05)
    for law, step in zip(programme.laws, programme.steps, strict=True):
        if law != "table":
            start, end = np.degrees([step.start, step.end]) if periodic else (step.start, step.end)
            x = np.linspace(start, end, min(math.ceil((end - start) / spacing), 2000) + 2)[1:-1]
            parts.append(np.array([x, lifts_of(programme, x), np.full(len(x), min(sigmas))]))
    x, y, sigma = np.concatenate(parts, axis=1)
    x = x % 360 if periodic else x
    rows = Rows(x, y, sigma).select(np.argsort(x, kind="stable"))
    resolution = max(
        placed.table.rows.resolution * (not placed.table.rows.noise.scatter) for placed in tables
    )
    period, smoothed = 360.0 if periodic else None, partial(lifts_of, programme)
    last = period or float(programme.motion.end)
    return CamMeasurement(rows, np.full(len(x), gain), smoothed, last, period, resolution)
