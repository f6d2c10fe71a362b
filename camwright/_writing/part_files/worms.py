"""The drawings of a worm and of its wheel. Both need five axes or a lathe, and get no G-code."""

import math

import numpy as np

from cad.parts.shapes import Part
from cad.parts.spatial.worm.threading import Worm
from cad.parts.spatial.worm.wheel import WheelShape
from camwright._framework.schema import Machining
from camwright._framework.study import Study
from camwright._writing.part_files.drawings import titles_of
from profiles.curve import Points

# The picture of a worm is worked out on so many pixels, which are finer than its lines.
_PIXELS = 700


def is_drawn(part: Part) -> bool:
    return isinstance(part.shape, Worm | WheelShape)


def worm_pdf(design: str, study: Study, part: Part, machining: Machining) -> bytes:
    from cad.drafting import worm_drawings

    titles, annotations = (
        titles_of(design, machining),
        study.annotations_by_part[part.name](machining.unit),
    )
    if isinstance(part.shape, WheelShape):
        return worm_drawings.wheel_pdf(part.name, part.shape.wheel, titles, annotations)
    assert isinstance(part.shape, Worm)
    return worm_drawings.worm_pdf(part.name, part.shape, _picture(part.shape), titles, annotations)


def _picture(worm: Worm) -> list[Points]:
    """It is seen from the side on which the ribs end."""
    from cad.solids.mesh import mesh
    from cad.solids.picture import Picture, Skin, eye

    shape, threading = worm.threading.hourglass, worm.threading
    size = 2.1 * math.hypot(shape.point(shape.waist, shape.spread).real, shape.length / 2)
    x, y, _ = threading.sweep.at(list(threading.cuts.values())).origin[0].sum(axis=0)
    axes, middle = eye(math.atan2(y, x), 0.3), np.array([0.5, 0.5, 0]) * _PIXELS
    skin = Skin.of(mesh(worm, size / _PIXELS / 3)).moved(axes, middle, _PIXELS / size)
    return [line.conj() for line in Picture([skin], _PIXELS, _PIXELS).lines]
