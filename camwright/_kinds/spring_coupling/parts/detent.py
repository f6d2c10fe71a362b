"""The detent: the balls, rods and discs that lift on overload, with their spring and nuts."""

import cmath
import math
from dataclasses import replace

from cad.messages import Message, Text
from cad.parts.details.assembly import Item
from cad.parts.details.detail import SpringDetail
from cad.parts.details.features import RADIAL, Keyseat
from cad.parts.details.lathework import Land, Length, TurnedPart, half_section
from cad.parts.holes import bolt_circle
from cad.parts.shapes import Coil, Hole, Part, Plate, Pose, Turned
from cad.parts.standard.keyways import key_outline, keyed_bore
from camwright._kinds.spring_coupling import joints
from camwright._kinds.spring_coupling.parts import making
from camwright._kinds.spring_coupling.sizes import KEY_PLAY, Sizes
from profiles.curve import Curve, Piece


def disc_keyseat(s: Sizes) -> Keyseat:
    """In the trunnion, clear of the flange."""
    sizes = s.disc_key_length, s.disc_key_width, s.disc_key_height / 2
    middle = s.disc_gap + s.disc_key_length / 2
    return Keyseat(s.trunnion, middle, *sizes, joints.DISC_KEYSEAT.hole, math.pi)


def detent(s: Sizes) -> list[Item]:
    count, steel = s.spec.detent.count, s.spec.machining.material
    bore = keyed_bore(s.trunnion, s.disc_key_width, s.disc_key_height / 2 + KEY_PLAY, math.pi)
    pockets = bolt_circle(count, s.seat_circle / 2, s.ball + joints.BALL_PLAY)
    rim, seat = Curve.circle(s.disc / 2), disc_keyseat(s)
    holder = Plate(rim, s.ball_top - 2 * s.disc_gap, (bore,), pockets)
    key = Plate(key_outline(seat.length, seat.width), s.disc_key_height)
    key_pose = Pose(x=s.trunnion / 2 - seat.depth, z=seat.z, turn=seat.angle, tilt=RADIAL)
    elastic_rods = s.spec.detent.elastic == "rods"
    of_balls, of_rods = (
        (making.HARDENED, making.ELASTIC) if elastic_rods else (making.ELASTIC, making.HARDENED)
    )
    spring = _compression_spring(s)
    compressed = replace(spring.coil, pitch=s.set_length / spring.coil.turns)
    return [
        making.turned_item(
            _ball(s, of_balls),
            making.poses_on_circle(count, s.seat_circle, s.ball_height)[::2],
            shown=Pose(x=s.seat_circle / 2, z=s.ball_height),
            whole=True,
        ),
        making.turned_item(
            _rod(s, of_rods),
            making.poses_on_circle(count, s.seat_circle)[1::2],
            shown=Pose(x=s.seat_circle / 2, turn=math.pi),
            whole=True,
        ),
        Item(Part("holder-disc", holder), [Pose(z=s.disc_gap)], steel),
        Item(Part("disc-key", key), [key_pose], making.KEY_STEEL, whole=True),
        Item(Part("end-disc", Plate(rim, s.end_disc, (bore,))), [Pose(z=s.ball_top)], steel),
        making.spring_item(spring, Pose(z=s.spring_seat), fitted=compressed),
        _nuts(s),
    ]


def _ball(s: Sizes, material: str) -> TurnedPart:
    pole = 0.5j * s.ball
    sphere = Curve((Piece.arc(0j, -pole, math.pi), Piece.line(pole, -pole)), True)
    bought = "A bought ball of this size will do."
    if material == making.HARDENED:
        bought = "A bearing ball of this size will do: ISO 3290, grade G100 or finer."
    equal = Message("The balls of a set are equal within {:g mm}.", joints.FORM_TOLERANCE)
    notes: list[Text] = [making.HARDNESS[material], bought, equal]
    return TurnedPart(name="ball", material=material, blank=Turned(sphere), notes=notes)


def _rod(s: Sizes, material: str) -> TurnedPart:
    radius, top = s.ball / 2, 1j * s.ball_top
    tip = complex((-s.lift - s.apex) * math.tan(s.flank), -s.lift)
    shoulder = complex(radius, s.apex + radius / math.tan(s.flank))
    # Hard parts carry the end disc, and elastic ones must not fall short of it.
    limits = (0.1, 0) if material == making.ELASTIC else (0.02, -0.02)
    return TurnedPart(
        name="rod",
        material=material,
        blank=Turned(half_section([-1j * s.lift, tip, shoulder, radius + top, top])),
        lands=[Land(s.ball, shoulder.imag, s.ball_top, joints.ROD.shaft)],
        lengths=[Length(-s.lift, s.ball_top, limits)],
        notes=[
            making.HARDNESS[material],
            "In a seat, it stands as high as a ball, to the same limits.",
        ],
    )


def _compression_spring(s: Sizes) -> SpringDetail:
    spring, detent = s.compression, s.spec.detent
    turns = spring.active_coils + 1
    lengths = {"Free": s.free_length, "Set": s.set_length, "At full lift": s.set_length - s.lift}
    forces = [spring.rate * (s.free_length - length) for length in lengths.values()]
    states: list[list[Text]] = [
        [state, Message("{:.2f mm}", length), f"{force:.1f} N", f"{spring.stress(force):.0f} MPa"]
        for (state, length), force in zip(lengths.items(), forces, strict=True)
    ]
    over = math.hypot(s.trunnion + s.disc_key_height, s.disc_key_width)
    facts: list[list[Text]] = [
        ["Active coils", f"{spring.active_coils:g}"],
        ["Rate", f"{spring.rate:.4g} N/mm"],
        ["Shear modulus", f"{detent.shear_modulus:g} MPa"],
        ["Allowable shear stress", f"{detent.allowable_shear:g} MPa"],
        ["Works over a diameter of", Message("{:.2f mm}", over)],
    ]
    return SpringDetail(
        name="compression-spring",
        material=making.SPRING_STEEL,
        coil=Coil(spring.wire, spring.diameter / 2, s.free_length / turns, turns, ground=True),
        tables={
            "Duty": [["State", "Length", "Force", "Stress"], *states],
            "Calculation": [["Quantity", "Value"], *facts],
        },
        notes=[
            "Hold the force at the set length within 10 %. The free length may change to suit.",
            "Its bore must clear the diameter that it works over. Other sizes are to EN 15800.",
            "Stresses include Wahl's factor. Either hand will do.",
        ],
    )


def _nuts(s: Sizes) -> Item:
    """A nut is cut to its thread's tap drill. In the assembly it is as wide as the thread."""
    outline = _notched(s.nut / 2, s.ball / 2)
    cut, fitted = (
        Plate(outline, s.nut_thickness, holes=(Hole(0j, bore),))
        for bore in (s.thread.tap_drill, s.thread.diameter)
    )
    poses = [Pose(z=s.nut_seat + index * s.nut_thickness) for index in (0, 1)]
    return Item(Part("nut", cut), poses, s.spec.machining.material, fitted=fitted)


def _notched(radius: float, width: float) -> Curve:
    """A round nut with four shallow, round notches for a hook spanner."""
    half = math.asin(min(width / 2 / radius, 0.3))
    start, end = cmath.rect(radius, -half), cmath.rect(radius, half)
    notch = Piece.arc(start.real + start.imag * -0.6, start, -2 * math.atan2(1, 0.6))
    quarter = Curve((notch, Piece.arc(0j, end, math.pi / 2 - 2 * half)))
    turned = (quarter.moved(angle=(index + 0.5) * math.pi / 2) for index in range(4))
    return Curve(tuple(piece for part in turned for piece in part.pieces), closed=True)
