"""Whether a barrel's track exists, whether a roller can run in it, and whether it can be cut."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cad.machining.cutter import LONGEST_FLUTES
from cad.machining.rotary import CutterFit, cutter_fit, flute_length, widest_cutter
from cad.messages import Message, Text
from cad.parts.spatial.channel import Channel, Side
from cad.parts.spatial.clearances import Least, convex_radius, land
from camwright._framework.checks import (
    AnyRemedy,
    Change,
    Finding,
    Remedy,
    failed,
    judged,
    passed,
    warned,
)
from camwright._framework.constraints import at_least
from camwright._framework.flanks import GENTLER
from camwright._kinds._cams.remedies import USE_A_SMOOTH_LAW, larger_roller
from camwright._kinds.barrel_cam.parts import Barrel
from camwright._kinds.barrel_cam.spec import KindSpec
from camwright._kinds.barrel_cam.track import Wall
from profiles.curve import Curve

DIAMETER, ROLLER = "cam.diameter", "follower.roller_diameter"
# Thinner metal than this between two walls, in mm, is a feather. Under the second it is frail.
LEAST_LAND, STURDY_LAND = 0.05, 1.0
# A roller's end must clear the floor by this many mm, or it rubs.
_LEAST_END_GAP = 0.05


def fold_margin(barrel: Barrel) -> tuple[Least, Wall]:
    """The least convex radius of a wall, right down to the floor, and that wall."""
    found = (
        (convex_radius(wall.roller.sweep, wall.distance, barrel.reach), wall)
        for wall in barrel.track.walls
    )
    return min(found, key=lambda pair: pair[0])


def thinnest_land(barrel: Barrel) -> Least | None:
    """The thinnest metal of a rib, or between a groove's passes, if there is any such."""
    first, *others = barrel.channels
    if barrel.spec.cam.closure == "rib":
        sides = Side(-barrel.roller_radius), Side(barrel.roller_radius)
        upper, lower = (Channel(c.sweep, *sides, c.reach) for c in barrel.channels)
        length, angle = land(upper, lower, barrel.reach)
        return Least(length - barrel.spec.drum.running_clearance, angle)
    # A closed track that never doubles back can meet itself only where a wall folds.
    if first.sweep.closed and not (barrel.spec.cam.closure == "groove" and _overhang(barrel)):
        return None
    # Copies further round than half a turn mirror those before them.
    neighbours = [first, *others[: (len(others) + 1) // 2]]
    least = min(land(first, other, barrel.reach) for other in neighbours)
    return least if math.isfinite(least.length) else None


def fit_failure(barrel: Barrel, larger: Remedy) -> Finding | None:
    """The failure, if the track or the roller lies too far to one side of the drum."""
    if barrel.reach[0] > 0 and barrel.engagement > 0:
        return None
    follower = barrel.spec.follower
    fault = "the roller leaves its wall" if barrel.reach[0] > 0 else "a wall misses the floor"
    remedies = [larger, Remedy(ROLLER, follower.roller_diameter / 20)]
    if barrel.spec.drum.through and not barrel.reach[0]:
        fault = "a wall misses the bore"
        remedies = [Remedy("drum.bore", barrel.diameter), remedies[1]]
    if follower.swings and follower.arm_length:
        middle = follower.arm_length * (1 + math.cos(barrel.stroke / 2)) / 2
        remedies.insert(0, Remedy("follower.pivot_distance", middle, middle))
    message = f"{fault}, because it lies too far to one side of the drum's axis"
    return replace(failed("engagement", message, *remedies), fatal=True)


def undercut_check(barrel: Barrel, larger: Remedy, smoother: Sequence[Change]) -> Finding:
    (margin, angle), wall = fold_margin(barrel)
    diameter, track = barrel.spec.follower.roller_diameter, barrel.track
    if jumps := track.edges or [jump.drive for jump in barrel.motion.jumps(1)]:
        fault = Message("the speed jumps at {}, and ", track.drive.where(jumps[0]))
        if track.edges:
            fault += Message("roller {:g mm} undercuts that corner", diameter)
        else:
            fault += "a drum's wall has no corner"
        return failed("undercut", fault, *smoother, otherwise=USE_A_SMOOTH_LAW)
    if barrel.spec.cam.closure != "groove" and (overhang := _overhang(barrel)):
        return failed(
            "undercut", Message("the wall overhangs at {}", overhang), larger, otherwise=GENTLER
        )
    if margin > 0:
        spare = (
            Message(", with {:.3f mm} of radius to spare at the floor", margin)
            if math.isfinite(margin)
            else ""
        )
        return passed("undercut", Message("roller {:g mm} follows every bend{}", diameter, spare))
    fault = Message("roller {:g mm} undercuts the {}", diameter, wall.name.replace("-", " "))
    smaller = Remedy(ROLLER, diameter / 20, wording="use")
    return failed(
        "undercut",
        Message("{} at {}", fault, track.drive.where(angle)),
        larger,
        smaller,
        otherwise=GENTLER,
    )


def _overhang(barrel: Barrel) -> Text | None:
    """Where a fast arm overtakes the drum, its wall faces the other end."""
    for roller in barrel.track.rollers * barrel.spec.follower.swings:
        lean, angle = roller.sweep.peak(lambda axes: -axes.normal(barrel.reach)[..., 2])
        if lean >= 0:
            return barrel.track.drive.where(angle)
    return None


def land_check(barrel: Barrel, least: Least, larger: Remedy) -> Finding:
    spec, where = barrel.spec, barrel.track.drive.where(least.angle)
    remedies = [larger, Remedy(ROLLER, spec.follower.roller_diameter / 20)]
    if spec.cam.closure == "rib":
        name, gone = "rib", Message("the two rollers leave no rib at {}", where)
        left = Message("{:.3g mm} thick at {}, where it is thinnest", least.length, where)
        thicker = Remedy(
            "drum.rib_thickness", 10 * spec.rib_thickness + 50, start=spec.rib_thickness
        )
        remedies.insert(0, thicker)
    else:
        other = " or another" * (spec.cam.copies > 1)
        name, gone = "tracks", Message("the track runs into itself{} at {}", other, where)
        left = Message(
            "{:.3g mm} is left between them at {}, where they are closest", least.length, where
        )
        remedies += [Remedy("cam.copies", 1)] * (spec.cam.copies > 1)
    if least.length < LEAST_LAND:
        return failed(name, gone, *remedies, otherwise="give the track more lift for its angle")
    if least.length < min(STURDY_LAND, barrel.roller_radius / 2):
        return replace(warned(name, "only " + left), avoid_in_advice=True)
    return passed(name, "it is " + left if name == "rib" else left)


def drum_findings(barrel: Barrel, larger: Remedy) -> Iterator[Finding]:
    """The checks on the floor and on the hub. A plain tube has neither."""
    spec, hub, width = barrel.spec, barrel.spec.drum.hub("drum"), barrel.spec.follower.roller_width
    if spec.depth:
        gap = spec.depth - width
        clear = at_least("floor", gap, _LEAST_END_GAP)
        state = Message("clears it by {:.3g mm}", gap) if clear.holds else "would rub on it"
        deeper = Remedy("drum.groove_depth", 2 * width + 1, width + 0.5, start=spec.depth)
        narrower = Remedy("follower.roller_width", spec.depth / 2)
        yield judged(clear, Message("the roller's end {}", state), deeper, narrower)
    around = barrel.inner_radius if spec.depth else barrel.radius
    for found in hub.findings([Curve.circle(around)] * bool(spec.depth or hub.key), larger):
        hint = " (a plain tube has drum.keyway = false)" * (
            found.status == "fail" and not spec.depth
        )
        yield replace(found, message=found.message + hint)


def cutter_of(barrel: Barrel) -> CutterFit:
    machining = barrel.spec.machining
    return cutter_fit(barrel.drum, machining.cutter_diameter, machining.unit, machining.tolerance)


def cutter_check(barrel: Barrel, fit: CutterFit) -> Finding:
    (diameter, left, gouge), widest, spec = fit, widest_cutter(barrel.drum), barrel.spec
    if diameter > widest + 1e-9:
        message = Message(
            "a cutter of {:g mm} would gouge a track that takes {:g mm}", diameter, widest
        )
        smaller = Remedy("machining.cutter_diameter", 0.05, widest, wording="use")
        return failed("cutter", message, smaller)
    if gouge > spec.machining.tolerance / 2:
        fault = Message(
            "{:g mm} is wider than the roller, and takes up to {:.4f mm}", diameter, gouge
        )
        advice: Text = Message(
            "Use {:g mm or less} to keep that wall exact", 2 * barrel.roller_radius
        )
        return warned(
            "cutter", Message("{} from the lower wall where that is steep. {}", fault, advice)
        )
    message = Message(
        "{:g mm} on four axes gouges no wall. It leaves up to {:.4f mm}", diameter, left
    )
    slack = spec.drum.running_clearance + spec.machining.tolerance
    if barrel.track.outer and 2 * left > slack:
        advice = "Use one nearer the roller's size, or more drum.running_clearance"
        return warned(
            "cutter", Message("{} on each wall, so the roller may bind. {}", message, advice)
        )
    if left > spec.machining.profile_tolerance / 2:
        advice = "Use one nearer the roller's size"
        return warned(
            "cutter", Message("{} on a wall, more than the drawing allows. {}", message, advice)
        )
    flutes = flute_length(barrel.drum, spec.machining.breakthrough)
    message += Message(" on a wall, and needs a flute length of {:g mm}", flutes)
    if flutes > LONGEST_FLUTES * diameter:
        return warned(
            "cutter",
            Message("{}; beyond {} diameters it bends and chatters", message, LONGEST_FLUTES),
        )
    return passed("cutter", message)


def control_findings(spec: KindSpec) -> Iterator[Finding]:
    if spec.machining.control == "grbl":
        yield warned(
            "control", "Grbl itself has three axes, so cam.nc needs a build with an A axis"
        )


def sturdier(barrel: Barrel, larger: Remedy) -> list[AnyRemedy]:
    """The remedies for stress, as a designer tries them: width, then roller, then size."""
    spec, wider = barrel.spec, list[AnyRemedy]()
    if spec.load and spec.load.contact_width:
        wider = [Remedy("load.contact_width", barrel.engagement)]
        wider *= spec.load.contact_width < barrel.engagement
    elif spec.drum.groove_depth is None:
        wider = [Remedy("follower.roller_width", 4 * spec.follower.roller_width)]
    elif spec.depth:
        more = (math.ceil(share * spec.follower.roller_width) for share in (0.25, 0.5, 1))
        sizes = {
            "follower.roller_width": spec.follower.roller_width,
            "drum.groove_depth": spec.depth,
        }
        wider = [
            Change({key: round(size + step, 6) for key, size in sizes.items()}) for step in more
        ]
    handy = replace(larger, limit=min(larger.limit, 4 * barrel.diameter))
    return [*wider, *larger_roller(barrel.roller_radius), handy]
