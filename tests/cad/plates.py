"""A plate with an opening, holes and a groove, and its exact volume."""

import math

from cad.parts.shapes import Groove, Hole, Plate
from profiles.curve import Curve
from tests.cad.shapes import ellipse

SQUARE = Curve.polygon([-5 - 5j, -5 + 5j, 5 + 5j, 5 - 5j])
GROOVE = Groove(ellipse(100, 60).reversed(), ellipse(80, 40), 4)
PLATE = Plate(ellipse(200, 90), 10, (SQUARE,), (Hole(150, 8), Hole(30, 6)), GROOVE)
VOLUME = 10 * (math.pi * (200 * 90 - 16 - 9) - 100) - 4 * math.pi * (6000 - 3200)
