"""Joining the strokes of one plane into contours."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from cad.curves.sampling import coordinates
from cad.points.drawn.network import JOINED, Network
from cad.points.drawn.strokes import Stroke, extent, grouped, join_strokes
from cad.points.plane.vertices import turns_of
from profiles.epsilons import SAME_ANGLE

# An end within this fraction of the drawing's size lies on a stroke. It allows for chordal error.
_ON = 1e-4
# More unused strokes than this are a hatching or a picture, and none is cut.
_MOST_UNUSED = 2000

# From the strictest to the loosest: which strokes may share a loop.
_GROUPINGS: tuple[Callable[[Stroke], Hashable], ...] = (
    lambda stroke: (stroke.auxiliary, stroke.layers),
    lambda stroke: stroke.auxiliary,
    lambda stroke: None,
)


def contours_of(strokes: Sequence[Stroke]) -> list[Stroke]:
    """Closed contours, and open ones from the strokes that are left over."""
    if not strokes:
        return []
    size = extent(np.concatenate([stroke.points for stroke in strokes]))
    closed = {s for s in strokes if abs(s.points[-1] - s.points[0]) <= JOINED * s.length}
    contours = [join_strokes([stroke], True) for stroke in strokes if stroke in closed]
    parts = [stroke for stroke in strokes if stroke not in closed]
    unused, searched = set(parts), set()
    for grouping in _GROUPINGS:
        for group in grouped(parts, grouping):
            if group not in searched and not unused.isdisjoint(group):
                contours += _new_loops(group, group, unused, size)
                searched.add(group)
    if len(unused) <= _MOST_UNUSED:
        circles = [s for s in strokes if s in closed and not s.auxiliary and _is_circle(s)]
        if loose := [s for s in parts if s in unused and not s.auxiliary]:
            loops = _new_loops(*_cut_at_loose_ends([*loose, *circles], unused, size), unused, size)
            # An exploded dimension also closes a loop with a circle, by two right angles.
            loops = [loop for loop in loops if not circles or _right_angles(loop) < 2]
            contours += [replace(loop, pieced=True) for loop in loops]
    for group in grouped((stroke for stroke in parts if stroke in unused), _GROUPINGS[1]):
        network = Network(group, size)
        contours += [join_strokes([*map(network.stroke, path)], False) for path in network.chains()]
    return contours


def _is_circle(stroke: Stroke) -> bool:
    radii = np.abs(stroke.points - stroke.points[:-1].mean())
    return not stroke.straight.any() and bool(np.ptp(radii) < JOINED * stroke.length)


def _right_angles(loop: Stroke) -> int:
    square = np.abs(np.cos(turns_of(loop.points[:-1], True))) < SAME_ANGLE
    return int((square & loop.straight & np.roll(loop.straight, 1)).sum())


def _new_loops(
    pieces: Sequence[Stroke], sources: Sequence[Stroke], unused: set[Stroke], size: float
) -> list[Stroke]:
    """The loops that include a stroke of `unused`, which is then removed from that set."""
    network, loops, used = Network(pieces, size), [], set()
    for edges in network.loops():
        own = {sources[index] for edge in edges for index in network.copies[edge // 2]}
        if not unused.isdisjoint(own):
            used |= own
            # The loop starts with its first stroke in the file, in that stroke's direction.
            edges = [edge ^ 1 for edge in reversed(edges)] if min(edges) % 2 else edges
            first = edges.index(min(edges))
            loops.append(join_strokes([*map(network.stroke, edges[first:] + edges[:first])], True))
    unused -= used
    return loops


def _cut_at_loose_ends(
    strokes: Sequence[Stroke], unused: set[Stroke], size: float
) -> tuple[list[Stroke], list[Stroke]]:
    """The strokes cut where unused ones end on them: the pieces, and the source of each."""
    ends = np.unique([stroke.points[[0, -1]] for stroke in strokes if stroke in unused])
    dots = shapely.points(coordinates(ends))
    tree, near = shapely.STRtree(dots), _ON * size
    pieces, sources = [], []
    for stroke in strokes:
        line = shapely.LineString(coordinates(stroke.points))
        places = np.sort(shapely.line_locate_point(line, dots[tree.query(line, "dwithin", near)]))
        places = places[(np.diff(places, prepend=0) > near) & (places < stroke.length - near)]
        own = stroke.cut(places, JOINED * size) if len(places) else [stroke]
        pieces += own
        sources += [stroke] * len(own)
    return pieces, sources
