"""From two columns to points in the plane: X and Y, or radius and angle."""

import math
from typing import NamedTuple

import numpy as np

from camwright._reading.cells import units
from camwright._reading.cells.units import is_full_turn, unit_of_angles
from camwright._reading.columns.places import roles_at
from camwright._reading.columns.table import Column
from camwright._reading.errors import InputError
from camwright._reading.options import Reading
from camwright._reading.points.turns import radii_repeat, rows_of_one_turn
from profiles.curve import Points, Reals
from profiles.epsilons import ANGLE_EPS, LENGTH_EPS, SAME_ANGLE


class PointTable(NamedTuple):
    """A file's points in mm. `closed` is None if the file doesn't say.

    `resolution` is the step of their rounding, measured across the curve.
    """

    points: Points
    resolution: float
    closed: bool | None = None
    polar: bool = False
    joints: Points | None = None
    chorded: Points | None = None


def length_scale(own: str, reading: Reading) -> float:
    unit = (reading.length_unit or own or "mm").lower()
    size = units.length_size(unit, reading)
    reason = "" if own or reading.length_unit else ", as no unit is given"
    reading.say(f"lengths in {unit}{reason}")
    return size


def _angle_scale(angle: Column, radius: Column, reading: Reading) -> float:
    """In radians."""
    unit = reading.angle_unit or angle.unit or unit_of_angles(angle.values, angle.label, reading)
    size = units.angle_size(unit, reading)
    if not reading.angle_unit:
        units.check_stated_angles(angle.values, unit, angle.label, reading)
        is_small = size == 1 and np.ptp(angle.values) < 180
        if is_small and radii_repeat(angle.values, radius.values, math.tau):
            why = f"the radii repeat after 2π, so {angle.label} may be in radians"
            raise reading.ask(why, *units.EITHER_ANGLE)
    reading.say(f"angles in {'degrees' if size == 1 else 'radians'}")
    return math.radians(size)


def _roles(first: Column, second: Column, reading: Reading) -> tuple[Column, Column, bool]:
    """X and Y, or radius and angle; and whether they are the latter."""
    orders = ((first, second), (second, first))
    for a, b in orders:
        if (a.role, b.role) in (("x", "y"), ("x", ""), ("", "y")):
            return a, b, False
        if (a.role, b.role) in (("radius", "angle"), ("", "angle"), ("radius", "")):
            return a, b, True
    if first.role or second.role:
        why = f"{first.label} and {second.label} are neither X and Y, nor radius and angle"
        raise _roles_error(why, first, second, reading, "x,y", "angle,radius", "radius,angle")
    for radius, angle in () if first.unit and second.unit else orders:
        values, sizes = angle.values, radius.values
        turn = next((t for t in (360, math.tau) if units.restarts_at(values, t)), None)
        turned = np.unwrap(values, period=turn) if turn else values
        steps = np.diff(turned)
        is_steady = bool(turn) or (len(steps) > 1 and ((steps > 0).all() or (steps < 0).all()))
        may_be_polar = is_steady and sizes.min() > sizes.max() / 6
        repeats = may_be_polar and any(radii_repeat(turned, sizes, t) for t in (360, math.tau))
        if may_be_polar and ((turn and repeats) or _goes_once_round(turned, sizes)):
            reading.say(f"no header names the columns, but {angle.label} goes round")
            return radius, angle, True
        # A closed outline's X may jump back too, but only in its first or last rows.
        back = -np.diff(values)[3:-3] * np.sign(np.median(steps)) if len(steps) else steps
        restarts = units.advances(values) and (back > np.ptp(values) / 2).any()
        is_arc = may_be_polar and np.ptp(turned) <= 450
        if restarts or repeats or (is_arc and (values.min() >= 0 or np.ptp(steps) < SAME_ANGLE)):
            polar = "angle,radius" if angle is first else "radius,angle"
            why = f"{angle.label} runs one way, so it could be X or an angle, and no header says"
            raise _roles_error(why, first, second, reading, "x,y", polar)
    return first, second, False


def _goes_once_round(turned: Reals, radii: Reals) -> bool:
    if abs(radii[0] - radii[-1]) > 2 * np.abs(np.diff(radii)).max() + LENGTH_EPS:
        return False
    return is_full_turn(turned, 360) or is_full_turn(turned, math.tau) or units.spans_two_pi(turned)


def _roles_error(why: str, a: Column, b: Column, reading: Reading, *roles: str) -> InputError:
    return reading.ask(why, "columns", *(roles_at(one, (a.place, b.place)) for one in roles))


def _as_radius(column: Column, reading: Reading) -> Column:
    if column.role != "diameter":
        return column
    reading.say(f"{column.label} is halved")
    values, resolution = column.values / 2, column.resolution / 2
    return column._replace(role="radius", values=values, resolution=resolution)


def in_the_plane(first: Column, second: Column, reading: Reading) -> PointTable:
    first, second = (_as_radius(column, reading) for column in (first, second))
    a, b, polar = _roles(first, second, reading)
    names = ("the radius", "the angle") if polar else ("X", "Y")
    reading.say(f"{names[0]} is {a.label}, and {names[1]} is {b.label}")
    if not polar:
        x, y = length_scale(a.unit or b.unit, reading), length_scale(b.unit or a.unit, reading)
        # Values in equal steps are exact, and not rounded.
        rounded = [s * c.resolution for s, c in ((x, a), (y, b)) if not _has_exact_steps(c.values)]
        points = x * a.values + 1j * y * b.values
        # X and Y may have been computed, to every digit, from radii that were rounded.
        radii, fine = np.abs(points), min(rounded, default=0.0)
        steps = (s for s in (0.1, 0.01, 0.001) if s > 30 * fine and np.ptp(radii) > 5 * s)
        coarse = (s for s in steps if np.abs(radii / s - np.round(radii / s)).max() < 0.04)
        return PointTable(points, next(coarse, fine) if len(points) >= 12 else fine)
    if a.values.min() < 0:
        raise _roles_error(f"{a.label} has a negative radius", a, b, reading, "x,y", "angle,radius")
    length, turn = length_scale(a.unit, reading), _angle_scale(b, a, reading)
    radii, angles = length * a.values, turn * b.values
    points, resolution = radii * np.exp(1j * angles), length * a.resolution
    # Whole, half and quarter degrees are exact too.
    in_quarters = np.abs(np.sin(4 * np.pi * np.degrees(angles))).max() < SAME_ANGLE
    if len(points) > 1 and not in_quarters and not _has_exact_steps(b.values):
        # A rounded angle moves a point across the curve only where the radius changes.
        slope = np.abs(np.diff(radii)) / np.maximum(np.abs(np.diff(points)), 1e-12)
        across = turn * b.resolution * radii[1:] * slope
        resolution = math.hypot(resolution, np.sqrt(np.mean(across**2)))
    count = rows_of_one_turn(angles, radii, reading)
    return PointTable(points[:count], resolution, count < len(points) or None, polar=True)


def _has_exact_steps(values: Reals) -> bool:
    steps = np.diff(values)
    return bool(len(steps) > 1 and steps.all() and np.mean(abs(np.diff(steps)) < ANGLE_EPS) > 0.9)
