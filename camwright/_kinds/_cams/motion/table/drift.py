"""A gauge that drifts, so that a lobe or a turn doesn't end at the lift at which it started."""

from dataclasses import replace

import numpy as np

from cad.messages import Quantity
from camwright._kinds._cams.motion.table.law import LiftTable, remark
from profiles.curve import Reals
from profiles.tables.dwells import Dwell, dwells_in
from profiles.tables.fit import LiftRows
from profiles.tables.ramps import first_row_deviation

# A miss is taken as drift up to this share of the stroke, and up to this many mm or degrees.
MOST_SHARE, MOST_DRIFT = 0.03, 0.5
# A drift below the usual tolerance of the arcs needs no warning.
_HARMLESS = 0.001
# No gauge drifts quite evenly, so its rows are taken to scatter by this share of the drift.
_UNEVEN = 0.005


def drift_limit(table: LiftTable) -> float:
    return min(MOST_SHARE * table.stroke, MOST_DRIFT)


def outlying_end_row(table: LiftTable) -> tuple[int, float] | None:
    """The first or last row, if it alone keeps the table from returning, and its miss."""
    x, y = table.rows.x, table.rows.y
    for row, direction in ((-1, -1), (0, 1)):
        miss = first_row_deviation(x[::direction], y[::direction], table.rows.noise.band)
        if miss and abs(table.lift + direction * miss) < abs(miss) / 2:
            return row, miss
    return None


def without_drift(table: LiftTable, miss: float) -> LiftTable:
    """The table with its end lowered by `miss`, and the other rows in proportion.

    It is left as it is unless drift is a likely cause of that miss.
    """
    rows = table.rows
    # A stated `smoothing` may be far more than the rows show, and one row can't take all of that.
    unsmoothed = replace(table, rows=replace(rows, smoothing=None)) if rows.smoothing else table
    if rows.exact or not unsmoothed.lift_slack < abs(miss) <= drift_limit(table):
        return table
    if table.cut_feet or outlying_end_row(unsmoothed):
        return table
    size, side = Quantity(abs(miss), table.unit, ".2g"), "high" if miss > 0 else "low"
    text = "the rows end {} too {}, which is taken as drift and spread over them"
    drift = remark(text, size, side, doubtful=abs(miss) > _HARMLESS)
    scatter = max(_UNEVEN * abs(miss), rows.least_scatter)
    drifts = _drifts(rows, miss)
    corrected = replace(rows, y=rows.y - drifts, least_scatter=scatter)
    lifts = tuple(table.outlier_lifts - np.interp([x for x, _ in table.outliers], rows.x, drifts))
    return table.with_remark(drift, rows=corrected, lift=table.lift - miss, outlier_lifts=lifts)


def _drifts(rows: LiftRows, miss: float) -> Reals:
    """The drift at each row. It grows evenly, unless a long dwell is level.

    Then every dwell stays level, and the moves between them take it up.
    """
    from scipy.interpolate import PchipInterpolator

    x = rows.x
    even = miss * (x - x[0]) / np.ptp(x)
    dwells = dwells_in(x, rows.y, rows.noise, typed=False)
    if not any(_stays_level(rows, dwell, even) for dwell in dwells):
        return even
    known = {float(x[0]): 0.0, float(x[-1]): miss}
    for start, end, level in dwells:
        own = level - rows.end_values[0]
        # A dwell on the base circle shows the drift so far. Any other can't.
        if abs(own) > 1.5 * abs(miss):
            own = float(np.interp((start.place + end.place) / 2, x, even))
        known |= {start.place: known.get(start.place, own), end.place: known.get(end.place, own)}
    places, drifts = np.array(sorted(known.items())).T
    return PchipInterpolator(places, drifts)(x)


def _stays_level(rows: LiftRows, dwell: Dwell, even: Reals) -> bool:
    """Whether a dwell is clearly level as it is, and so would be tilted by an even correction."""
    inside = (rows.x >= dwell.start.place) & (rows.x <= dwell.end.place)
    if inside.sum() < 2:
        return False
    y, drifts = rows.y[inside], even[inside]
    # Rounding makes level treads of a slope, but none that are over a digit high.
    least = rows.noise.scatter or 1.5 * rows.noise.band
    return bool(np.ptp(drifts) > least and np.var(y) < np.var(y - drifts))
