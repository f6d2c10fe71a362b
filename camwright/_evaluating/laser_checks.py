"""Whether a laser can cut a study's plates."""

from collections.abc import Sequence

from cad.machining.cutter import CutterReach
from cad.messages import Message, Text
from cad.parts.shapes import Part, plates_in
from camwright._framework.checks import Change, Finding, Remedy, failed, passed, warned


def laser_check(parts: Sequence[Part], kerf: float) -> Finding:
    for part, plate in plates_in(parts):
        if plate.groove:
            fault: Text = f"a laser cuts right through, and {part.name} has a groove with a floor"
            return failed("laser", fault, Change({"machining.process": "mill"}))
        if kerf and (place := _too_narrow(CutterReach(part, plate, kerf, margin=0.0))):
            fault = Message("a kerf of {:g mm} is too wide for {} in {}", kerf, part.name, place)
            return failed("laser", fault, Remedy("machining.kerf", kerf / 100))
    judge, hubs = passed, ""
    if any(plate.boss for _, plate in plates_in(parts)):
        judge, hubs = warned, ". A laser cuts only the plate: make the hub apart, and fix it on"
    paths: Text = "are the part itself: let the machine offset them"
    if kerf:
        paths = Message("lie {:g mm} into the waste, for a kerf of {:g mm}", kerf / 2, kerf)
        paths += ": turn the machine's own offset off"
    return judge("laser", "the DXF and the SVG " + paths + hubs)


def _too_narrow(beam: CutterReach) -> Text | None:
    if holes := [hole.diameter for hole in beam.plate.holes if hole.diameter <= beam.diameter]:
        return Message("a hole of {:g mm}", holes[0])
    return beam.gouge or ("a slot, such as a keyway" if len(beam.leftover.narrows) else None)
