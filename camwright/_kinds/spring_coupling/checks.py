"""The checks of a spring coupling."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from cad.messages import Message, Text
from cad.parts.standard.keyways import standard_key
from camwright._framework.checks import (
    Finding,
    ImpossibleError,
    Remedy,
    failed,
    judged,
    passed,
    warned,
)
from camwright._framework.constraints import above, at_most, below, not_above, not_below
from camwright._kinds.spring_coupling.joints import working_length
from camwright._kinds.spring_coupling.sizes import GAP, Sizes
from camwright._kinds.spring_coupling.spec import KindSpec
from camwright._reading.errors import bad_key

# A stop may be typed this many degrees past the greatest twist, as messages round that.
_TYPED_ANGLE = 5e-4
# A tighter spring can't be wound, and its legs can't be bent.
_LEAST_INDEX = 3
# The slot must leave at least this many degrees of the bush.
_LEAST_BRIDGE = 20
# A shaft twists so much that a key bears evenly over no more than this many diameters.
_EVEN_KEY = 1.5
# Bearing friction under this share of the torque is within the scatter of the release torque.
_MOST_DRAG = 0.1


def require_a_mechanism(spec: KindSpec) -> None:
    """Refuse sizes for which even the formulas mean nothing."""
    spring, key, pin, shaft = spec.spring, spec.key, spec.pin, spec.shaft.diameter
    if spec.detent.count % 2:
        even = f"use {spec.detent.count - 1} or {spec.detent.count + 1}"
        raise bad_key("detent.count", f"balls and rods alternate, so it must be even; {even}")
    wire, mean, depth = spring.wire_diameter, spring.mean_diameter, key.seat_depth
    the_shaft = Message("the shaft of {:g mm}", shaft)
    if pin.diameter > 0.8 * shaft:
        fault = Message("a pin of {:g mm} would cut {} in two", pin.diameter, the_shaft)
        remedy = Remedy("pin.diameter", 0.5, 0.8 * shaft)
    elif mean < _LEAST_INDEX * wire:
        fault = Message("wire of {:g mm} can't be wound to {:g mm}", wire, mean)
        remedy = Remedy("spring.mean_diameter", 30 * wire + 2 * shaft)
    elif key.height < depth + 0.1:
        fault = Message("a key {:g mm} high ", key.height)
        fault += Message("doesn't stand out of a seat {:g mm} deep", depth)
        remedy = Remedy("key.height", 4 * depth, depth)
    elif key.length < key.width + 0.1:
        fault = Message("a round-ended key must be longer than its width of {:g mm}", key.width)
        remedy = Remedy("key.length", 20 * key.width, key.width)
    elif key.seat_diameter < shaft + 2:
        fault = Message("a bush of {:g mm} has no wall round {}", key.seat_diameter, the_shaft)
        remedy = Remedy("key.seat_diameter", 5 * shaft, shaft)
    else:
        return
    raise ImpossibleError(remedy.key, fault, remedy)


def spring_findings(sizes: Sizes) -> Iterator[Finding]:
    spring, shaft = sizes.torsion, sizes.spec.shaft.diameter
    most = sizes.spec.spring.overload_factor * spring.twist
    bore = above("spring bore", spring.wound_bore(max(most, sizes.stop)), shaft)
    message: Text = Message("wound to the full, the spring's bore of {:.2f mm} ", bore.value)
    message += Message("{} the shaft of {:g mm}", "clears" if bore.holds else "binds on", shaft)
    wider = Remedy("spring.mean_diameter", 4 * (shaft + spring.wire))
    yield judged(bore, message, wider, Remedy("shaft.diameter", bore.value / 2))
    stop = at_most("stop", math.degrees(sizes.stop), math.degrees(most))
    stress = spring.stress * sizes.stop / spring.twist
    message = f"at the stop of {stop.value:.5g}° the wire carries {stress:.0f} MPa"
    message += f", and its greatest twist is {stop.limit:.5g}°"
    earlier = Remedy("spring.stop_twist", 1, stop.limit, stop.value)
    yield judged(stop._replace(slack=_TYPED_ANGLE), message, earlier)


def bush_findings(sizes: Sizes) -> Iterator[Finding]:
    key, pin, shaft = sizes.spec.key, sizes.spec.pin, sizes.spec.shaft.diameter
    radius, stop = key.seat_diameter / 2, math.degrees(sizes.stop)
    larger = Remedy("key.seat_diameter", 4 * key.seat_diameter)
    corner = math.hypot(shaft / 2 + pin.protrusion, pin.diameter / 2)
    if not (inside := not_above("pin length", corner, radius)).holds:
        fault = Message("a pin that stands out by {:g mm}", pin.protrusion)
        shorter = Remedy("pin.protrusion", 0.5)
        yield failed(inside, fault + " runs into the trunnion's bore", shorter, larger)
    floor, seat = radius - key.seat_depth, Message("{:g mm} deep", key.seat_depth)
    if not (floored := not_below("keyseat", floor, shaft / 2 + GAP)).holds:
        fault = Message("a keyseat {} breaks through the bush's wall", seat)
        yield failed(floored, fault, larger, Remedy("key.seat_depth", 0.3))
    elif not (sides := not_above("keyseat", math.hypot(floor, key.width / 2), radius - 0.1)).holds:
        fault = Message("a key {:g mm} wide finds no sides in a seat {}", key.width, seat)
        yield failed(sides, fault, Remedy("key.width", 1))
    span = stop + 2 * math.degrees(math.asin(pin.diameter / shaft))
    shorter = Remedy("spring.stop_twist", 1, start=stop)
    if not (bridged := not_above("slot", span, 360 - _LEAST_BRIDGE)).holds:
        yield failed(bridged, f"a slot of {span:.0f}° would cut the bush in two", shorter)
        return
    keyseat = shapely.box(floor, -key.width / 2, radius, key.width / 2)
    tip = radius * np.exp(1j * (math.pi - sizes.stop / 2))
    wall = keyseat.distance(shapely.LineString([(0, 0), (tip.real, tip.imag)])) - pin.diameter / 2
    if not (clear := not_below("slot", wall, 2 * GAP)).holds and floored.holds:
        yield failed(clear, f"a slot of {span:.0f}° would meet the keyseat", shorter)
    else:
        message = f"it spans {span:.1f}° at the bore, clear of the keyseat"
        yield passed(clear if floored.holds else bridged, message)


def release_check(sizes: Sizes) -> Finding:
    force, torque = above("release", sizes.force, 0), sizes.spec.load.torque
    if force.holds:
        return passed(force, f"a spring force of {force.value:.2f} N releases at {torque:g} N·m")
    fault = "friction holds the balls in their seats, and the detent never releases"
    return failed(force, fault, Remedy("detent.flank_angle", 75), Remedy("detent.friction", 0))


def cautions(sizes: Sizes) -> Iterator[Finding]:
    key, torque = sizes.spec.key, sizes.spec.load.torque
    standard = standard_key(key.seat_diameter)
    if standard and (standard.width, standard.height) != (key.width, key.height):
        fault: Text = f"on Ø{key.seat_diameter:g} DIN 6885 would take a key {standard.width:g}x"
        yield warned("key size", fault + f"{standard.height:g}, not {key.width:g}x{key.height:g}")
    ends = {"the hub": sizes.hub_bore, "the shaft's tail": sizes.spec.shaft.diameter}
    for end, diameter in ends.items():
        if not standard_key(diameter):
            fault = f"our DIN 6885 table has no key for Ø{diameter:g}, so {end} is plain"
            yield warned("keyway", fault + "; it needs a clamp or a pin to carry the torque")
    yield from _joint_cautions(sizes)
    pitch = sizes.free_length / (sizes.compression.active_coils + 1)
    if not (flat := not_above("compression pitch", pitch, 0.7 * sizes.compression.diameter)).holds:
        fault = Message("its free pitch of {:.3g mm} is too steep for the formulas", pitch)
        yield warned(flat, fault + "; raise detent.active_coils")
    moment = sizes.torsion.moment * sizes.stop / sizes.torsion.twist / 1000
    if not (stops_first := not_above("soft start", moment, torque)).holds:
        fault = f"the spring reaches the stop at {moment:.4g} N·m, after the detent has released"
        yield warned(stops_first, fault + "; the drive never turns rigid")


def _joint_cautions(sizes: Sizes) -> Iterator[Finding]:
    spec, bolt, thread = sizes.spec, sizes.values["bolt_diameter"], sizes.screw.thread
    if not math.isclose(bolt, thread.diameter):
        fault: Text = Message("ISO 4762 has no screw of {:g mm}", bolt)
        yield warned("bolt size", fault + f", so the bolts are {thread.name}")
    bore, collar = sizes.hub_bore, sizes.trunnion + 2 * sizes.bearing
    if not (recessed := below("hub bore", bore, collar)).holds:
        fault = Message("a bore of {:g mm} leaves no recess ", bore)
        fault += Message("for the collar of {:g mm}", collar)
        advice = "; centre the hub with a dial gauge, and see that it still backs the seats"
        yield warned(recessed, fault + advice)
    for end, joint in (("hub", sizes.hub_key), ("tail", sizes.tail_key)):
        if joint and (needed := working_length(spec, joint.shaft, joint.key)) <= joint.working:
            even = not_above(f"{end} key length", needed, _EVEN_KEY * joint.shaft)
            if not even.holds:
                fault = Message("the {}'s key must bear over {:.3g mm}", end, needed)
                fault += Message(", and bears unevenly beyond {:.3g mm}", even.limit)
                yield warned(even, fault + "; a thicker shaft would be better")
    share = sizes.bearing_friction / (1000 * spec.load.torque)
    if not (slight := not_above("bearing friction", share, _MOST_DRAG)).holds:
        fault = f"the bearing's friction raises the release torque by about {100 * share:.0f} %"
        yield warned(slight, fault + "; back the nuts off on a test stand")
