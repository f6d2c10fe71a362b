"""The drawing of a turned part: a section through its axis, cross sections, and its limits."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from cad.drafting.details.features import cross_view, section_planes
from cad.drafting.details.profile import Profile
from cad.drafting.details.view import Cell
from cad.drafting.paper.frame import Frame, fitting_scale
from cad.parts.details.features import CrossHole, FitClass, Holes
from cad.parts.details.lathework import TurnedPart
from cad.parts.standard.fits import deviations
from cad.parts.standard.threads import Thread

# A is the datum.
_SECTION_LETTERS = "BCDEFGHJK"
# A small part is not enlarged to fill the sheet: this size is enough.
_LARGE_ENOUGH = complex(190, 140)
# The room that a cross section needs at least, and what the main view takes beyond its needs.
_LEAST_CELL, _SPARE = complex(92, 88), complex(4, 4)


def turned_views(frame: Frame, work: TurnedPart) -> float:
    work = _first_feature_up(work)
    profile, cuts = Profile(frame, work), section_planes(work)
    frame.notes([*work.notes, *_general_notes(work, profile.datum is not None, bool(cuts))])
    if rows := list(dict.fromkeys(_limit_rows(frame, work))):
        frame.table("Limits to ISO 286", [("Size", "Deviations", "Mates with"), *rows])
    frame.tables(work.tables)
    room, sheet = Cell(*frame.sheet.room), frame.sheet
    if not cuts:
        scale = _scale(profile, room.size)
        profile.draw(room, scale, {})
        return scale
    layouts = _layouts(room, Cell(*frame.free_column()), profile)
    scale, main, rest, stacked = max(layouts, key=lambda layout: layout.rank(len(cuts)))
    letters = dict(zip(cuts, _SECTION_LETTERS, strict=False))
    profile.draw(main, scale, letters)
    if rest.low.real >= room.high.real:
        sheet.room = complex(room.low.real, max(room.low.imag, rest.low.imag)), rest.high
    for index, (z, features) in enumerate(cuts.items()):
        cell, rest = rest.split(1 / (len(cuts) - index), beside=not stacked)
        cross_view(frame, work, z, features, letters[z], cell, scale)
    return scale


class _Layout(NamedTuple):
    """The main view's scale and cell, and the cell of the cross sections."""

    scale: float
    main: Cell
    rest: Cell
    stacked: bool

    def rank(self, cuts: int) -> tuple[bool, float, float]:
        """Once the cross sections have room, the main view's scale counts most."""
        each = self.rest.split(1 / cuts, beside=not self.stacked)[0].size
        roomy = min(each.real / _LEAST_CELL.real, each.imag / _LEAST_CELL.imag)
        return roomy > 0.9, self.scale, roomy


def _scale(profile: Profile, paper: complex) -> float:
    rooms = paper - profile.margins, _LARGE_ENOUGH
    return min(fitting_scale(profile.size, room) for room in rooms)


def _layouts(room: Cell, column: Cell, profile: Profile) -> Iterator[_Layout]:
    """With the cross sections below the main view, beside it, or under the tables."""
    for beside, least in ((False, 1j * _LEAST_CELL.imag), (True, _LEAST_CELL.real)):
        scale = _scale(profile, room.size - least)
        needed = scale * profile.size + profile.margins + _SPARE
        share = needed.real / room.size.real if beside else needed.imag / room.size.imag
        yield _Layout(scale, *room.split(max(share, 0.45), beside), beside)
    yield _Layout(_scale(profile, room.size), room, column, True)


def _first_feature_up(work: TurnedPart) -> TurnedPart:
    """The part, turned so that its first feature is at the top."""
    first = work.features[0].angle if work.features else 0.0
    features, tabled = (
        [f._replace(angle=f.angle - first) for f in row] for row in (work.features, work.tabled)
    )
    return replace(work, features=features, tabled=tabled)


def _general_notes(work: TurnedPart, has_datum: bool, cut: bool) -> Iterator[str]:
    if cut and work.features:
        yield (
            "Cross sections show only the cut face, with the same side up as the main view. "
            "In the main view, holes, slots and keyseats are turned into the plane."
        )
    if has_datum:
        yield "Datum A is the axis of the diameter that bears its sign."
    yield "Sizes without limits are to ISO 2768-m." + (" Break the edges." if work.lands else "")
    if any(land.fit for land in work.lands):
        yield "Diameters of grade 8 or finer have Ra 1.6 or better, and all else Ra 3.2."


def _limit_rows(frame: Frame, work: TurnedPart) -> Iterator[tuple[str, str, str]]:
    sizes = [("Ø", land.diameter, land.fit) for land in work.lands if not land.thread]
    for feature in work.features:
        if not isinstance(feature, CrossHole | Holes):
            sizes.append(("", feature.width, feature.fit))
        elif not isinstance(feature.size, Thread):
            sizes.append(("Ø", feature.size, feature.fit))
    for start, end, limits in work.lengths:
        sizes += [("", end - start, limits)] if isinstance(limits, FitClass) else []
    for sign, size, fit in sizes:
        if fit:
            known = deviations(size, fit.name)
            text = frame.limits(*known) if known else "see the standard"
            yield f"{sign}{frame.length(size)} {fit.name}", text, fit.mate
