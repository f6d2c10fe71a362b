"""From [machining] to each plate's cutter, its check, and the shop's files."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from cad.boring import plunges
from cad.curvature import tightest
from cad.cutter import (
    INCH_CUTTERS,
    METRIC_CUTTERS,
    SLIGHT_FILLET,
    Reach,
    place_text,
    standard_reach,
)
from cad.gcode import ROUNDING, Setup, program
from cad.parts import Flank, Part, Plate
from cad.toolpath import Planner
from camwright._blocks import Column, Table
from camwright._checks import Finding, Remedy, failed, listed, passed, warned
from camwright._plates import plates_in
from camwright._profile import point_columns
from camwright._schema import Machining

# A control that offsets the path itself needs every inside radius to be larger than the cutter's.
_COMPENSATION_MARGIN = 0.005
# Cautious values for a carbide cutter in mild steel: mm/min, rpm, and feed a turn over diameter.
_CUTTING_SPEED, _FASTEST_SPINDLE, _FEED_SHARE = 70_000.0, 10_000.0, 0.01


@lru_cache(maxsize=32)
def reach_of(part: Part, plate: Plate, machining: Machining) -> Reach:
    margin = _COMPENSATION_MARGIN if machining.compensation == "control" else Reach.margin
    if machining.cutter_diameter:
        return Reach(part, plate, machining.cutter_diameter, margin)
    sizes = INCH_CUTTERS if machining.units == "inch" else METRIC_CUTTERS
    return standard_reach(part, plate, sizes, margin)


def cutter_findings(parts: Sequence[Part], machining: Machining) -> Iterator[Finding]:
    reaches = [reach_of(part, plate, machining) for part, plate in plates_in(parts)]
    if gouging := next((reach for reach in reaches if reach.gouge), None):
        place = f"{gouging.part.name} in {gouging.gouge}"
        message = f"a cutter of {gouging.diameter:g} mm would gouge {place}"
        if not machining.cutter_diameter:
            yield warned("cutter", f"even {message}; the G-code leaves that place uncut")
            return
        bends = (tightest(flank.curve, -1) for part in parts for flank in part.flanks)
        guess = min((2 * bend.radius for bend in bends if bend), default=None)
        yield failed(
            "cutter", message, Remedy("machining.cutter_diameter", 0.05, guess, wording="use {}")
        )
        return
    sizes = listed(f"{reach.diameter:g} mm for {reach.part.name}" for reach in reaches)
    left = [f"{reach.part.name}: {listed(words)}" for reach in reaches if (words := _uncut(reach))]
    message = f"{sizes}, without a gouge" + "".join(f". Left uncut in {text}" for text in left)
    missed = any(reach.small_holes or len(reach.leftover.narrows) for reach in reaches)
    missed |= any(reach.fillet[0] > SLIGHT_FILLET for reach in reaches)
    yield warned("cutter", message) if missed else passed("cutter", message)


def drawing_findings(machining: Machining) -> Iterator[Finding]:
    if machining.tolerance > machining.profile_tolerance / 2:
        message = (
            f"the files may be {machining.tolerance:g} mm off, and the drawing allows only "
            f"±{machining.profile_tolerance / 2:g} mm; see machining.profile_tolerance"
        )
        yield warned("drawing", message)


def _uncut(reach: Reach) -> list[str]:
    corners, narrows = reach.leftover
    words = []
    if count := len(corners):
        words.append(f"{count} inside corner{'s' * (count > 1)} to broach or file")
    if (fillet := reach.fillet)[0] > SLIGHT_FILLET:
        words.append(
            f"{fillet[0]:.2f} mm of the working flank in its corner at {place_text(fillet[1])}"
        )
    if len(narrows):
        words.append("a place narrower than the cutter, such as a keyway")
    if count := len(reach.small_holes):
        words.append(f"{count} hole{'s' * (count > 1)} smaller than the cutter, to drill")
    return words


def gcode_bytes(design: str, part: Part, plate: Plate, machining: Machining) -> bytes:
    m, reach, unit = machining, reach_of(part, plate, machining), machining.unit
    speed = m.spindle_speed or min(
        round(_CUTTING_SPEED / (math.pi * reach.diameter), -2), _FASTEST_SPINDLE
    )
    feed = m.feed or max(round(_FEED_SHARE * reach.diameter * speed), 1)
    compensated = m.compensation == "control"
    setup = Setup(
        unit,
        reach.diameter,
        m.depth_per_pass or reach.diameter / 4,
        feed,
        m.plunge_feed or feed / 4,
        max(speed, 1),
        m.safe_height,
        m.milling == "climb",
        compensated,
    )
    tolerance = max(m.tolerance - ROUNDING, m.tolerance / 2)
    operations = Planner(
        reach, tolerance, m.finish_allowance, m.breakthrough, compensated
    ).operations()

    def size(length: float) -> str:
        return f"{length / unit.mm:.6g} {unit.name}"

    paths = "Finishing passes follow the part: put the diameter in tool 1." if compensated else ""
    slugs = " A slug of waste comes free inside: fix it too." * any(cut.slug for cut in operations)
    notes = [
        "Origin: X0 Y0 as in the DXF, and Z0 on the top face.",
        f"Tool: centre-cutting flat end mill, diameter {size(reach.diameter)}, "
        f"{m.milling} milling. {paths or 'Paths are those of its centre.'}",
        f"Workholding: plate of {size(plate.thickness)} on a spoil board, which is cut "
        f"{size(m.breakthrough)} deep. There are no tabs: fix both the part and the waste round "
        f"it, clear of the paths and below Z {size(m.safe_height)}.{slugs}",
        "Check the feeds and the speed for your machine and material.",
    ]
    if words := _uncut(reach):
        notes.append(f"Left uncut: {listed(words)}.")
    for hole in reach.small_holes:
        x, y = unit.text(hole.centre.real), unit.text(hole.centre.imag)
        notes.append(f"Drill {size(hole.diameter)} at X {x} Y {y}")
    if reach.gouge:
        notes.append(f"WARNING: the cutter does not fit {reach.gouge}.")
    return program(f"{part.name} of {design}", notes, operations, setup)


def boring_table(part: Part, plate: Plate, machining: Machining) -> Table:
    """Plunges along each flank. A plate with no flank gets its holes, or else its outline."""
    reach = reach_of(part, plate, machining)
    flanks = part.flanks or (() if plate.holes else (Flank("outline", plate.outline),))
    runs = [
        (
            flank.name,
            reach.diameter,
            *plunges(flank.curve, reach.diameter / 2 + min(reach.margin, 0), machining.scallop),
        )
        for flank in flanks
    ] or [("hole", h.diameter, np.array([h.centre]), np.array([np.nan])) for h in plate.holes]
    names, diameters, centres, cusps = zip(*runs, strict=True)
    counts, points = [len(run) for run in centres], point_columns(np.concatenate(centres))
    columns: dict[str, Column] = {
        "point": range(1, sum(counts) + 1),
        **{name: points[name] for name in ("x_mm", "y_mm", "radius_mm", "angle_deg")},
        "cusp_height_mm": np.concatenate(cusps),
        "cutter_diameter_mm": np.repeat(diameters, counts),
        "feature": np.repeat(names, counts),
    }
    return Table("Tool centres", columns)


def pdf_bytes(design: str, part: Part, plate: Plate, machining: Machining) -> bytes:
    from cad.shop_drawing import Titles, drawing_pdf

    titles = Titles(design, machining.material, machining.unit, machining.profile_tolerance)
    return drawing_pdf(part, plate, titles)
