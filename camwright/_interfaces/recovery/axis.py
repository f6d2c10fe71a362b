"""Where the axis of a measured outline would have to be, for named laws to fit it.

A bore is seldom found to better than some microns, and that error goes into every row.
"""

from dataclasses import replace

import numpy as np

from camwright._interfaces.recovery.measurement import Measurement
from camwright._interfaces.recovery.search import Found, Progress, search
from profiles.recovery.fit import covariance_of
from profiles.recovery.moves import TABLE

# In mm: the noise under which an axis that is off is hidden, so that the laws can be found.
_ROUGH = 0.015
# With more than this share of the rows taken as worn, the shift may be among that.
_SPOILT = 0.15
# A shift is worth a trial if it lowers χ² by this much.
_TELLING = 30.0


def likely_centre(measured: Measurement, found: Found, progress: Progress) -> complex | None:
    """The axis in the user's coordinates, if the rows ask for another."""
    if measured.profile is None or measured.normals is None:
        return None
    sigma = found.rows.sigma
    if TABLE in found.moves.forms or found.left_out.mean() > _SPOILT:
        rough = measured.rows._replace(sigma=np.maximum(sigma, _ROUGH * measured.gains))
        found = search(replace(measured, rows=rough), progress)
        if TABLE in found.moves.forms:
            return None
    rows, moves = found.rows._replace(sigma=sigma).without(found.left_out), found.moves
    ways = measured.gains * np.array([measured.normals.real, measured.normals.imag]) / rows.sigma
    slopes = moves.with_slopes(rows.x)[1].T / rows.sigma
    # Other angles and lifts can stand in for part of a shift. Only the rest tells of it.
    telling = ways - ways @ slopes.T @ covariance_of(moves, rows) @ slopes
    shift = np.linalg.lstsq(telling.T, rows.misses(moves))[0]
    if np.sum((shift @ telling) ** 2) < _TELLING:
        return None
    outline = measured.profile.outline
    return complex(np.round(outline.centre + complex(*shift) * np.exp(-1j * outline.turn), 4))
