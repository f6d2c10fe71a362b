import numpy as np

from cad.machining.cutter import CutterReach
from cad.parts.shapes import Flank, Part, Plate
from profiles.curve import Curve, Piece
from profiles.jet import cos, sin


def test_a_neck_is_seen_though_no_bend_is_too_tight():
    waisted = Piece.traced(
        lambda t: 40 * cos(t) - 1j * sin(t) * (2 + 40 * cos(t) * cos(t)), 0, 2 * np.pi
    )
    bore = Curve((waisted,), closed=True)
    plate = Plate(Curve.circle(60), 5, (bore,))
    part = Part("plate", plate, (Flank("bore", bore),))
    assert CutterReach(part, plate, 3.9).gouge is None
    assert "neck" in str(CutterReach(part, plate, 6).gouge)
