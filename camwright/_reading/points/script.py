"""The points of an AutoCAD script: PLINE, then x,y or radius<angle, each maybe after @."""

import cmath
import math
import re

import numpy as np

from camwright._reading.cells.numbers import numbers_of
from camwright._reading.errors import InputError
from camwright._reading.options import MOST_POINTS, Reading, too_many_points
from profiles.curve import Points

_COMMAND = re.compile(r"(?i)[_.]*(pline|pl|spline|3dpoly|line|плиния|сплайн)")
_POINT = re.compile(r"(@?)([-+.\de]+)([,<])([^,<]+)(?:,[-+.\de]+)?", re.I)


def is_script(text: str) -> bool:
    """Whether a text is an AutoCAD script: it has a command with a point, or a polar point."""
    head = re.sub(r";.*", "", text[:5000])
    pattern = rf"(?im)^\s*{_COMMAND.pattern[4:]}\s+@?[-+.\d]+[,<]\S+\s|^\s*[\d.]+<[-+.\d]"
    return bool(re.search(pattern, head))


def script_points(text: str, reading: Reading) -> tuple[Points, float, bool]:
    """The points, their resolution, and whether the script closes them."""
    at_least = max(text.count("<"), text.count(",") // 2, len(re.findall(r"\d\n", text)))
    if at_least > MOST_POINTS + 1000:
        raise too_many_points()
    found: list[re.Match[str]] = []
    lines: list[int] = []
    others: list[tuple[int, str]] = []
    started = not _COMMAND.search(text[:5000])
    for line, content in enumerate(text.split("\n"), 1):
        for word in content.split(";")[0].split():
            point = _POINT.fullmatch(word) if started else None
            if point and others:
                fault = f"line {others[0][0]}: {others[0][1][:30]!r} stands between the points"
                raise InputError(f"{fault}; one run of plain points can be read")
            if point:
                found.append(point)
                lines.append(line)
            elif found:
                others.append((line, word))
            elif started and re.match(r"[-+@.\d]", word):
                raise InputError(f"line {line}: {word[:30]!r} is not a point")
            started = started or bool(_COMMAND.fullmatch(word))
    if len(found) > MOST_POINTS:
        raise too_many_points()
    if not found:
        raise InputError("it has no points")
    if others and re.match(r"[-+@.\d]", others[0][1]):
        raise InputError(f"line {others[0][0]}: {others[0][1][:30]!r} is not a point")
    closed = bool(others) and others[0][1].lower().lstrip("_") in ("c", "cl", "close", "з")
    reading.say("an AutoCAD script, with angles in degrees")
    if len(others) > closed:
        reading.say(f"the commands from line {others[closed][0]} on are left out")
    first = numbers_of([point[2] for point in found], lines, ".")
    second = numbers_of([point[4] for point in found], lines, ".").values.tolist()
    points = [0j]
    for point, a, b in zip(found, first.values.tolist(), second, strict=True):
        step = cmath.rect(a, math.radians(b)) if point[3] == "<" else complex(a, b)
        points.append(step + points[-1] if point[1] else step)
    return np.array(points[1:]), first.resolution, closed
