"""The G-code for a plate's operations."""

import math
from collections.abc import Sequence

import numpy as np

from cad.errors import GeometryError
from cad.fitting.polyarc import Polyarc
from cad.machining.compensation import Move, control_follows
from cad.machining.controls import RAPID_FEED, ProgramBody, Setup, comment, spindle_on
from cad.machining.ramps import Descent, Run, down_the_slot, level_run
from cad.machining.toolpath import Finish, Operation

# Rounding a coordinate and an arc's centre moves a path by up to this, in mm.
ROUNDING = 1.2e-4
# A control could take a shorter arc for a full circle.
_LEAST_CHORD = 0.005
# Flatter arcs become lines: I and J would need nine digits, and older controls take eight.
_GREATEST_RADIUS = 9_999.0
_LINE_SAG = 2e-5
# An arc that is as flat as a line is kept for its curvature, unless it is this short or straight.
_SHORT_CHORD, _LEAST_BULGE = 0.02, 1e-5
# Below this bulge an arc keeps its radius when its ends are rounded, and above it its sweep.
_SHALLOW = 0.02
_MOST_MOVES = 2_000_000


def program(
    title: str, notes: Sequence[str], operations: Sequence[Operation], park: complex, setup: Setup
) -> bytes:
    """The cutter waits at `park`, and ends there."""
    loops = [(p, cut.depth) for cut in operations for p in cut.roughing if isinstance(p, Polyarc)]
    descents = (Descent.of(p, depth, setup.depth_per_pass, setup.diameter) for p, depth in loops)
    require_few_moves(sum(len(descent.loop) * descent.laps for descent in descents))
    writer = _Writer(setup)
    for cut in operations:
        if cut.name == "outline" and len(operations) > 1 and not cut.tabs:
            writer.rapid(park)
            writer.pause("Bolt or clamp the part down before its outline frees it")
        writer.operation(cut)
    writer.rapid(park)
    return writer.program(title, notes)


def require_few_moves(moves: int) -> None:
    if moves > _MOST_MOVES:
        raise GeometryError(f"it would take over {_MOST_MOVES} moves; cut deeper in each pass")


class _Writer(ProgramBody):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, setup.safe_height)
        self._text = setup.unit.text
        self._at, self._height, self._feed = 0j, setup.safe_height, ""

    def pause(self, reason: str) -> None:
        self.lines += [*comment(reason), "M5", "M0", *spindle_on(self.setup)]

    def rapid(self, point: complex) -> None:
        """Retract to the safe height, and move to above a point."""
        self._retract()
        point = self._round(point)
        self.lines.append(f"G0 {self._xy(point)}")
        self.minutes += abs(point - self._at) / RAPID_FEED
        self._at, self.start = point, self.start or self._xy(point)

    def operation(self, cut: Operation) -> None:
        setup = self.setup
        self.lines += comment(f"{cut.name.capitalize()}: roughing")
        for loop in cut.roughing:
            if isinstance(loop, Polyarc):
                path = self._orient(loop)
                ends = (self._entry(finish) for finish in cut.finish if finish.loop is loop)
                descent = Descent.of(path, cut.depth, setup.depth_per_pass, setup.diameter)
                self._enter(descent.run(next(ends, 0.0), cut.tabs))
            else:
                self._drill(loop, cut.depth)
        for index, finish in enumerate(cut.finish):
            self.lines += comment(f"{cut.name.capitalize()}: finishing")
            self._finish(finish, cut, in_slot=index == 0 and finish.loop is cut.roughing[-1])

    def _orient(self, path: Polyarc) -> Polyarc:
        return path.reversed() if self.setup.climb else path

    def _entry(self, finish: Finish) -> float:
        """The station of the roughing loop from which the finishing pass starts."""
        start = complex(self._orient(finish.centre).vertices[0])
        return self._orient(finish.loop).station_of(start)

    def _enter(self, run: Run) -> None:
        self.rapid(complex(run.path.vertices[0]))
        self._descend(float(run.heights[0]))
        self._follow(self._moves(run))

    def _drill(self, centre: complex, depth: float) -> None:
        """A hole of the cutter's own size has no room for a helix."""
        self.rapid(centre)
        self._descend(-depth)

    def _finish(self, finish: Finish, cut: Operation, in_slot: bool) -> None:
        """`in_slot` says that the roughing has left the cutter where this pass starts."""
        setup = self.setup
        if finish.on_contour is not None:
            moves = self._moves(level_run(self._orient(finish.on_contour), cut.depth, cut.tabs))
            if moves and control_follows(moves, setup.diameter / (2 if setup.climb else -2)):
                self._finish_compensated(moves, cut.depth)
                return
            reason = "Not compensated: a control would stray at this contour's corners"
            self.lines += comment(reason)
        if not in_slot:
            loop = self._orient(finish.loop)
            self._enter(down_the_slot(loop, self._entry(finish), cut.depth, cut.tabs))
        run = level_run(self._orient(finish.centre), cut.depth, cut.tabs)
        if (start := self._round(complex(run.path.vertices[0]))) != self._at:
            self._follow([Move(self._at, start, height=-cut.depth)])
        self._follow(self._moves(run))

    def _finish_compensated(self, moves: Sequence[Move], depth: float) -> None:
        """Compensation comes on and goes off above the part, on moves longer than the cutter."""
        setup, first, last = self.setup, moves[0], moves[-1]
        self.rapid(first.start - setup.diameter * first.heading(first.start))
        switch_on = f"{'G41' if setup.climb else 'G42'} {setup.dialect.radius_offset} "
        self._follow([Move(self._at, first.start, height=self._height)], switch_on)
        self._descend(-depth)
        self._follow(moves)
        self._retract()
        away = last.end + setup.diameter * last.heading(last.end)
        self._follow([Move(last.end, away, height=self._height)], "G40 ")

    def _round(self, point: complex) -> complex:
        x, y = float(self._text(point.real)), float(self._text(point.imag))
        return self.setup.unit.mm * complex(x, y)

    def _xy(self, point: complex) -> str:
        return f"X{self._text(point.real)} Y{self._text(point.imag)}"

    def _feed_word(self, feed: float, length: float) -> str:
        self.minutes += length / feed
        before, self._feed = self._feed, f" F{feed / self.setup.unit.mm:.3f}"
        return self._feed if self._feed != before else ""

    def _rapid_to_height(self, height: float) -> None:
        if height != self._height:
            self.lines.append(f"G0 Z{self._text(height)}")
            self.minutes += abs(height - self._height) / RAPID_FEED
            self._height = height

    def _retract(self) -> None:
        self._rapid_to_height(self.setup.safe_height)

    def _descend(self, height: float) -> None:
        self._rapid_to_height(min(self._height, self.setup.approach))
        feed = self._feed_word(self.setup.plunge_feed, self._height - height)
        self.lines.append(f"G1 Z{self._text(height)}{feed}")
        self._height = height

    def _follow(self, moves: Sequence[Move], before: str = "") -> None:
        """No move falls faster than a plunge."""
        for move in moves:
            words = [f"{before}{('G1', 'G3', 'G2')[move.sense]}", self._xy(move.end)]
            if (height := self._text(move.height)) != self._text(self._height):
                words.append(f"Z{height}")
            if move.sense:
                spoke = move.centre - move.start
                words.append(f"I{self._text(spoke.real)} J{self._text(spoke.imag)}")
            fall = self._height - move.height
            length, feed = math.hypot(move.length, fall), self.setup.feed
            if feed * fall > self.setup.plunge_feed * length:
                feed = self.setup.plunge_feed * math.floor(10 * length / fall) / 10
            self.lines.append(" ".join(words) + self._feed_word(feed, length))
            self._at, self._height = move.end, move.height

    def _moves(self, run: Run) -> list[Move]:
        """The run as moves, with coordinates rounded as they are written."""
        path, heights = run.path, run.heights.tolist()
        moves, at = [], self._round(complex(path.vertices[0]))
        segments = zip(path.starts.tolist(), path.ends.tolist(), path.bulges.tolist(), strict=True)
        for (start, end, bulge), top, height in zip(segments, heights, heights[1:], strict=False):
            stop = self._round(end)
            chord = stop - at
            sag = abs(bulge * chord) / 2
            if chord == 0 and abs(height - top) < _LEAST_CHORD / 10:
                continue
            slight = abs(chord) < _SHORT_CHORD or abs(bulge) < _LEAST_BULGE
            if abs(chord) < _LEAST_CHORD or (sag < _LINE_SAG and slight):
                moves.append(Move(at, stop, height=height))
            elif abs(chord) * (1 + bulge**2) > 4 * abs(bulge) * _GREATEST_RADIUS:
                for share in np.linspace(0, 1, int(math.sqrt(sag / _LINE_SAG)) + 2)[1:]:
                    bow = start + (end - start) * (share - 2j * bulge * share * (1 - share))
                    point = stop if share == 1 else self._round(bow)
                    moves.append(Move(at, point, height=float(top + share * (height - top))))
                    at = point
            else:
                bulge *= abs(chord / (end - start)) if abs(bulge) < _SHALLOW else 1
                # The centre suits the rounded ends, so both radii agree as they are written.
                spoke = self._round(chord * complex(0.5, (1 / bulge - bulge) / 4))
                moves.append(Move(at, stop, 1 if bulge > 0 else -1, at + spoke, height))
            at = stop
        return moves
