"""What turns with the driving shaft: the hub, the flange with its bolts and seats, the bearing."""

import math

from cad.messages import Message
from cad.parts.details.assembly import Item
from cad.parts.details.features import CrossHole, Feature, FitClass, Holes, Keyway
from cad.parts.details.lathework import Land, Length, ShaftStep, TurnedPart, half_section
from cad.parts.holes import bolt_circle
from cad.parts.shapes import Hole, Part, Plate, Pose, Turned
from camwright._kinds.spring_coupling import joints
from camwright._kinds.spring_coupling.parts import making
from camwright._kinds.spring_coupling.sizes import Sizes
from profiles.curve import Curve


def driving_half(s: Sizes) -> list[Item]:
    detent, screw = s.spec.detent, s.screw
    thread = screw.thread.diameter
    steps = ShaftStep(thread, 0), ShaftStep(screw.head, thread), ShaftStep(0, -s.bolt_length)
    bolt = making.from_steps("bolt", making.BOUGHT, *steps)
    bearing = making.from_steps(
        "bearing",
        making.BRONZE,
        ShaftStep(s.trunnion + 2 * s.bearing, s.bearing, joints.BEARING_OUTSIDE.shaft),
        ShaftStep(s.trunnion, 0, joints.BEARING.hole),
        lengths=[Length(0, s.bearing, (0, -0.1))],
        notes=[
            "A plain thrust washer, to be made. It slides only while the coupling slips.",
            Message("Its faces are parallel within {:g mm}, at Ra 0.8.", joints.FORM_TOLERANCE),
        ],
    )
    bolts = making.poses_on_circle(detent.bolt_count, s.bolt_circle)
    return [
        making.turned_item(_hub(s), [Pose(z=-s.flange)]),
        Item(_flange(s), [Pose(z=-s.flange)], s.spec.machining.material),
        making.turned_item(bolt, bolts, standard=screw.designation(s.bolt_length), whole=True),
        making.turned_item(bearing, [Pose(z=-s.flange - s.bearing)]),
        making.turned_item(_seat(s), making.poses_on_circle(detent.count, s.seat_circle)),
    ]


def _hub(s: Sizes) -> TurnedPart:
    """Its own z = 0 is its face. Its recess centres it, as bolts in clearance holes can't."""
    floor, end = -s.recess, -s.recess - s.hub_length
    recess, count = s.trunnion + 2 * s.bearing, s.spec.detent.bolt_count
    features: list[Feature] = []
    if joint := s.hub_key:
        keyway = joint.key.width, joint.key.hub_depth, joints.HUB_KEY.hole
        features.append(Keyway(s.hub_bore, (end, floor), -end, *keyway))
    if s.set_screw:
        middle = end + round(s.hub_length - s.flange) / 2
        features.append(CrossHole(s.boss, middle, s.set_screw[0], FitClass("6H")))
    features.append(Holes(s.bolt_circle, (-s.rim, 0), s.screw.thread, FitClass("6H"), count))
    pilot = [ShaftStep(recess, floor, joints.PILOT.hole)] if recess > s.hub_bore else []
    return making.from_steps(
        "hub",
        s.spec.machining.material,
        ShaftStep(s.boss, -s.rim),
        ShaftStep(s.flange_diameter, 0),
        *pilot,
        ShaftStep(s.hub_bore, end, joints.drive_fit(s.spec).hole),
        features=features,
        lengths=[Length(floor, 0, (0.2, 0))] if pilot else [],
        notes=["The seats rest on the large face: turn it in one setting with the bores."],
    )


def _flange(s: Sizes) -> Part:
    detent = s.spec.detent
    holes = (
        Hole(0j, s.trunnion),
        *bolt_circle(detent.count, s.seat_circle / 2, s.seat),
        *bolt_circle(detent.bolt_count, s.bolt_circle / 2, s.screw.clearance_hole),
    )
    return Part("flange", Plate(Curve.circle(s.flange_diameter / 2), s.flange, holes=holes))


def _seat(s: Sizes) -> TurnedPart:
    mouth, bottom = (complex((z - s.apex) * math.tan(s.flank), z) for z in (0, -s.socket))
    corners = [-1j * s.flange, s.seat / 2 - 1j * s.flange, s.seat / 2, mouth, bottom]
    note = Message("A ball of {:g mm} stands {:.2f mm} above the face. ", s.ball, s.ball_top)
    note += "Over the ball, all seats of a set are equally high "
    note += Message("within {:g mm}.", joints.FORM_TOLERANCE)
    return TurnedPart(
        name="seat",
        material=making.HARDENED,
        blank=Turned(half_section([*corners, -1j * s.socket])),
        lands=[Land(s.seat, -s.flange, 0, joints.SEAT.shaft)],
        lengths=[Length(-s.flange, 0, (0, -0.05))],
        notes=[making.HARDNESS[making.HARDENED], note],
    )
