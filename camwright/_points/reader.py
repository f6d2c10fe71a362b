"""One reader for every file of points."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cad.errors import GeometryError
from camwright._errors import InputError, suggestion
from camwright._points.options import MOST_POINTS, Reading, too_many
from camwright._points.rows import Row, text_rows, workbook_rows
from camwright._points.script import is_script, script_points
from camwright._points.table import Column, read_columns
from camwright._quantities import ANGLES, LENGTHS
from camwright._schema import LONGEST
from camwright._text import decode, read_bytes
from profiles.curve import Points, Reals

_MOST_MEGABYTES = 250
_LARGEST_IN_METRES = 2
_PLANE = (("x", "y"), ("radius", "angle"), ("diameter", "angle"))
_DXF = re.compile(rb"\A(AutoCAD Binary DXF|(\xef\xbb\xbf)?(\s*999\s*\n.*\n)*\s*0\s*[\r\n]+SECTION)")


class PointTable(NamedTuple):
    """In mm. `resolution` is how far rounding has moved a point across the curve, from low to high.

    `closed` is None where the file doesn't say.
    """

    points: Points
    resolution: float
    closed: bool | None = None
    polar: bool = False
    joints: Points | None = None


def read_points(path: Path, reading: Reading) -> PointTable:
    data = read_bytes(path, _MOST_MEGABYTES)
    if _DXF.match(data[:2000]):
        table = _from_dxf(data, reading)
    elif is_script(text := _text(data, reading)):
        points, resolution, closed = script_points(text, reading)
        scale = _length_scale("", reading)
        table = PointTable(scale * points, scale * resolution, closed or None)
    else:
        table = _in_the_plane(*read_columns(_rows(data, text, reading), _PLANE, reading), reading)
    if (reach := np.abs(table.points).max()) > 10 * LONGEST:
        raise reading.unclear(f"a point lies {reach / 1000:.4g} m from the origin", "--length-unit")
    return table


def read_lifts(path: Path, span_unit: str, lift_unit: str, reading: Reading) -> Reals:
    """The rows of a motion table, in a design file's units. Its columns are drive, then lift."""
    data = read_bytes(path, _MOST_MEGABYTES)
    drives = ("angle",) if span_unit == "°" else ("length", "x")
    wanted = [(drive, lift) for drive in drives for lift in ("lift", "y")]
    drive, lift = read_columns(_rows(data, _text(data, reading), reading), wanted, reading)
    if lift.role in ("radius", "diameter") or (span_unit == "°" and drive.role in ("x", "radius")):
        raise InputError("it holds a profile's points; a motion table has angles and lifts")
    if drive.role == "lift" or (lift.role in drives and drive.role not in drives):
        drive, lift = lift, drive
    reading.say(f"the drive is {drive.label}, and the lift {lift.label}")

    def converted(column: Column, unit: str) -> Reals:
        known = ANGLES if unit == "°" else LENGTHS
        if column.unit and column.unit not in known:
            raise InputError(
                f"{column.label} is in {column.unit}, which can't be turned into {unit}"
            )
        reading.say(f"{column.label} is in {column.unit or unit}")
        return column.values * known[column.unit or unit]

    if span_unit == "°" and not drive.unit and np.ptp(drive.values) <= 2 * math.pi + 0.01:
        raise reading.unclear("its angles could be degrees or radians", "")
    return np.stack([converted(drive, span_unit), converted(lift, lift_unit)], axis=1)


def _text(data: bytes, reading: Reading) -> str:
    """Nothing for a workbook."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old xls workbook; save it as xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return ""
    text, encoding = decode(data)
    reading.say(f"text in {encoding}")
    return text


def _rows(data: bytes, text: str, reading: Reading) -> Iterator[Row]:
    return (
        workbook_rows(data, reading) if data.startswith(b"PK\x03\x04") else text_rows(text, reading)
    )


def _from_dxf(data: bytes, reading: Reading) -> PointTable:
    from cad.dxf_input import read_contours

    try:
        contours, scale = read_contours(data)
    except GeometryError as error:
        raise InputError(str(error)) from None
    number = reading.contour or 1
    if not 0 < number <= len(contours):
        raise InputError(f"there is no contour {number}; use --contour 1 to {len(contours)}")
    if len((contour := contours[number - 1]).points) > MOST_POINTS:
        raise too_many()
    which = f"contour {number} of {len(contours)}, the largest first (see --contour)"
    reading.say(
        f'a DXF: {which if len(contours) > 1 else "its one contour"}, on layer "{contour.layer}"'
    )
    unit = next((name for name, size in LENGTHS.items() if size == scale), "")
    if unit == "m" and np.abs(contour.points).max() > _LARGEST_IN_METRES:
        reading.say("it says metres, as new drawings often do, but no cam is that large")
        unit = ""
    scale = _length_scale(unit, reading)
    joints = None if contour.joints is None else scale * contour.joints
    points, resolution = scale * contour.points, scale * contour.resolution
    return PointTable(points, resolution, contour.closed or None, joints=joints)


def _length_scale(own: str, reading: Reading) -> float:
    unit = (reading.length_unit or own or "mm").lower()
    if unit not in LENGTHS:
        advice = suggestion(unit, ("mm", "cm", "m", "um", "in", "ft"))
        raise reading.unclear(f'"{unit}" is no unit of length ({advice})', "--length-unit")
    reading.say(
        f"lengths in {unit}" + ("" if own or reading.length_unit else ", as no unit is given")
    )
    return LENGTHS[unit]


def _full_turn(angles: Reals, turn: float) -> bool:
    step = float(np.abs(np.diff(angles)).max(initial=0))
    return bool(-0.002 * turn <= turn - np.ptp(angles) <= 1.5 * step <= turn / 3)


def _angle_scale(angle: Column, reading: Reading) -> float:
    """In radians."""
    unit = reading.angle_unit or angle.unit
    if not unit and np.abs(angle.values).max() <= 2 * math.pi + 0.01:
        if not _full_turn(angle.values, 2 * math.pi):
            why = (
                f"the angles in {angle.label} are all under 6.3, so they may be degrees or radians"
            )
            raise reading.unclear(why, "--angle-unit deg or --angle-unit rad")
        unit = "rad"
    if (unit := unit or "deg") not in ANGLES:
        raise reading.unclear(f'"{unit}" is no unit of angle', "--angle-unit")
    reading.say(f"angles in {'degrees' if ANGLES[unit] == 1 else 'radians'}")
    return math.radians(ANGLES[unit])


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
        raise reading.unclear(why, "--columns")
    for radius, angle in () if first.unit and second.unit else orders:
        turned, sizes = np.unwrap(angle.values, period=360), radius.values
        turned = turned if np.ptp(turned) > 300 else angle.values
        steps = np.diff(turned)
        steady = len(steps) > 1 and ((steps > 0).all() or (steps < 0).all())
        if not steady or sizes.min() <= sizes.max() / 6 or np.ptp(turned) > 361:
            continue
        returns = abs(sizes[0] - sizes[-1]) <= 2 * np.abs(np.diff(sizes)).max() + 1e-9
        if returns and any(_full_turn(turned, turn) for turn in (360, 2 * math.pi)):
            reading.say(f"no header names the columns, but {angle.label} goes once round")
            return radius, angle, True
        if angle.values.min() >= 0 or np.ptp(steps) < 1e-6:
            polar = "angle,radius" if angle is first else "radius,angle"
            why = f"{angle.label} runs one way, so it could be X or an angle, and no header says"
            raise reading.unclear(why, f"--columns x,y or --columns {polar}")
    return first, second, False


def _as_radius(column: Column, reading: Reading) -> Column:
    if column.role != "diameter":
        return column
    reading.say(f"{column.label} is halved")
    return column._replace(
        role="radius", values=column.values / 2, resolution=column.resolution / 2
    )


def _in_the_plane(first: Column, second: Column, reading: Reading) -> PointTable:
    first, second = (_as_radius(column, reading) for column in (first, second))
    a, b, polar = _roles(first, second, reading)
    names = ("the radius", "the angle") if polar else ("X", "Y")
    reading.say(f"{names[0]} is {a.label}, and {names[1]} is {b.label}")
    if not polar:
        x, y = _length_scale(a.unit or b.unit, reading), _length_scale(b.unit or a.unit, reading)
        # A column in equal steps was chosen, and not rounded.
        rounded = [s * c.resolution for s, c in ((x, a), (y, b)) if not _evenly(c.values)]
        points = x * a.values + 1j * y * b.values
        # X and Y may have been worked out, to every digit, from radii that were rounded.
        radii, fine = np.abs(points), min(rounded, default=0.0)
        steps = (s for s in (0.1, 0.01, 0.001) if s > 30 * fine and np.ptp(radii) > 5 * s)
        coarse = (s for s in steps if np.abs(radii / s - np.round(radii / s)).max() < 0.04)
        return PointTable(points, next(coarse, fine) if len(points) >= 12 else fine)
    if a.values.min() < 0:
        raise reading.unclear(f"{a.label} has a negative radius", "--columns")
    length, turn = _length_scale(a.unit, reading), _angle_scale(b, reading)
    radii, angles = length * a.values, turn * b.values
    points, resolution = radii * np.exp(1j * angles), length * a.resolution
    # Whole, half and quarter degrees were chosen too.
    chosen = _evenly(b.values) or np.abs(np.sin(4 * np.pi * np.degrees(angles))).max() < 1e-6
    if len(points) > 1 and not chosen:
        # A rounded angle moves a point across the curve only where the radius changes.
        slope = np.abs(np.diff(radii)) / np.maximum(np.abs(np.diff(points)), 1e-12)
        across = turn * b.resolution * radii[1:] * slope
        resolution = math.hypot(resolution, np.sqrt(np.mean(across**2)))
    return PointTable(points, resolution, polar=True)


def _evenly(values: Reals) -> bool:
    steps = np.diff(values)
    return (
        len(steps) > 1 and bool(np.mean(np.abs(np.diff(steps)) < 1e-9) > 0.9) and bool(steps.all())
    )
