"""Strokes that meet at their ends, and the loops and chains that run through them.

Stroke i has the ends 2i and 2i + 1. An *edge* is a stroke in one direction, numbered as the
end that it starts from. So `edge ^ 1` is the reverse edge, and also the end that it arrives at.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from cad.curves.sampling import coordinates, signed_area
from cad.points.drawn.strokes import Stroke
from profiles.curve import Points, Reals

# Fractions of the drawing's size: ends this close are one point, and gaps this wide are closed.
JOINED = 1e-5
_WIDEST_GAP = 4e-3
# An edge that turns less than this at a fork continues the line. Chords turn a few degrees.
_STRAIGHT_ON = math.radians(10)
# Curves that leave a fork along one tangent are compared this fraction of the size further on.
_AHEAD = 1e-3
# Each round removes the outermost loops. Loops that need more rounds lie too deep to be the cam.
_ROUNDS = 4
_MOST_AT_A_FORK = 64


class Network:
    """`copies` lists each stroke's duplicates. `loops` removes the strokes that it uses."""

    def __init__(self, strokes: Sequence[Stroke], size: float) -> None:
        self._strokes, self._size = strokes, size
        self._headings: dict[int, complex] = {}
        ends = np.array([(stroke.points[0], stroke.points[-1]) for stroke in strokes]).ravel()
        lengths = np.repeat([stroke.length for stroke in strokes], 2)
        nodes = np.unique(ends, return_inverse=True)[1]
        nodes = _merge_nodes(nodes, ends, np.minimum(JOINED * size, lengths / 10))
        self.copies: defaultdict[int, list[int]] = defaultdict(list)
        for index, original in enumerate(self._originals(nodes)):
            self.copies[original].append(index)
        edges = [2 * index + end for index in self.copies for end in (0, 1)]
        loose = np.bincount(nodes[edges], minlength=len(ends))[nodes] == 1
        reach = loose * np.minimum(_WIDEST_GAP * size, lengths / 3)
        self._nodes: list[int] = _merge_nodes(nodes, ends, reach).tolist()
        self._leaving: defaultdict[int, set[int]] = defaultdict(set)
        for edge in edges:
            self._leaving[self._nodes[edge]].add(edge)

    def _originals(self, nodes: NDArray[np.intp]) -> Iterator[int]:
        """For each stroke, the first one that coincides with it."""
        middles: defaultdict[tuple[int, ...], list[tuple[int, complex]]] = defaultdict(list)
        pairs = np.sort(nodes.reshape(-1, 2)).tolist()
        for index, (stroke, pair) in enumerate(zip(self._strokes, pairs, strict=True)):
            middle = complex(np.interp(stroke.length / 2, stroke.along, stroke.points))
            earlier = middles[tuple(pair)]
            same = (i for i, other in earlier[-8:] if abs(middle - other) <= 1e-4 * stroke.length)
            if (original := next(same, index)) == index:
                earlier.append((index, middle))
            yield original

    def stroke(self, edge: int) -> Stroke:
        return self._strokes[edge // 2].reversed() if edge % 2 else self._strokes[edge // 2]

    def _remove(self, edge: int) -> None:
        for end in (edge, edge ^ 1):
            self._leaving[self._nodes[end]].discard(end)

    def _edges(self) -> list[int]:
        return sorted(edge for edges in self._leaving.values() for edge in edges)

    def _onward(self, edge: int) -> list[int]:
        return sorted(self._leaving[self._nodes[edge ^ 1]] - {edge ^ 1})

    def _turn(self, edge: int, onward: int) -> float:
        """The angle to the left from one edge into the next."""
        for end in (edge ^ 1, onward):
            if end not in self._headings:
                stroke = self.stroke(end)
                self._headings[end] = stroke.heading(min(_AHEAD * self._size, stroke.length / 50))
        return cmath.phase(-self._headings[onward] / self._headings[edge ^ 1])

    def loops(self) -> Iterator[list[int]]:
        """Closed paths of edges, counter-clockwise, no two of which share a stroke."""
        # A hub of many spokes lies on no outline, and would cost the square of their number.
        for edges in list(self._leaving.values()):
            for edge in list(edges) if len(edges) > _MOST_AT_A_FORK else ():
                self._remove(edge)
        for _ in range(_ROUNDS):
            self._prune()
            found = [(self._area(loop), loop) for loop in self._circuits()]
            for area, loop in sorted(found, reverse=True):
                if area > 0 and all(edge in self._leaving[self._nodes[edge]] for edge in loop):
                    yield loop
                    for edge in loop:
                        self._remove(edge)

    def _prune(self) -> None:
        """Remove the strokes that lead nowhere."""
        nodes = list(self._leaving)
        while nodes:
            if len(edges := self._leaving[nodes.pop()]) == 1:
                (edge,) = edges
                self._remove(edge)
                nodes.append(self._nodes[edge ^ 1])

    def _next(self, edge: int) -> int:
        """At a fork, go straight on if possible. Else keep right, which is the outside."""
        if len(onward := self._onward(edge)) == 1:
            return onward[0]
        turns = [(self._turn(edge, other), other) for other in onward]
        return min([turn for turn in turns if abs(turn[0]) < _STRAIGHT_ON] or turns)[1]

    def _circuits(self) -> Iterator[list[int]]:
        seen: set[int] = set()
        for edge in self._edges():
            walk = []
            while edge not in seen:
                seen.add(edge)
                walk.append(edge)
                edge = self._next(edge)
            if edge in walk:
                yield from self._simple_loops(walk[walk.index(edge) :])

    def _simple_loops(self, circuit: Iterable[int]) -> Iterator[list[int]]:
        """The circuit, split wherever it returns to a node."""
        walk: list[int] = []
        places: dict[int, int] = {}
        for edge in circuit:
            places[self._nodes[edge]] = len(walk)
            walk.append(edge)
            if (place := places.get(self._nodes[edge ^ 1])) is not None:
                loop, walk[place:] = walk[place:], []
                for step in loop:
                    del places[self._nodes[step]]
                if len(loop) != 2 or loop[0] != loop[1] ^ 1:
                    yield loop

    def _area(self, loop: list[int]) -> float:
        runs = [self._strokes[edge // 2].points[:: -1 if edge % 2 else 1] for edge in loop]
        return signed_area(np.concatenate(runs))

    def chains(self) -> Iterator[list[int]]:
        """Open paths that cover every stroke, each in the direction of its first in the file."""
        used: set[int] = set()

        def after(edge: int) -> Iterator[int]:
            while (onward := self._continuation(edge)) is not None and onward // 2 not in used:
                used.add(onward // 2)
                yield (edge := onward)

        for edge in self._edges():
            if edge // 2 not in used:
                used.add(edge // 2)
                ahead, behind = list(after(edge)), list(after(edge ^ 1))
                yield [*(back ^ 1 for back in reversed(behind)), edge, *ahead]

    def _continuation(self, edge: int) -> int | None:
        """The edge that continues this one. At a fork or a change of layer, it must be tangent."""
        if not 1 < len(self._leaving[self._nodes[edge ^ 1]]) <= _MOST_AT_A_FORK:
            return None
        first, *others = onward = self._onward(edge)
        if not others and self._strokes[first // 2].layers == self._strokes[edge // 2].layers:
            return first
        turn, best = min((abs(self._turn(edge, other)), other) for other in onward)
        return best if turn < _STRAIGHT_ON else None


def _merge_nodes(nodes: NDArray[np.intp], ends: Points, reach: Reals) -> NDArray[np.intp]:
    """Each end's node, after each has joined the nearest others within its reach."""
    _, first, nodes = np.unique(nodes, return_index=True, return_inverse=True)
    xy = coordinates(ends[first])
    distances, others = KDTree(xy).query(xy, k=[2, 3, 4])
    rows, columns = np.nonzero(distances <= np.minimum(reach[first, None], 3 * distances[:, :1]))
    links = coo_array((np.ones(len(rows)), (rows, others[rows, columns])), shape=(len(xy),) * 2)
    return connected_components(links)[1][nodes]
