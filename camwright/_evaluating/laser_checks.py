"""Whether a laser can cut a study's plates."""

from collections.abc import Sequence

from cad.machining.cutter import Reach
from cad.parts.shapes import Part, plates_in
from camwright._vocabulary.checks import (
    Change,
    Finding,
    Remedy,
    failed,
    passed,
    warned,
)


def laser_check(parts: Sequence[Part], kerf: float) -> Finding:
    for part, plate in plates_in(parts):
        if plate.groove:
            fault = f"a laser cuts right through, and {part.name} has a groove with a floor"
            return failed("laser", fault, Change({"machining.process": "mill"}))
        if kerf and (place := _too_narrow(Reach(part, plate, kerf, margin=0.0))):
            fault = f"a kerf of {kerf:g} mm is too wide for {part.name} in {place}"
            return failed("laser", fault, Remedy("machining.kerf", kerf / 100))
    judge, hubs = passed, ""
    if any(plate.boss for _, plate in plates_in(parts)):
        judge, hubs = warned, ". A laser cuts only the plate: make the hub apart, and fix it on"
    if not kerf:
        return judge(
            "laser", f"the DXF and the SVG are the part itself: let the machine offset them{hubs}"
        )
    paths = f"the DXF and the SVG lie {kerf / 2:g} mm into the waste, for a kerf of {kerf:g} mm"
    return judge("laser", f"{paths}: turn the machine's own offset off{hubs}")


def _too_narrow(beam: Reach) -> str | None:
    if holes := [hole.diameter for hole in beam.plate.holes if hole.diameter <= beam.diameter]:
        return f"a hole of {holes[0]:g} mm"
    return beam.gouge or ("a slot, such as a keyway" if len(beam.leftover.narrows) else None)
