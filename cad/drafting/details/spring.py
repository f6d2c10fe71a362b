"""A spring's data sheet: the spring when free, and the sizes that its maker needs."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from cad.drafting.details.view import FINE_OUTLINE, AxialView, Cell, degrees
from cad.drafting.paper.dimensions import angle_dimension, dimension, leader
from cad.drafting.paper.frame import Frame, fitting_scale
from cad.drafting.paper.marks import THICK, circle
from cad.drafting.paper.symbols import Tip, centre_cross, note
from cad.parts.coils import centre_line
from cad.parts.details.detail import SpringDetail
from cad.parts.shapes import Coil

# The room that the sizes of both views take, and that between the views.
_MARGINS, _BETWEEN = complex(85, 70), 40


def spring_views(frame: Frame, spring: SpringDetail) -> float:
    coil = spring.coil
    frame.notes([*spring.notes, "The spring is drawn free. Relieve its stresses after winding."])
    frame.table("Winding", [("Quantity", "Value"), *_rows(frame, coil)])
    room, overhang = Cell(*frame.sheet.room), _end_overhang(coil)
    outside = max(coil.radius, abs(coil.legs[0]) if coil.leg_length else 0) + coil.wire_diameter / 2
    size = complex(coil.height + 2 * overhang + 2 * outside, 2 * outside)
    scale = fitting_scale(size, room.size - _MARGINS)
    left = room.middle - (scale * size.real + _BETWEEN) / 2
    _side_view(frame, coil, AxialView(left + scale * overhang, scale))
    _end_view(frame, coil, left + scale * (size.real - outside) + _BETWEEN, scale)
    frame.tables(spring.tables)
    return scale


def _end_overhang(coil: Coil) -> float:
    """How far the wire runs along the axis beyond each end of the helix."""
    if coil.leg_length:
        return coil.bend_height + coil.leg_length
    return 0 if coil.ground else coil.wire_diameter / 2


def _leg_angle(coil: Coil) -> float:
    """From the lower leg to the upper one, counter-clockwise about +Z."""
    lower, upper = coil.legs
    return cmath.phase(upper / lower)


def _rows(frame: Frame, coil: Coil) -> Iterator[tuple[str, str]]:
    wire, mean = coil.wire_diameter, 2 * coil.radius
    lengths = {
        "Wire diameter": wire,
        "Mean diameter": mean,
        "Outside diameter": mean + wire,
        "Inside diameter": mean - wire,
        "Pitch": coil.pitch,
        "Free length": coil.height + 2 * _end_overhang(coil),
        **({"Solid length": wire * coil.turns} if coil.ground else {}),
        **({"Straight length of a leg": coil.leg_length} if coil.leg_length else {}),
        **({"Inner radius of a leg's bend": wire / 2} if coil.leg_length else {}),
        "Length of wire": round(coil.wire_length),
    }
    for name, length in lengths.items():
        yield name, f"{frame.length(length)} {frame.titles.unit.name}"
    yield "Coils in all", f"{coil.turns:g}"
    yield "Hand", "right" if coil.right_handed else "left"
    if coil.leg_length:
        yield "Ends", "legs along the axis"
        yield "Angle between the legs", degrees(abs(_leg_angle(coil)))
    else:
        yield "Ends", "open, and ground square" if coil.ground else "open"


def _visible(coil: Coil, sag: float) -> Iterator[shapely.Geometry]:
    """The wire's outlines as x and z, seen from +Y. What is nearer hides what is behind."""
    centres = centre_line(coil, sag)[0] * [1, 1 if coil.right_handed else -1, 1]
    near = (centres[1:, 1] + centres[:-1, 1]) > 0
    breaks = [0, *np.flatnonzero(np.diff(near)) + 1, len(near)]
    overhang, half = _end_overhang(coil), coil.wire_diameter / 2
    ends = shapely.box(-1e6, -overhang, 1e6, coil.height + overhang)
    layers: dict[bool, list[shapely.Geometry]] = {True: [], False: []}
    for start, end in pairwise(breaks):
        run = shapely.LineString(centres[start : end + 1, ::2])
        layers[bool(near[start])].append(run.buffer(half) & ends)
    front = shapely.union_all(layers[True])
    yield from (area.boundary for area in layers[True])
    yield from (area.boundary - front for area in layers[False])


def _side_view(frame: Frame, coil: Coil, view: AxialView) -> None:
    sheet, overhang, half = frame.sheet, _end_overhang(coil), coil.wire_diameter / 2
    width = THICK if view.scale * coil.wire_diameter > 3 else FINE_OUTLINE
    for lines in _visible(coil, 0.02 / view.scale):
        sheet.lines(shapely.line_merge(view.side_area(lines)), width)
    bottom, top, outside = -overhang, coil.height + overhang, coil.radius + half
    sheet.line([view.side(0, bottom) - 4, view.side(0, top) + 4], style="centre")
    lower, upper = (leg.real for leg in coil.legs) if coil.leg_length else (coil.radius, 0)
    below = -view.side(-outside, 0).imag + 12
    text = frame.length(top - bottom)
    dimension(sheet, view.side(lower, bottom), view.side(upper, top), -1j, below, text)
    above = view.side(outside, 0).imag + 10
    crests = view.side(outside, 0), view.side(outside, coil.pitch)
    dimension(sheet, *crests, 1j, above, frame.length(coil.pitch))
    text, trough = f"Ø{frame.length(2 * outside)}", view.side(-outside, coil.pitch / 2)
    dimension(sheet, crests[0], trough, -1, 12 - view.side(0, bottom).real, text)
    turns = range(math.floor(coil.turns), 0, -1)
    tips = [Tip(view.side(outside, k * coil.pitch), cmath.exp(1.1j)) for k in turns]
    hand = "right" if coil.right_handed else "left"
    wire = f"Wire Ø{frame.length(coil.wire_diameter)}"
    leader(sheet, tips[:4], note(wire, f"{coil.turns:g} coils, {hand} hand"))


def _end_view(frame: Frame, coil: Coil, centre: complex, scale: float) -> None:
    """In first angle, the view on the right is seen from -Z: +Y is to the right."""
    sheet, half = frame.sheet, coil.wire_diameter / 2
    for radius in (coil.radius - half, coil.radius + half):
        sheet.draw(circle(centre, scale * radius, THICK))
    centre_cross(sheet, centre, scale * (coil.radius + half) + 2)
    inside, outside = (scale * (coil.radius + side * half) for side in (-1, 1))
    text = f"Ø{frame.length(2 * (coil.radius - half))}"
    dimension(sheet, centre - inside, centre + inside, -1j, outside + 20 - centre.imag, text)
    if not coil.leg_length:
        return
    near, far = (centre + scale * 1j * leg.conjugate() for leg in coil.legs)
    sheet.draw(circle(near, scale * half, THICK), circle(far, scale * half, style="hidden"))
    for leg in (near, far):
        sheet.line([centre, centre + (leg - centre) * outside / abs(leg - centre)], style="centre")
    sweep = -_leg_angle(coil)
    angle_dimension(sheet, centre, outside, cmath.phase(near - centre), sweep, degrees(abs(sweep)))
    ray = (near - centre) / abs(near - centre)
    tips = [Tip(near + scale * half * ray * turn, ray * turn) for turn in np.exp([-0.7j, 0.7j, 0])]
    leader(sheet, tips, note("Near leg", f"at R{frame.length(round(abs(coil.legs[0]), 2))}"))
