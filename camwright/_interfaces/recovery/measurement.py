"""What a design knows of the old cam, as rows of drive and lift in the design's own units."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cad.curves.distance import project
from cad.curves.sampling import coordinates
from camwright._framework.schema import Spec
from camwright._kinds._cams.motion.steps import Programme
from camwright._kinds.disc_cam import spec as disc_cam
from camwright._kinds.disc_cam.parts import roller_radius
from camwright._kinds.disc_cam.profile import Profile
from camwright._kinds.disc_cam.steps import motion_of, travel_of
from camwright._kinds.linear_cam import KindSpec as LinearSpec
from camwright._kinds.linear_cam import linear_programme
from camwright._reading.errors import InputError, bad_key
from profiles.curve import Points, Reals
from profiles.jet import Jet
from profiles.motions.motion import State
from profiles.recovery.fit import WORN, Rows
from profiles.recovery.rounding import Base

# In mm. No old cam, and no drawing of one, is taken as truer to its law than this.
_FINEST = 0.0005
# Rows that stand for a drawing's lines and arcs.
_DRAWN_ROWS = 720
# In mm. Rows that tilted normals have lowered by no more than this are not worth a second search.
_TILTED = 0.01
# The samples of a flank among which the nearest to a point gives its normal.
_FLANK = 7200
_LEAST_ROWS, _MOST_TABLE_ROWS = 12, 360


@dataclass(frozen=True, eq=False)
class Measurement:
    """Rows in rising order. `gains` are their lifts for a mm of metal, and `digit` their rounding.

    `programme` is the design's own, smoothed motion. An outline has a `profile`, and if it
    was measured, the `points` of its rows with their outward `normals`.
    """

    rows: Rows
    gains: Reals
    programme: Programme
    digit: float = 0.0
    profile: Profile | None = None
    points: Points | None = None
    normals: Points | None = None

    @property
    def period(self) -> float | None:
        return 360.0 if self.programme.motion.periodic else None

    @property
    def ends(self) -> tuple[float, float]:
        return 0.0, self.period or float(self.programme.motion.end)

    @property
    def spacing(self) -> float:
        return float(np.median(np.diff(self.rows.x)))

    @property
    def table_step(self) -> float:
        """A round step for the rows of a new table, about as fine as the measured ones."""
        wanted = 1.05 * max(self.spacing, self.ends[1] / _MOST_TABLE_ROWS)
        power = 10.0 ** math.floor(math.log10(wanted))
        return max(digit * power for digit in (1, 2, 5) if digit * power <= wanted)

    def smoothed(self, x: Reals) -> Reals:
        return lifts_of(self.programme, x)

    def gains_at(self, x: Reals) -> Reals:
        return np.interp(x, self.rows.x, self.gains, period=self.period)

    def where(self, x: float) -> str:
        return f"{round(x, 1) % 360:g}°" if self.period else f"{round(x, 1):zg} mm"

    def refusal(self, fault: str) -> InputError:
        return bad_key("motion", fault)

    @property
    def base(self) -> Base | None:
        """Only an outline tells its own base radius."""
        profile, scale = self.profile, self.programme.lift_scale
        if profile is None:
            return None
        roller = roller_radius(profile.follower)

        def radius(level: float) -> float:
            s = profile.at_arm(Jet((np.array(scale * level),)))
            return profile.feeler.reach(float(s.value)) - roller

        def level(radius: float) -> float:
            with np.errstate(invalid="ignore"):
                s = profile.feeler.position(Jet((np.array(radius + roller),)))
                return float(profile.at_tool(s).value) / scale

        return Base(radius, level)


def lifts_of(programme: Programme, x: Reals) -> Reals:
    """A programme's positions at drives, both in the design's units."""
    drives = np.radians(x % 360) if programme.motion.periodic else x
    return programme.motion.at(drives).position / programme.lift_scale


def programme_in(spec: Spec) -> tuple[Programme, Profile | None]:
    if isinstance(spec, disc_cam.KindSpec):
        return motion_of(spec)
    if isinstance(spec, LinearSpec):
        return linear_programme(spec), None
    raise bad_key("kind", f"only a disc-cam or a linear-cam can be recovered, not a {spec.kind}")


def measurement_in(spec: Spec) -> Measurement:
    programme, profile = programme_in(spec)
    if not (profile or programme.tables):
        fault = "has no measurement to recover a design from"
        raise bad_key("motion", f'{fault}; give a step with law = "table" or law = "profile"')
    gain = 1 / travel_of(spec) if isinstance(spec, disc_cam.KindSpec) else 1.0
    found = _of_outline(programme, profile) if profile else _of_tables(programme, gain)
    if (count := len(found.rows.x)) < _LEAST_ROWS:
        raise found.refusal(
            f"{count} rows can't tell one law from another; give {_LEAST_ROWS} or more"
        )
    return found


def _of_tables(programme: Programme, gain: float) -> Measurement:
    """Steps that are no tables count as rows too, as close as the tables' and as exact."""
    tables, periodic = programme.tables, programme.motion.periodic
    sigmas = [max(own.table.rows.noise.sigma, _FINEST * gain) for own in tables]
    parts = [
        np.array([own.drives, own.positions, np.full(len(own.drives), sigma)])[
            :, : -own.table.whole or None
        ]
        for own, sigma in zip(tables, sigmas, strict=True)
    ]
    for own, sigma in zip(tables, sigmas, strict=True):
        # The motion leaves single outliers out, but they were measured, and the report shows them.
        places, heights = np.reshape(own.table.outliers, (-1, 2)).T
        before = np.maximum(np.searchsorted(own.table.rows.x, places) - 1, 0)
        x = own.drives[before] + places - own.table.rows.x[before]
        if len(x):
            parts.append(np.array([x, lifts_of(programme, x) + heights, np.full(len(x), sigma)]))
    spacing = max(min(np.median(np.diff(own.table.rows.x)) for own in tables), 0.05)
    for law, step in zip(programme.laws, programme.steps, strict=True):
        if law != "table":
            start, end = np.degrees([step.start, step.end]) if periodic else (step.start, step.end)
            x = np.linspace(start, end, min(math.ceil((end - start) / spacing), 2000) + 2)[1:-1]
            parts.append(np.array([x, lifts_of(programme, x), np.full(len(x), min(sigmas))]))
    x, y, sigma = np.concatenate(parts, axis=1)
    x = x % 360 if periodic else x
    rows = Rows(x, y, sigma).taken(np.argsort(x, kind="stable"))
    digit = max(own.table.rows.resolution * (not own.table.rows.noise.scatter) for own in tables)
    return Measurement(rows, np.full(len(x), gain), programme, digit)


def _of_outline(programme: Programme, profile: Profile) -> Measurement:
    """Each point is the row at which the follower touches it, with its scatter still in it."""
    outline = profile.outline
    if outline.shape.joints is not None and outline.shape.noise <= _FINEST:
        drives = np.linspace(0, math.tau, _DRAWN_ROWS, endpoint=False)
        return _at_tool(programme, profile, drives, profile.motion.at(drives).position)
    points = outline.placed(outline.shape.points)
    normals = -outline.traced.at(project(outline.traced, points).places).normal
    return _of_points(programme, profile, points, normals)


def _of_points(
    programme: Programme, profile: Profile, points: Points, normals: Points
) -> Measurement:
    drives, s = _touches(profile, points, normals)
    order = np.argsort(drives, kind="stable")
    order = order[np.isfinite(s[order])]
    found = _at_tool(programme, profile, drives[order], s[order])
    return replace(found, points=points[order], normals=normals[order])


def _touches(profile: Profile, points: Points, normals: Points) -> tuple[Reals, Reals]:
    """The drives, and the follower's positions. Out of its reach, a position is no number."""
    beyond = roller_radius(profile.follower) - profile.outline.probe_radius
    with np.errstate(invalid="ignore"):
        drive, position = profile.feeler.touch(points + beyond * normals, normals)
    return np.nan_to_num(drive.value) % math.tau, position.value


def _at_tool(programme: Programme, profile: Profile, drives: Reals, s: Reals) -> Measurement:
    lifts, cam, scale = profile.at_tool(Jet.variable(s, 1)), profile.cam, programme.lift_scale
    gains = lifts.derivative(1) / cam.contact(cam.motion.at(drives)).push.real / scale
    noise = max(profile.outline.shape.noise, _FINEST)
    rows = Rows(np.degrees(drives), lifts.value / scale, noise * gains)
    return Measurement(rows, gains, programme, 0.0, profile)


def squared_up(measured: Measurement, lifts: Callable[[Reals], Reals]) -> Measurement | None:
    """An outline's rows, taken square to the cam of some lifts, if that changes them much.

    The sides of a dent tilt the outline's own normals. That puts their rows at other angles, and
    far too low: for a flat face by up to millimetres.
    """
    profile, points, own = measured.profile, measured.points, measured.normals
    if profile is None or points is None or own is None:
        return None
    scale = measured.programme.lift_scale
    normals = _normals_near(profile, points, scale * lifts(np.arange(_FLANK) * 360 / _FLANK))
    drives, s = _touches(profile, points, normals)
    with np.errstate(invalid="ignore"):
        above = profile.at_tool(Jet((s,))).value / scale - lifts(np.degrees(drives))
    # A wrong normal can only lower a row, so the higher of the two is the truer.
    gained = np.nan_to_num(above - measured.rows.y + lifts(measured.rows.x))
    if not (gained > np.maximum(_TILTED * measured.gains, WORN * measured.rows.sigma)).any():
        return None
    return _of_points(measured.programme, profile, points, np.where(gained > 0, normals, own))


def _normals_near(profile: Profile, points: Points, lifts: Reals) -> Points:
    """The outward normal nearest to each point, on the cam of a turn's lifts in equal steps."""
    from scipy.spatial import KDTree

    with np.errstate(invalid="ignore"):
        s, step = np.nan_to_num(profile.at_arm(Jet((lifts,))).value), math.tau / len(lifts)
    speeds, none = (np.roll(s, -1) - np.roll(s, 1)) / (2 * step), np.zeros(len(s))
    frames = profile.cam.frames(State(np.arange(len(s), dtype=float) * step, s, speeds, none, none))
    normals = -profile.cam.inward * frames.normal
    beyond = roller_radius(profile.follower) - profile.outline.probe_radius
    tree = KDTree(coordinates(frames.point - beyond * normals))
    return normals[tree.query(coordinates(points))[1]]
