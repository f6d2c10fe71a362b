"""Whether an indexer's cam exists, holds its turret, and leaves metal where it must."""

import math
from collections.abc import Iterator
from dataclasses import replace

from cad.messages import Message
from cad.parts.spatial.clearances import convex_radius
from cad.parts.spatial.worm.wheel import SEAT, STUD_DEPTH
from camwright._framework.checks import (
    Finding,
    ImpossibleError,
    Remedy,
    failed,
    judged,
    passed,
    warned,
)
from camwright._framework.constraints import at_least
from camwright._kinds.globoidal_indexer.contact import IndexContact
from camwright._kinds.globoidal_indexer.parts import GAP, STUB, Indexer
from profiles.curve import Curve

CENTRE, RADIUS, ROLLER = "cam.centre_distance", "turret.radius", "turret.roller_diameter"
# A rib thinner than this share of the roller's diameter is a feather.
_FEATHER = 1 / 16
# A roller's end must clear the floor by this share of the usual gap, or it may rub.
_LEAST_GAP = 0.05
_GENTLER = "give the index more angle, or a gentler law"


def larger_cam(indexer: Indexer) -> Remedy:
    return Remedy(CENTRE, 4 * indexer.centre)


def gentler(indexer: Indexer) -> list[Remedy]:
    """What makes the walls less steep."""
    return [larger_cam(indexer), Remedy("index.angle", 330)][: 1 + (indexer.spec.index.angle < 330)]


def sturdier(indexer: Indexer) -> list[Remedy]:
    """The remedies for stress, as a designer tries them."""
    turret = indexer.spec.turret
    wider = Remedy("turret.roller_width", 2 * turret.roller_width)
    return [wider, Remedy(ROLLER, 2 * turret.roller_diameter), *gentler(indexer)[1:]]


def _roomier(indexer: Indexer) -> list[Remedy]:
    """What leaves more room between the rollers."""
    cam, turret = indexer.spec.cam, indexer.spec.turret
    remedies = [Remedy(ROLLER, turret.roller_diameter / 10), Remedy(RADIUS, indexer.centre)]
    if cam.throat_diameter and cam.throat_diameter > indexer.full_throat:
        remedies.insert(0, Remedy("cam.throat_diameter", indexer.full_throat))
    if cam.running_clearance > GAP * turret.roller_diameter:
        remedies.insert(0, Remedy("cam.running_clearance", 0))
    return remedies


def require_a_mechanism(indexer: Indexer) -> None:
    """Refuse sizes that describe no cam and turret at all."""
    cam, turret = indexer.spec.cam, indexer.spec.turret
    if indexer.span[0] <= 0:
        message = Message(
            "rollers {:g mm} wide would reach the turret's own axis", turret.roller_width
        )
        raise ImpossibleError(RADIUS, message, Remedy(RADIUS, indexer.centre))
    if indexer.clear_root <= turret.roller_diameter / 2:
        message = Message(
            "the rollers reach {:.4g mm}, which leaves no room for a cam", indexer.corner
        )
        farther = Remedy(CENTRE, 6 * indexer.corner, 1.8 * indexer.corner)
        raise ImpossibleError(CENTRE, message, farther)
    if indexer.floor <= indexer.waist or indexer.shoulder >= indexer.centre:
        key = "root" if cam.root_diameter else "throat"
        usual = indexer.clear_root if cam.root_diameter else indexer.full_throat
        fault = "no rib" if indexer.floor <= indexer.waist else "no core"
        remedy = Remedy(f"cam.{key}_diameter", usual, usual)
        raise ImpossibleError(remedy.key, f"this leaves the cam {fault}", remedy)
    if indexer.length > indexer.longest:
        shorter = Remedy("cam.length", indexer.usual_length, indexer.longest)
        message = Message("a cam of {:g mm} would reach too far round this turret", indexer.length)
        raise ImpossibleError("cam.length", message, shorter)


def fit_failure(indexer: Indexer) -> Finding | None:
    """The failure, if the rollers have no room on the turret or no wall on the cam."""
    stops, (near, far) = indexer.spec.index.stops, indexer.engaged
    between = 2 * indexer.hub_radius * math.sin(math.pi / stops)
    if between <= 1.02 * SEAT * indexer.diameter or indexer.waist <= 1.1 * indexer.distance:
        fault = Message(
            "{} rollers of {:g mm} leave no room for a rib between them", stops, indexer.diameter
        )
        return failed("rib", fault, *_roomier(indexer), otherwise="use fewer stops")
    return _engagement_check(indexer) if near >= far else None


def _engagement_check(indexer: Indexer) -> Finding:
    (near, far), width, full = (
        indexer.engaged,
        indexer.spec.turret.roller_width,
        indexer.full_throat,
    )
    if near >= far:
        larger = Remedy("cam.throat_diameter", full, full)
        return failed("engagement", "the rollers don't reach into the cam", larger)
    fault = Message("only {:.3g mm} of each roller's {:g mm} has a wall", far - near, width)
    return warned(
        "engagement", Message("{}. A {cam.throat_diameter} of {:g mm} gives it all", fault, full)
    )


def rib_check(contact: IndexContact) -> Finding:
    indexer = contact.indexer
    (thickness, angle), limit = indexer.threading.rib, indexer.spec.limits.rib_thickness
    remedies, where = [*_roomier(indexer), *gentler(indexer)], contact.drive.where(angle)
    if thickness < _FEATHER * indexer.diameter:
        left = "no rib" if thickness <= 0 else Message("a rib of only {:.2g mm}", thickness)
        fault = Message("the rollers leave {} at {}", left, where)
        return failed("rib", fault, *remedies, otherwise="use fewer stops")
    if math.isinf(thickness):
        return passed("rib", "the cam is too short to have a wall on both sides of it")
    message = Message("its crest is {:.3f mm} thick at {}, where it is thinnest", thickness, where)
    if limit:
        message += Message(", and the limit is {:g mm}", limit)
        return judged(
            at_least("rib", thickness, limit, angle),
            message,
            *remedies,
            otherwise="use fewer stops",
        )
    if thickness < STUB * indexer.diameter:
        advice = "Set limits.rib_thickness to what your load allows"
        message += f", which is under a quarter of the roller's diameter. {advice}"
        return replace(warned("rib", message), avoid_in_advice=True)
    return passed("rib", message)


def undercut_check(contact: IndexContact) -> Finding:
    """A wall must not fold anywhere that it is cut, and it is cut deeper than the roller runs."""
    indexer, thread = contact.indexer, contact.indexer.threading.thread
    margin, angle = min(
        convex_radius(thread.sweep, side * indexer.distance, thread.reach) for side in (-1, 1)
    )
    roller = Message("roller {:g mm}", indexer.diameter)
    if margin > 0 and thread.reach[1] < indexer.centre:
        spare = Message("with {:.3f mm} of radius to spare under the floor", margin)
        return passed("undercut", Message("{} follows every bend, {}", roller, spare))
    remedies = (*gentler(indexer), Remedy(ROLLER, indexer.diameter / 10, wording="use"))
    fault = Message("{} undercuts a wall at {}", roller, contact.drive.where(angle))
    return failed("undercut", fault, *remedies, otherwise=_GENTLER)


def held_check(contact: IndexContact) -> Finding:
    indexer = contact.indexer
    overlap = math.degrees(indexer.handover)
    if overlap > 0:
        message = f"one rib takes over at least {overlap:.1f}° before the other lets go"
        message = message if overlap < 360 else "two or more do"
        return passed("held", f"a roller holds the turret each way at every angle: {message}")
    _, end = min(indexer.holding.values(), key=lambda ends: ends[1] - ends[0])
    where = contact.drive.where(end)
    fault = Message(
        "the turret is loose for {:.1f}° of the cam, from {}", min(-overlap, 360), where
    )
    longer = Remedy("cam.length", indexer.longest, indexer.usual_length, start=indexer.length)
    return failed("held", fault, longer, *gentler(indexer), otherwise=_GENTLER)


def clearance_findings(indexer: Indexer) -> Iterator[Finding]:
    """The checks on the floor, and on how much of a roller works."""
    gap, root = indexer.floor - indexer.corner, indexer.clear_root
    clear = at_least("floor", gap, _LEAST_GAP * GAP * indexer.diameter)
    state = Message("clear it by {:.3g mm}", gap) if clear.holds else "would rub on it"
    smaller = Remedy("cam.root_diameter", root, root, start=2 * (indexer.centre - indexer.floor))
    yield judged(clear, Message("the rollers' ends {}", state), smaller)
    if indexer.engaged[0] > indexer.span[0] + 1e-6:
        yield _engagement_check(indexer)


def hub_findings(indexer: Indexer) -> Iterator[Finding]:
    """The walls round both bores, and the room for the studs."""
    spec, wheel = indexer.spec, indexer.wheel
    hub, root = spec.cam.hub("cam"), indexer.centre - indexer.floor
    farther = replace(larger_cam(indexer), guess=indexer.floor + hub.least_base_radius)
    yield from hub.findings([Curve.circle(root)], farther)
    # A turret can't grow far before it meets its cam.
    hub, room = spec.turret.hub("turret"), spec.turret.radius + root / 2
    needed = spec.turret.radius + hub.least_base_radius - wheel.solid_radius
    larger = Remedy(RADIUS, room, needed)
    if wheel.stud:
        slope, least = math.tan(math.pi / wheel.count), GAP * indexer.diameter
        if 2 * wheel.solid_radius * slope - wheel.stud < least:
            fault = Message("holes for studs of {:g mm} would run into each other", wheel.stud)
            most = (2 * wheel.seat * slope - least) / (1 + 2 * STUD_DEPTH * slope)
            thinner = Remedy("turret.stud_diameter", wheel.stud / 10, most)
            yield failed("studs", fault, thinner, Remedy(RADIUS, room))
            return
    for found in hub.findings([Curve.circle(wheel.solid_radius)], larger, "turret"):
        yield replace(found, name=f"turret {found.name}")
