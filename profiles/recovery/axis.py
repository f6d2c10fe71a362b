"""Where the axis of a measured outline would have to be, for named laws to fit it.

A bore is seldom found to better than some microns, and that error goes into every row.
"""

from dataclasses import replace

import numpy as np

from profiles.curve import Points
from profiles.recovery.fit import covariance_of
from profiles.recovery.measurement import Measurement
from profiles.recovery.search import Progress, SearchResult, search

# In mm. The noise to assume at first, so that laws fit even if the axis is off.
_ROUGH_NOISE = 0.015
# With more than this share of the rows taken as worn, the shift may be hidden in the wear.
_MAX_WORN = 0.15
# A shift is worth a trial if it lowers χ² by this much.
_MIN_GAIN = 30.0


def axis_shift(
    measured: Measurement, normals: Points, found: SearchResult, progress: Progress
) -> complex | None:
    """How far the axis is off, if the rows show that. `normals` point outward at each row."""
    sigma = found.rows.sigma
    if found.moves.tables or found.left_out.mean() > _MAX_WORN:
        rough = measured.rows._replace(sigma=np.maximum(sigma, _ROUGH_NOISE * measured.gains))
        found = search(replace(measured, rows=rough), progress)
        if found.moves.tables:
            return None
    rows, moves = found.rows._replace(sigma=sigma).without(found.left_out), found.moves
    effects = measured.gains * np.array([normals.real, normals.imag]) / rows.sigma
    jacobian = moves.with_jacobian(rows.x)[1].T / rows.sigma
    # Other angles and lifts can absorb part of a shift. Only the rest is evidence of it.
    evidence = effects - effects @ jacobian.T @ covariance_of(moves, rows) @ jacobian
    shift = np.linalg.lstsq(evidence.T, rows.residuals(moves))[0]
    return None if np.sum((shift @ evidence) ** 2) < _MIN_GAIN else complex(*shift)
