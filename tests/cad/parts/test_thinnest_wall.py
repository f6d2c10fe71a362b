import pytest

from cad.errors import GeometryError
from cad.parts.shapes import Hole, Plate
from cad.parts.soundness import thinnest_wall
from profiles.curve import Curve
from tests.cad.plates import SQUARE


def test_walls_are_measured_and_broken_plates_refused():
    disc = Curve.circle(20)
    assert thinnest_wall(Plate(disc, 1, holes=(Hole(15, 4), Hole(-5, 4)))) == pytest.approx(
        3, abs=0.005
    )
    for plate in (
        Plate(disc, 1, holes=(Hole(19, 4),)),
        Plate(disc, 1, holes=(Hole(30, 4),)),
        Plate(disc, 1, (SQUARE,), (Hole(0j, 2),)),
        Plate(disc.reversed(), 1),
        Plate(Curve.polygon([0, 10, 10j, 10 + 10j]), 1),
    ):
        with pytest.raises(GeometryError):
            thinnest_wall(plate)
