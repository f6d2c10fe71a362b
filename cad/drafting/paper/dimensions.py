"""Dimensions and leaders. Each is placed where the sheet is clear."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import chain

from cad.drafting.paper.marks import (
    ARROW,
    LARGE,
    SIGN,
    Mark,
    TextMark,
    arc,
    arrowhead,
    box,
    circle,
    line,
    shift_marks,
    width_of,
)
from cad.drafting.paper.sheet import Sheet
from cad.drafting.paper.symbols import Tag, Tip, datum_marks
from profiles.epsilons import ANGLE_EPS, SAME_ANGLE

# Between one dimension line and the next.
SPACING = 8.0
_LEADER_LENGTHS = (9, 14, 20, 27, 35, 45, 57, 72, 90, 115, 145, 180)


def dimension(
    sheet: Sheet,
    start: complex,
    end: complex,
    side: complex,
    reach: float,
    text: str,
    datum: str = "",
    exact: bool = False,
) -> None:
    """State the distance between two points, measured at right angles to the direction `side`.

    Its line lies at `reach` along `side`, or further out if that is taken: with a side
    of -1j, a `reach` of -50 is the line y = 50. So draw short dimensions before long ones. With a
    `datum`, the axis or the middle plane of what is measured is that datum. A size that is
    theoretically `exact` is boxed.
    """
    levels = (reach + SPACING * step for step in (0, 1, 2, 3, 4, 5, 6, -0.5))
    options = (dimension_options(start, end, side, level, text, datum, exact) for level in levels)
    sheet.place(chain.from_iterable(options), on_parts=True)


def dimension_options(
    start: complex, end: complex, side: complex, level: float, text: str, datum: str, exact: bool
) -> Iterator[list[Mark]]:
    """The options for a dimension whose line lies exactly at `level`, for `Sheet.place`."""
    # Text reads from the bottom or from the right.
    upright = -math.pi / 2 + SAME_ANGLE < cmath.phase(1j * side) <= math.pi / 2 + SAME_ANGLE
    along = 1j * side if upright else -1j * side
    first, last = sorted((start, end), key=lambda point: (point / along).real)
    span, half = ((last - first) / along).real, width_of(text, LARGE) / 2 + 1.5
    tail = 0.0 if span > 2 * ARROW + 2 else 2 * ARROW
    spare = span / 2 - half
    middles = [span / 2 + share * spare for share in (0, -0.5, 0.5, -1, 1) if spare > 0]
    for further in (0, 4, 9, 15, 23):
        beyond = tail / 2 + 1 + half + further
        middles += [span + beyond] if datum else [span + beyond, -beyond]

    # A letter's descender must clear the arrowheads.
    lift = 3.0 if set(text) & set("gjpqy") else 2.6

    def option(middle: float, lift: float = lift) -> list[Mark]:
        foot = first + side * (level - (first / side).real)
        ends = min(-tail, middle - half), max(span + tail, middle + half)
        text_at = foot + along * (middle + 1j * lift)
        marks: list[Mark] = [TextMark(text_at, text, LARGE, "centre", cmath.phase(along))]
        marks.append(line([foot + along * at for at in ends]))
        if exact:
            around = box(complex(middle - half, 0.5), complex(middle + half, 5.2)).points
            marks.append(line(foot + along * around, SIGN))
        for point, at, outward in ((first, foot, -along), (last, foot + span * along, along)):
            if abs(at - point) > 1:
                off = (at - point) / abs(at - point)
                marks.append(line([point + off, at + 2 * off]))
            # A datum's triangle takes the place of an arrow that lies outside.
            if not (datum and tail and point == first):
                marks.append(arrowhead(at, -outward if tail else outward))
        return marks + (datum_marks(foot, -along, datum) if datum else [])

    yield from map(option, middles)
    if not (datum or exact):
        # With no room at either end, a long text lies across the extension lines' tips.
        yield option(span / 2, math.copysign(4.6, (side / along).imag))


def angle_dimension(
    sheet: Sheet, centre: complex, radius: float, start: float, sweep: float, text: str
) -> None:
    """State the angle between two rays from a centre, on an arc outside the `radius`."""

    def option(level: float, share: float, off: float) -> list[Mark]:
        direction, sense = cmath.exp(1j * (start + share * sweep)), math.copysign(1, sweep)
        extent = abs(direction.real) * width_of(text, LARGE) / 2 + abs(direction.imag) * LARGE / 2
        marks: list[Mark] = [
            TextMark(centre + (level + off + extent) * direction, text, LARGE, "centre"),
            line(arc(centre, level, start, sweep)),
        ]
        inside = 1 if abs(sweep) * level > 2 * ARROW + 1 else -1
        for angle, outward in ((start, -sense), (start + sweep, sense)):
            ray = cmath.exp(1j * angle)
            marks.append(line([centre + (radius + 1) * ray, centre + (level + 2) * ray]))
            marks.append(arrowhead(centre + level * ray, 1j * ray * outward * inside))
        return marks

    levels = (radius + SPACING * step for step in (1, 1.5, 2, 3, 4))
    places = [(share, off) for off in (1, 3) for share in (0.5, 0.3, 0.7, 0.15, 0.85)]
    sheet.place(option(level, *place) for level in levels for place in places)


def leader(
    sheet: Sheet, tips: Sequence[Tip], tag: Tag, all_around: bool = False, radial: bool = False
) -> None:
    """Point at a feature, from a `note`, `balloon`, `tolerance_frame` or `surface`.

    Give several `tips`, the best first. A `radial` leader keeps to its tip's direction, as that
    of a diameter or a radius must.
    """

    turns = (0,) if radial else (0, 0.5, -0.5, 1, -1)

    def option(point: complex, direction: complex, length: float) -> list[Mark]:
        knee, side = point + length * direction, 1 if direction.real > -ANGLE_EPS else -1
        joint = knee + side * (4 if all_around else 2)
        marks = shift_marks(tag.marks, joint if side > 0 else joint - tag.width)
        marks += [line([point, knee, joint]), arrowhead(point, -direction)]
        return [*marks, circle(knee, 1.6)] if all_around else marks

    fan = [(point, direction * cmath.exp(1j * turn)) for turn in turns for point, direction in tips]
    options = (option(*ray, length) for length in _LEADER_LENGTHS for ray in fan)
    # A leader grows by two lengths rather than cross a line.
    sheet.place(options, step=0.4 / max(len(fan), 1))


def round_tips(centre: complex, radius: float, first: float = math.pi / 4) -> list[Tip]:
    """Tips all round a circle for a `radial` leader, from the angle `first`. None is on an axis."""
    angles = [math.radians(q + a) for q in range(0, 360, 90) for a in (15, 30, 45, 60, 75)]
    directions = [cmath.exp(1j * angle) for angle in angles]
    directions.sort(key=lambda direction: round(abs(direction - cmath.exp(1j * first)), 9))
    return [Tip(centre + radius * direction, direction) for direction in directions]
