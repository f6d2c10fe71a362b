"""From a file's points to a curve: which are repeats, and whether the ends join."""

import numpy as np

from cad.curves.sampling import signed_area
from cad.points.plane.repeats import near_repeats, overrun
from cad.points.plane.tabulated import Tabulated
from camwright._reading.errors import InputError
from camwright._reading.options import Reading
from camwright._reading.points.plane import PointTable
from camwright._reading.wording import counted
from profiles.curve import Points
from profiles.epsilons import SAME_LENGTH

# In mm: a point that is probed twice comes out no further from itself.
_SAME_POINT = 0.02


def _without_repeats(table: PointTable, reading: Reading) -> tuple[Points, bool]:
    """The points without repeats, and whether the last ones came back to the first."""
    points = table.points[np.append(True, np.diff(table.points) != 0)]
    if table.joints is None and len(points) > 3:
        points = points[np.append(True, ~near_repeats(points, _SAME_POINT))]
    if repeats := len(table.points) - len(points):
        reading.say(f"{counted(repeats, 'point')} the same as the one before, taken once")
    if len(points) < 4:
        return points, False
    gap = abs(points[-1] - points[0])
    is_open = False in (table.closed, reading.closed)
    again = 1 if gap < SAME_LENGTH else 0 if is_open else overrun(points)
    if again > 1:
        reading.say(f"the last {again} points go over the start again, and are left out")
    elif again:
        within = f", within {gap:.2g} mm" if gap > SAME_LENGTH else ""
        reading.say(f"the last point repeats the first{within}")
    return points[: len(points) - again], again > 0


def shape_of(table: PointTable, reading: Reading) -> Tabulated:
    """The points, each taken once, as an open or a closed curve."""
    points, returns = _without_repeats(table, reading)
    steps, closed = np.abs(np.diff(points)), returns or table.closed
    if len(points) < 3:
        raise InputError(f"a circle needs three different points, and it has {len(points)}")
    gap = abs(points[-1] - points[0])
    if reading.closed is not None:
        closed = reading.closed
    elif closed is None:
        usual = max(steps.max(), min(1.6 * steps[[0, -1]].max(), steps.sum() / 5))
        is_near = len(points) > 3 and gap <= 1.05 * usual
        closed = bool(is_near and abs(signed_area(points)) > gap**2 / 2)
        see = f" (see {'--open' if closed else '--closed'})" if reading.flags else ""
        reading.say(f"the ends are {gap:.4g} mm apart{see}")
    reading.say(f"{len(points)} points of {'a closed' if closed else 'an open'} profile")
    return Tabulated(points, closed, table.resolution, table.polar, table.joints, table.chorded)
