"""Plates with a flank along one edge: the cams that slide."""

from collections.abc import Iterator

import numpy as np

from cad.messages import Message
from cad.parts.shapes import Flank, Hole, Part, Plate
from camwright._framework.checks import Finding, Remedy, failed
from camwright._framework.schema import GROOVED, Section, clearance, number, size
from profiles.curve import Curve


class RailPlate(Section):
    """The plates, and their bolt holes."""

    thickness: float = size("Thickness of the plate", default=10.0, least=0.1)
    running_clearance: float = clearance(
        "The upper flank stands off the roller by this", needs=GROOVED
    )
    rim: float = size("Least width of plate beside a flank", default=20.0, least=1)
    bolt_count: int = number("", "Bolt holes in each row", least=0, most=200, default=4)
    bolt_diameter: float = size("Diameter of the bolt holes", default=6.6, least=0.5)


def bolt_row(spec: RailPlate, left: float, right: float, y: float) -> tuple[Hole, ...]:
    """Holes at a pitch of whole millimetres, about the middle of the plate."""
    count = spec.bolt_count
    pitch = np.floor((right - left - spec.rim) / max(count - 1, 1))
    xs = (left + right) / 2 + pitch * (np.arange(count) - (count - 1) / 2)
    return tuple(Hole(complex(x, y), spec.bolt_diameter) for x in xs)


def rail(name: str, flank: Curve, edge: float, spec: RailPlate) -> Part:
    """The plate between a flank and the line y = edge, with a row of bolts along that line."""
    start, end = complex(flank.pieces[0].ends.point[0]), complex(flank.pieces[-1].ends.point[1])
    back = Curve.polygon([end, complex(end.real, edge), complex(start.real, edge), start], False)
    row = edge + np.sign(start.imag - edge) * spec.rim / 2
    holes = bolt_row(spec, min(start.real, end.real), max(start.real, end.real), row)
    outline = Curve((*flank.pieces, *back.pieces), closed=True)
    return Part(name, Plate(outline, spec.thickness, holes=holes), (Flank(name, flank),))


def bolt_findings(spec: RailPlate, length: float) -> Iterator[Finding]:
    needed, holes = 2 * spec.bolt_diameter, Message("bolt holes of {:g mm}", spec.bolt_diameter)
    if spec.bolt_count and spec.rim < needed:
        message = Message("a rim of {:g mm} is too narrow for {}", spec.rim, holes)
        yield failed("bolts", message, Remedy("plate.rim", 4 * needed, needed))
    elif spec.bolt_count and length < spec.rim + (spec.bolt_count - 1) * np.ceil(0.75 * needed):
        message = Message("{} {} don't fit along {:g mm}", spec.bolt_count, holes, length)
        yield failed("bolts", message, Remedy("plate.bolt_count", 0))
