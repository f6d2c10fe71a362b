"""What the drawings of the flat parts say besides their shapes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from cad.drafting.plate.annotations import DrawingAnnotations
from cad.messages import Message
from cad.parts.details.assembly import Item
from cad.units import Unit
from camwright._kinds.spring_coupling import joints
from camwright._kinds.spring_coupling.sizes import Sizes

_TRUE_HOLES = Message(
    "lie within {:g mm} of their true places, about datum B.", joints.FORM_TOLERANCE
)
_KEY = (
    f"The width is {joints.KEYSEAT.inner_class}, the thickness h11 and the length h12, whatever "
    "the profile tolerance allows."
)


def annotations_by_part(
    s: Sizes, items: Sequence[Item]
) -> dict[str, Callable[[Unit], DrawingAnnotations]]:
    disc = DrawingAnnotations(
        bore_fit=joints.DISCS.outer_class, keyway_fit=joints.DISC_KEYWAY.outer_class
    )
    plates = {
        "flange": DrawingAnnotations(
            bore_fit=joints.FLANGE.outer_class,
            hole_fits={s.seat: joints.SEAT.outer_class},
            notes=[
                Message("The holes of {:g mm} take the seats, and {}", s.seat, _TRUE_HOLES),
                Message(
                    "Those of {:g mm} clear {} bolts.", s.screw.clearance_hole, s.screw.thread.name
                ),
                Message(
                    "The faces are parallel within {:g mm}. The back one runs on the bearing: "
                    "Ra 0.8.",
                    joints.FORM_TOLERANCE,
                ),
            ],
        ),
        "holder-disc": replace(
            disc,
            hole_fits={s.ball + joints.BALL_PLAY: joints.ROD.outer_class},
            notes=[Message("The holes for the balls and rods {}", _TRUE_HOLES)],
        ),
        "end-disc": replace(
            disc,
            notes=[
                Message(
                    "The back face rests on the balls: flat within {:g mm}.", joints.FORM_TOLERANCE
                )
            ],
        ),
        "nut": DrawingAnnotations(
            bore_fit="H9",
            bore_note=f"then thread {s.thread.name}-{joints.NUT.outer_class}",
            notes=[
                "The DXF, the program and the solid have the bore before it is threaded. "
                "Chamfer both ends of the thread."
            ],
        ),
        "disc-key": DrawingAnnotations(notes=[_KEY]),
        "key": DrawingAnnotations(notes=[_KEY]),
    }
    return {
        item.part.name: partial(_for_item, plates[item.part.name], item)
        for item in items
        if item.part.name in plates
    }


def count_note(item: Item) -> str:
    bought = f" It can be bought: {item.standard}." * bool(item.standard)
    return f"A coupling takes {len(item.poses)}.{bought}"


def _for_item(annotations: DrawingAnnotations, item: Item, _: Unit) -> DrawingAnnotations:
    return replace(
        annotations, notes=[count_note(item), *annotations.notes], material=item.material
    )
