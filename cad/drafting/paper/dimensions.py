"""Dimensions and leaders. Each finds its own clear place on the sheet."""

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
    dot,
    line,
    moved,
    width_of,
)
from cad.drafting.paper.sheet import Sheet
from cad.drafting.paper.symbols import Tag, Tip, datum_marks

# Between one dimension line and the next.
SPACING = 8.0
_LEADER_LENGTHS = (9, 14, 20, 27, 35, 45, 57, 72, 90, 115, 145, 180)


def dimension(
    sheet: Sheet,
    start: complex,
    end: complex,
    way: complex,
    reach: float,
    words: str,
    datum: str = "",
    exact: bool = False,
) -> None:
    """State the distance between two points, measured across `way`.

    Its line lies at `reach` along `way`, or further out if that is taken: with a `way` of -1j, a
    `reach` of -50 is the line y = 50. So draw short dimensions before long ones. A diameter seen
    from the side is such a dimension, with "Ø" in its words. With a `datum`, the axis or the middle
    plane of what is measured is that datum. A size that is theoretically `exact` is boxed.
    """
    levels = (reach + SPACING * step for step in (0, 1, 2, 3, 4, 5, 6, -0.5))
    options = (dimension_options(start, end, way, level, words, datum, exact) for level in levels)
    sheet.place(chain.from_iterable(options), on_parts=True)


def dimension_options(
    start: complex,
    end: complex,
    way: complex,
    level: float,
    words: str,
    datum: str = "",
    exact: bool = False,
) -> Iterator[list[Mark]]:
    """The ways to draw a dimension whose line lies just at `level`, for `Sheet.place`."""
    # Text reads from the bottom or from the right.
    along = (
        1j * way if -math.pi / 2 + 1e-6 < cmath.phase(1j * way) <= math.pi / 2 + 1e-6 else -1j * way
    )
    first, last = sorted((start, end), key=lambda point: (point / along).real)
    span, half = ((last - first) / along).real, width_of(words, LARGE) / 2 + 1.5
    tail = 0.0 if span > 2 * ARROW + 2 else 2 * ARROW
    spare = span / 2 - half
    middles = [span / 2 + share * spare for share in (0, -0.5, 0.5, -1, 1) if spare > 0]
    for further in (0, 4, 9, 15, 23):
        beyond = tail / 2 + 1 + half + further
        middles += [span + beyond] if datum else [span + beyond, -beyond]

    # The tail of a letter must clear the arrowheads.
    lift = 3.0 if set(words) & set("gjpqy") else 2.6

    def drawn(middle: float, lift: float = lift) -> list[Mark]:
        foot = first + way * (level - (first / way).real)
        ends = min(-tail, middle - half), max(span + tail, middle + half)
        marks: list[Mark] = [
            TextMark(
                foot + along * (middle + 1j * lift), words, LARGE, "centre", cmath.phase(along)
            ),
            line([foot + along * at for at in ends]),
        ]
        if exact:
            around = box(complex(middle - half, 0.5), complex(middle + half, 5.2)).points
            marks.append(line(foot + along * around, SIGN))
        for point, at, outward in ((first, foot, -along), (last, foot + span * along, along)):
            if abs(at - point) > 1:
                off = (at - point) / abs(at - point)
                marks.append(line([point + off, at + 2 * off]))
            # A datum's triangle takes the place of an arrow that stands outside.
            if not (datum and tail and point == first):
                marks.append(arrowhead(at, -outward if tail else outward))
        return marks + (datum_marks(foot, -along, datum) if datum else [])

    yield from map(drawn, middles)
    if not (datum or exact):
        # With no room at either end, a long text stands across the extension lines' tips.
        yield drawn(span / 2, math.copysign(4.6, (way / along).imag))


def angle_dimension(
    sheet: Sheet, centre: complex, radius: float, start: float, sweep: float, words: str
) -> None:
    """State the angle between two rays from a centre, on an arc outside the `radius`."""

    def drawn(level: float, share: float, off: float) -> list[Mark]:
        way, sense = cmath.exp(1j * (start + share * sweep)), math.copysign(1, sweep)
        clear = off + abs(way.real) * width_of(words, LARGE) / 2 + abs(way.imag) * LARGE / 2
        marks: list[Mark] = [
            TextMark(centre + (level + clear) * way, words, LARGE, "centre"),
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
    sheet.place(drawn(level, *place) for level in levels for place in places)


def leader(
    sheet: Sheet,
    tips: Sequence[Tip],
    tag: Tag,
    *,
    all_around: bool = False,
    on_face: bool = False,
    radial: bool = False,
) -> None:
    """Point at a feature, from a `note`, `balloon`, `tolerance_frame` or `surface`.

    Give several `tips`, the best first: it takes one. It ends in an arrow on an edge, or in a dot
    `on_face`. A `radial` leader keeps to its tip's way, as that of a diameter or a radius must.
    """

    turns = (0,) if radial else (0, 0.5, -0.5, 1, -1)

    def options() -> Iterator[list[Mark]]:
        for length in _LEADER_LENGTHS:
            for turn in turns:
                for point, way in tips:
                    yield drawn(point, way * cmath.exp(1j * turn), length)

    def drawn(point: complex, way: complex, length: float) -> list[Mark]:
        knee, side = point + length * way, 1 if way.real > -1e-9 else -1
        joint = knee + side * (4 if all_around else 2)
        marks = moved(tag.marks, joint if side > 0 else joint - tag.width)
        marks += [
            line([point, knee, joint]),
            dot(point, 0.6) if on_face else arrowhead(point, -way),
        ]
        return [*marks, circle(knee, 1.6)] if all_around else marks

    # A leader grows by two lengths rather than cross a line.
    sheet.place(options(), step=0.4 / max(len(tips) * len(turns), 1))


def round_tips(centre: complex, radius: float, first: float = math.pi / 4) -> list[Tip]:
    """Tips all round a circle for a `radial` leader, from the angle `first`. None is on an axis."""
    angles = [math.radians(q + a) for q in range(0, 360, 90) for a in (15, 30, 45, 60, 75)]
    ways = [cmath.exp(1j * angle) for angle in angles]
    ways.sort(key=lambda way: round(abs(way - cmath.exp(1j * first)), 9))
    return [Tip(centre + radius * way, way) for way in ways]
