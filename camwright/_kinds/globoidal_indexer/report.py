"""An indexer's pictures, its layout and its tables."""

import math

import numpy as np

from cad.parts.shapes import Pose
from camwright._framework.blocks import (
    Block,
    Body,
    Clock,
    Column,
    Drawing,
    Hinge,
    Mark,
    Model,
    Mover,
    Shape,
    Table,
)
from camwright._framework.shapes import rectangle, roller
from camwright._kinds._cams import scene
from camwright._kinds._cams.motion.timing import MOST_ROWS
from camwright._kinds.globoidal_indexer.contact import IndexContact
from camwright._kinds.globoidal_indexer.parts import Indexer
from profiles.curve import Curve, Reals


def scenes(contact: IndexContact) -> list[Block]:
    clock, drives = scene.clock_of(contact)
    return [_model(contact.indexer, clock, drives), _unrolled(contact.indexer, clock, drives)]


def _model(indexer: Indexer, clock: Clock, drives: Reals) -> Model:
    (cam, _), wheel, indexing = indexer.parts, indexer.wheel, indexer.indexing
    hinge = Hinge((indexer.centre, 0, 0), (0, 1, 0))
    angles = indexing.way * indexing.motion.at(drives).position
    bodies = [
        Body("part", [(cam.shape, Pose())], angles=indexer.spec.sense * drives),
        Body("body", [wheel.disc], hinge, angles),
        Body("roller", [(wheel.roller, pose) for pose in wheel.roller_poses], hinge, angles),
    ]
    caption = (
        f"Seen from +Z the cam turns {indexer.spec.sense_name}, and carries the rollers toward "
    )
    caption += "+Z." if indexing.way > 0 else "-Z."
    size = 2 * indexer.centre
    return Model("The mechanism", bodies, clock, size, (-72, 14), repeats=True, caption=caption)


def _unrolled(indexer: Indexer, clock: Clock, drives: Reals) -> Drawing:
    shape, indexing = indexer.hourglass, indexer.indexing
    radius, half = shape.centre - shape.waist, shape.waist * shape.spread
    around, turret = math.tau * radius, indexing.motion.at(drives)
    x = radius * (drives if indexer.spec.sense < 0 else math.tau - drives)
    count = math.ceil(shape.spread / indexing.pitch)
    places = (indexing.roller(turret, ahead).position for ahead in range(-count, count + 1))
    disc = roller(indexer.roller_diameter / 2)
    movers = [Mover([disc], x + 1j * shape.waist * psi) for psi in places]
    shapes = [
        Shape("groove", [rectangle(-1j * half, complex(around, half))], "floor"),
        Shape("part", indexer.threading.crests, "rib"),
    ]
    foot = -1j * half
    marks = [Mark(foot + around * d / 360, f"{d}°", outward=-1j) for d in range(0, 361, 90)]
    caption = (
        "The rib's crest from outside, with +Z up. Angles run counter-clockwise from +X. "
        "Lengths are true round the throat, and along the waist."
    )
    margin = complex(indexer.roller_diameter / 2, indexer.roller_diameter / 2)
    window = foot - margin, complex(around, half) + margin
    return Drawing("The track, unrolled", shapes, marks, movers, clock, window, caption=caption)


def layout(indexer: Indexer) -> list[Shape]:
    """What layout.dxf shows: half of the blank, and the turret at cam angle 0, with x and z."""
    shape, wheel, (near, far) = indexer.hourglass, indexer.wheel, indexer.span
    radius = indexer.roller_diameter / 2
    one = rectangle(complex(near, -radius), complex(far, radius))
    disc = [contour.moved(indexer.centre) for contour in (wheel.outline, wheel.bore) if contour]
    axis = Curve.polygon([-0.6j * indexer.length, 0.6j * indexer.length], closed=False)
    return [
        Shape("part", [shape.blank], "cam"),
        Shape("groove", [Curve((shape.arc(shape.floor, shape.spread),))]),
        Shape("part", disc, "turret"),
        Shape("roller", [one.moved(indexer.centre, np.angle(ray)) for ray in wheel.ways]),
        Shape("centre", [axis]),
    ]


def pose_table(indexer: Indexer) -> Table:
    """One roller's whole path through the cam, in the cam's frame."""
    thread = indexer.threading.thread
    start, end = np.degrees([thread.sweep.start, thread.sweep.end])
    step = max(indexer.spec.tables.motion_step, (end - start) / MOST_ROWS)
    shown = step * np.arange(math.floor(start / step), math.ceil(end / step) + 1)
    state = indexer.indexing.motion.at(np.radians(shown % 360))
    own = indexer.indexing.roller(state, shown // 360)
    axes = indexer.nearest_roller.axes(own)
    columns: dict[str, Column] = {"cam_angle_deg": shown, "roller_deg": np.degrees(own.position)}
    middle, direction = axes.point([indexer.spec.turret.radius])[:, 0], axes.direction[0]
    columns |= {f"middle_{name}_mm": values for name, values in zip("xyz", middle.T, strict=True)}
    columns |= {f"axis_{name}": values for name, values in zip("xyz", direction.T, strict=True)}
    for name, (low, high) in zip(("lower", "upper"), indexer.contact_ranges.values(), strict=True):
        columns[f"{name}_wall"] = ((low <= own.drive) & (own.drive <= high)).astype(int).tolist()
    return Table("Poses", columns)


def station_table(contact: IndexContact, stations: Reals) -> Table:
    indexing, state = contact.indexer.indexing, contact.motion.at(stations)
    columns: dict[str, Column] = {
        "station": range(len(stations)),
        contact.drive.name: contact.drive.shown(stations),
        "turret_deg": np.degrees(state.position),
        "roller_deg": np.degrees(indexing.roller(state).position),
        "pressure_angle_deg": contact.pressure_angle(state),
    }
    caption = "The roller is the one that passes nearest to the cam's axis. Its angle rises to +Z."
    return Table("Stations", columns, caption, folded=True)
