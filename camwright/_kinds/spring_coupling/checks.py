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
from camwright._framework.constraints import at_least, at_most
from camwright._kinds.spring_coupling.joints import working_length
from camwright._kinds.spring_coupling.sizes import GAP, Sizes
from camwright._kinds.spring_coupling.spec import KindSpec
from camwright._reading.errors import bad_key

# A stop may be typed this many degrees past the greatest twist, as messages round that.
_TYPED_ANGLE = 5e-4
# A tighter spring can't be wound, and its legs can't be bent.
_LEAST_INDEX = 3
# Less of the bush than this, in degrees, is no bridge across the slot.
_LEAST_BRIDGE = 20
# A shaft twists so much that a key bears evenly over no more than this many diameters.
_EVEN_KEY = 1.5
# Less friction in the bearing than this share of the torque is lost in the detent's own scatter.
_MOST_DRAG = 0.1


def refuse_nonsense(spec: KindSpec) -> None:
    """Refuse sizes for which even the formulas mean nothing."""
    spring, key, pin, shaft = spec.spring, spec.key, spec.pin, spec.shaft.diameter
    if spec.detent.count % 2:
        even = f"use {spec.detent.count - 1} or {spec.detent.count + 1}"
        raise bad_key("detent.count", f"balls and rods alternate, so it must be even; {even}")
    faults = [
        (
            pin.diameter > 0.8 * shaft,
            Message("a pin of {:g mm} would cut the shaft of {:g mm} in two", pin.diameter, shaft),
            Remedy("pin.diameter", 0.5, 0.8 * shaft),
        ),
        (
            spring.mean_diameter < _LEAST_INDEX * spring.wire_diameter,
            Message(
                "wire of {:g mm} can't be wound to {:g mm}",
                spring.wire_diameter,
                spring.mean_diameter,
            ),
            Remedy("spring.mean_diameter", 30 * spring.wire_diameter + 2 * shaft),
        ),
        (
            key.height < key.seat_depth + 0.1,
            Message(
                "a key {:g mm} high doesn't stand out of a seat {:g mm} deep",
                key.height,
                key.seat_depth,
            ),
            Remedy("key.height", 4 * key.seat_depth, key.seat_depth),
        ),
        (
            key.length < key.width + 0.1,
            Message("a round-ended key must be longer than its width of {:g mm}", key.width),
            Remedy("key.length", 20 * key.width, key.width),
        ),
        (
            key.seat_diameter < shaft + 2,
            Message(
                "a bush of {:g mm} has no wall round the shaft of {:g mm}", key.seat_diameter, shaft
            ),
            Remedy("key.seat_diameter", 5 * shaft, shaft),
        ),
    ]
    for wrong, message, remedy in faults:
        if wrong:
            raise ImpossibleError(remedy.key, message, remedy)


def spring_findings(sizes: Sizes) -> Iterator[Finding]:
    spring, shaft = sizes.torsion, sizes.spec.shaft.diameter
    most = sizes.spec.spring.overload_factor * spring.twist
    bore = spring.wound_bore(max(most, sizes.stop))
    verb = "clears" if bore > shaft else "binds on"
    message: Text = Message(
        "wound to the full, the spring's bore of {:.2f mm} {} the shaft of {:g mm}",
        bore,
        verb,
        shaft,
    )
    wider = Remedy("spring.mean_diameter", 4 * (shaft + spring.wire))
    yield judged(
        at_least("spring bore", bore, shaft).strict,
        message,
        wider,
        Remedy("shaft.diameter", bore / 2),
    )
    stop, stress = math.degrees(sizes.stop), spring.stress * sizes.stop / spring.twist
    message = f"at the stop of {stop:.5g}° the wire carries {stress:.0f} MPa"
    message += f", and its greatest twist is {math.degrees(most):.5g}°"
    earlier = Remedy("spring.stop_twist", 1, math.degrees(most), stop)
    yield judged(
        at_most("stop", stop, math.degrees(most))._replace(slack=_TYPED_ANGLE), message, earlier
    )


def bush_findings(sizes: Sizes) -> Iterator[Finding]:
    key, pin, shaft = sizes.spec.key, sizes.spec.pin, sizes.spec.shaft.diameter
    radius, stop = key.seat_diameter / 2, math.degrees(sizes.stop)
    larger = Remedy("key.seat_diameter", 4 * key.seat_diameter)
    if math.hypot(shaft / 2 + pin.protrusion, pin.diameter / 2) > radius:
        message = Message(
            "a pin that stands out by {:g mm} runs into the trunnion's bore", pin.protrusion
        )
        yield failed("pin length", message, Remedy("pin.protrusion", 0.5), larger)
    floor = radius - key.seat_depth
    if floor < shaft / 2 + GAP:
        message = Message("a keyseat {:g mm} deep breaks through the bush's wall", key.seat_depth)
        yield failed("keyseat", message, larger, Remedy("key.seat_depth", 0.3))
    elif math.hypot(floor, key.width / 2) > radius - 0.1:
        message = Message(
            "a key {:g mm} wide finds no sides in a seat {:g mm} deep", key.width, key.seat_depth
        )
        yield failed("keyseat", message, Remedy("key.width", 1))
    span = stop + 2 * math.degrees(math.asin(pin.diameter / shaft))
    shorter = Remedy("spring.stop_twist", 1, start=stop)
    if span > 360 - _LEAST_BRIDGE:
        yield failed("slot", f"a slot of {span:.0f}° would cut the bush in two", shorter)
        return
    keyseat = shapely.box(floor, -key.width / 2, radius, key.width / 2)
    tip = radius * np.exp(1j * (math.pi - sizes.stop / 2))
    wall = keyseat.distance(shapely.LineString([(0, 0), (tip.real, tip.imag)])) - pin.diameter / 2
    if wall < 2 * GAP and floor >= shaft / 2 + GAP:
        yield failed("slot", f"a slot of {span:.0f}° would meet the keyseat", shorter)
    else:
        yield passed("slot", f"it spans {span:.1f}° at the bore, clear of the keyseat")


def release_check(sizes: Sizes) -> Finding:
    torque = sizes.spec.load.torque
    if sizes.force > 0:
        return passed(
            "release", f"a spring force of {sizes.force:.2f} N releases at {torque:g} N·m"
        )
    message = "friction holds the balls in their seats, and the detent never releases"
    return failed(
        "release", message, Remedy("detent.flank_angle", 75), Remedy("detent.friction", 0)
    )


def cautions(sizes: Sizes) -> Iterator[Finding]:
    key, torque = sizes.spec.key, sizes.spec.load.torque
    standard = standard_key(key.seat_diameter)
    if standard and (standard.width, standard.height) != (key.width, key.height):
        yield warned(
            "key size",
            f"on Ø{key.seat_diameter:g} DIN 6885 would take a key {standard.width:g}x"
            f"{standard.height:g}, not {key.width:g}x{key.height:g}",
        )
    ends = {"the hub": sizes.hub_bore, "the shaft's tail": sizes.spec.shaft.diameter}
    for end, diameter in ends.items():
        if not standard_key(diameter):
            fault: Text = f"our DIN 6885 table has no key for Ø{diameter:g}, so {end} is plain"
            yield warned(
                "keyway", Message("{}; it needs a clamp or a pin to carry the torque", fault)
            )
    yield from _joint_cautions(sizes)
    spring = sizes.compression
    if (pitch := sizes.free_length / (spring.active_coils + 1)) > 0.7 * spring.diameter:
        fault = Message("its free pitch of {:.3g mm} is too steep for the formulas", pitch)
        yield warned("compression pitch", Message("{}; raise detent.active_coils", fault))
    if (moment := sizes.torsion.moment * sizes.stop / sizes.torsion.twist / 1000) > torque:
        fault = f"the spring reaches the stop at {moment:.4g} N·m, after the detent has released"
        yield warned("soft start", f"{fault}; the drive never turns rigid")


def _joint_cautions(sizes: Sizes) -> Iterator[Finding]:
    spec, bolt, thread = sizes.spec, sizes.values["bolt_diameter"], sizes.screw.thread
    if not math.isclose(bolt, thread.diameter):
        message = Message(
            "ISO 4762 has no screw of {:g mm}, so the bolts are {}", bolt, thread.name
        )
        yield warned("bolt size", message)
    if sizes.hub_bore >= (collar := sizes.trunnion + 2 * sizes.bearing):
        fault: Text = Message(
            "a bore of {:g mm} leaves no recess for the collar of {:g mm}", sizes.hub_bore, collar
        )
        advice = "centre the hub with a dial gauge, and see that it still backs the seats"
        yield warned("hub bore", Message("{}; {}", fault, advice))
    for end, joint in (("hub", sizes.hub_key), ("tail", sizes.tail_key)):
        needed = working_length(spec, joint.shaft, joint.key) if joint else 0
        if joint and _EVEN_KEY * joint.shaft < needed <= joint.working:
            fault = Message("the {}'s key must bear over {:.3g mm}", end, needed)
            fault += Message(", and bears unevenly beyond {:.3g mm}", _EVEN_KEY * joint.shaft)
            yield warned(f"{end} key length", Message("{}; a thicker shaft would be better", fault))
    if (share := sizes.bearing_friction / (1000 * spec.load.torque)) > _MOST_DRAG:
        fault = f"the bearing's friction raises the release torque by about {100 * share:.0f} %"
        yield warned("bearing friction", Message("{}; back the nuts off on a test stand", fault))
