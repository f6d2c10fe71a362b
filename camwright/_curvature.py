"""`camwright curvature`: the three-point method for any table of points."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from cad.curvature import radius_of
from cad.sampling import signed_area
from cad.tabulated import Tabulated, turns_of
from cad.units import MILLIMETRE
from camwright._blocks import (
    Block,
    Chart,
    Column,
    Drawing,
    Mark,
    Series,
    Shape,
    Table,
    Tint,
    limit_line,
)
from camwright._checks import Check, listed
from camwright._design import folder_name
from camwright._errors import InputError, reading
from camwright._files import table_file
from camwright._point_flanks import PointFlanks, Roller
from camwright._points.options import Reading
from camwright._points.reader import PointTable, read_points
from camwright._report.curvature import chart_ceiling, radius_series, station_marks
from camwright._survey import Survey
from profiles.curve import Reals

# Three-point radii that rounding can move by more than this share are called noisy.
_NOISY = 0.02


def curvature_survey(path: Path, how: Reading, roller: Roller | None) -> Survey:
    with reading(path):
        table = read_points(path, how)
        shape = _shape(table, how)
        profile = _Profile(shape, _inward(shape, table.polar, how))
        name = folder_name(path.stem)
    checks = [Check("reading", "pass", "; ".join(how.account)), *profile.checks()]
    figures, drawing = profile.figures(), profile.drawing()
    files = [table_file("curvature", profile.table, MILLIMETRE)]
    parts: list[str] = []
    if roller:
        flanks = PointFlanks(shape.curve, profile.inward, roller)
        checks += flanks.checks
        figures["undercut_margin_mm"] = flanks.margin
        files += flanks.files()
        parts = [side.name for side in flanks.standing]
        lines = [Shape("flank", [side.curve], side.name) for side in flanks.standing if side.curve]
        drawing = replace(drawing, shapes=[*lines, *drawing.shapes])
    blocks: list[Block] = [profile.chart(roller), profile.table()]
    subject = "Curvature of a table of points"
    return Survey("curvature", name, subject, figures, checks, [drawing], blocks, files, parts)


def _shape(table: PointTable, how: Reading) -> Tabulated:
    points = table.points[np.append(True, np.diff(table.points) != 0)]
    if repeats := len(table.points) - len(points):
        how.say(f"{repeats} point{'s' * (repeats > 1)} the same as the one before, taken once")
    steps, closed = np.abs(np.diff(points)), table.closed
    if len(points) > 3 and abs(points[-1] - points[0]) <= min(
        1.5 * table.resolution + 1e-6, steps.min(initial=np.inf, where=steps > 1e-9) / 4 + 1e-6
    ):
        points, closed = points[:-1], True
        how.say("the last point repeats the first")
    if len(points) < 3:
        raise InputError(f"a circle needs three different points, and it has {len(points)}")
    gap = abs(points[-1] - points[0])
    if how.closed is not None:
        closed = how.closed
    elif closed is None:
        usual = max(steps.max(), min(1.6 * steps[[0, -1]].max(), steps.sum() / 5))
        closed = bool(
            len(points) > 3 and gap <= 1.05 * usual and abs(signed_area(points)) > gap**2 / 2
        )
        how.say(f"the ends are {gap:.4g} mm apart (see {'--open' if closed else '--closed'})")
    how.say(f"{len(points)} points of {'a closed' if closed else 'an open'} profile")
    return Tabulated(points, closed, table.resolution)


def _inward(shape: Tabulated, polar: bool, how: Reading) -> int:
    """The side toward which a convex bend turns."""
    points = shape.points
    if shape.closed:
        left = signed_area(points) > 0
        how.say(f"it runs {'counter-' * left}clockwise")
        return 1 if left else -1
    few = points[np.unique(np.linspace(0, len(points) - 1, 200).astype(int))]
    turning = turns_of(few, False).sum()
    if polar:
        side, words = np.angle(few[1:] * few[:-1].conj()).sum(), "away from the origin"
    elif abs(turning) > 0.3 or abs(turning) > 0.9 * np.abs(turns_of(few, False)).sum():
        side, words = turning, "the way that it mostly bends"
    else:
        side, words = (points[0] - points[-1]).real, "upward"
    how.say(f"convex is {words}")
    return 1 if side > 0 else -1


@dataclass(frozen=True, eq=False)
class _Profile:
    shape: Tabulated
    inward: int

    @cached_property
    def raw(self) -> Reals:
        """Three-point curvatures, convex positive, without those that straddle a corner."""
        return np.where(self.shape.straddling, np.nan, self.inward * self.shape.raw_curvature)

    @cached_property
    def smooth(self) -> Reals:
        return self.inward * self.shape.frames.curvature

    @cached_property
    def along(self) -> Reals:
        return np.append(0, np.cumsum(np.abs(np.diff(self.shape.points))))

    @cached_property
    def scatter(self) -> float:
        """The share by which noise may move the three-point radii, against the tightest bend."""
        tightest = max(float(np.abs(self.smooth).max()), 1 / self.along[-1])
        return 2 * float(np.quantile(self.shape.curvature_noise, 0.9)) / tightest

    @cached_property
    def _least(self) -> dict[str, int]:
        """The points of the tightest bends. What is no more than noise counts as straight."""
        noisy, found = self.scatter > _NOISY, {}
        curvature = self.smooth if noisy else np.nan_to_num(self.raw)
        floor = (
            5000 * self.shape.noise / self.along[-1] ** 2
            if noisy
            else 3 * self.shape.curvature_noise
        )
        for word, sign in (("convex", 1), ("concave", -1)):
            real = np.where(sign * curvature > np.maximum(floor, 1e-7), sign * curvature, 0)
            if real.any():
                found[word] = int(real.argmax())
        return found

    def _radius(self, index: int) -> float:
        return 1 / abs(float((self.smooth if self.scatter > _NOISY else self.raw)[index]))

    def figures(self) -> dict[str, float | None]:
        least = {word: self._radius(index) for word, index in self._least.items()}
        corners, shape = self.shape.curve.corners, self.shape
        return {
            "points": len(shape.points),
            "min_convex_radius_mm": least.get("convex"),
            "min_concave_radius_mm": least.get("concave"),
            "min_three_point_radius_mm": np.fmin.reduce(np.abs(radius_of(self.raw))),
            "min_smoothed_radius_mm": np.fmin.reduce(np.abs(radius_of(self.smooth))),
            "corners": len(corners),
            "corner_deg": max((abs(math.degrees(corner.angle)) for corner in corners), default=0.0),
            "resolution_mm": shape.resolution,
            "radius_noise_percent": 100 * self.scatter,
            "smoothing_deviation_mm": np.abs(shape.points - shape.frames.point).max(),
        }

    def checks(self) -> Iterator[Check]:
        cause = f"coordinates good to about {math.sqrt(12) * self.shape.noise:.2g} mm"
        effect = f"the three-point radii by {100 * self.scatter:.2g} %"
        if self.scatter > _NOISY:
            effect = effect if self.scatter < 1 else "the three-point radii beyond use"
            advice = "The least radii are the smoothed ones. Give more decimals, or fewer points"
            yield Check(
                "noise", "warn", f"rounding is noisy here: {cause} scatter {effect}. {advice}"
            )
        else:
            yield Check("noise", "pass", f"{cause} move {effect}")
        corners = self.shape.curve.corners
        places = [
            f"{abs(math.degrees(c.angle)):.1f}° at X {c.point.real:z.2f} Y {c.point.imag:z.2f}"
            for c in corners[:8]
        ] + [f"{len(corners) - 8} more"] * (len(corners) > 8)
        if corners:
            yield Check(
                "corners", "warn", f"{listed(places)}. Circles that straddle one are left out"
            )
        else:
            yield Check("corners", "pass", "the profile has no corner")

    def table(self) -> Table:
        shape = self.shape
        columns: dict[str, Column] = {
            "station": range(len(shape.points)),
            "x_mm": shape.points.real,
            "y_mm": shape.points.imag,
            "three_point_radius_mm": radius_of(self.inward * shape.raw_curvature),
            "smoothed_radius_mm": radius_of(self.smooth),
            "note": ["straddles a corner" * marked for marked in shape.straddling.tolist()],
        }
        return Table(
            "Radius of curvature at each point", columns, "Convex is positive.", folded=True
        )

    def _marks(self) -> Iterator[tuple[str, int]]:
        return ((f"least {word} R {self._radius(i):.3f}", i) for word, i in self._least.items())

    def drawing(self) -> Drawing:
        shape, inward = self.shape, self.inward * self.shape.frames.normal
        radii = radius_of(self.smooth if self.scatter > _NOISY else self.raw)
        marks = [Mark(shape.points[i], text, "least", 60 * inward[i]) for text, i in self._marks()]
        marks += [Mark(corner.point, "corner", "corner") for corner in shape.curve.corners[:20]]
        marks += station_marks(shape.points, radii, -inward)
        around = np.arange(len(radii) + shape.closed) % len(radii)
        tint = Tint(shape.points[around], np.abs(radii[around]))
        which = "smoothed" if self.scatter > _NOISY else "three-point"
        caption = f"Each point carries its {which} radius, in mm. Convex is positive."
        return Drawing("Profile and points", [tint], marks, tint_name="radius_mm", caption=caption)

    def chart(self, roller: Roller | None) -> Chart:
        radii = radius_of(self.smooth)
        series = [
            *radius_series("Smoothed", self.along, radii),
            Series("Three-point", self.along, np.abs(radius_of(self.raw)), "dots"),
            *limit_line(self.along, roller.diameter / 2 if roller else None, "Roller radius"),
        ]
        marks = [
            Mark(complex(self.along[i], self._radius(i)), text, "least", -1j)
            for text, i in self._marks()
        ]
        return Chart(
            "Radius of curvature",
            "distance_along_mm",
            "radius_mm",
            series,
            marks,
            chart_ceiling(radii),
        )
