"""Cams and holes to draw. A shape is its points, or a circle's centre and radius.

Each cam turns about 0.
"""

import numpy as np

from cad.points.drawn.traces import Drawing, ellipse_arc, polyline, xyz_rows

ANGLES = np.radians(np.arange(0, 360, 2))
TURN = np.exp(1j * ANGLES)


def cycloid(start, end):
    x = ((np.degrees(ANGLES) - start) / (end - start)).clip(0, 1)
    return x - np.sin(2 * np.pi * x) / (2 * np.pi)


TWO_DWELLS = (40 + 18 * (cycloid(20, 150) - cycloid(210, 340))) * TURN
ONE_DWELL = (40 + 18 * (cycloid(40, 180) - cycloid(180, 320))) * TURN
NO_DWELL = (49 - 9 * TURN.real) * TURN
ELLIPSE = 58 * TURN.real + 40j * TURN.imag
ECCENTRIC = (9, 49)
KEYED = np.append(10 * TURN[9:172], [12.5 - 3.1j, 12.5 + 3.1j])
KIDNEY = -30 + 6 * TURN.real + 16j * TURN.imag + 4 * TURN.imag**2


def pattern(count, radius=14, size=2.75, centre=0):
    return [(centre + radius * np.exp(0.35j + 2j * np.pi * k / count), size) for k in range(count)]


def drawing_of(shapes, axis=0j, turn=0.0, decimals=6):
    """The shapes, with the cam's axis moved to a place. Two points make a line."""
    drawing = Drawing()
    for shape in shapes:
        own = np.atleast_1d(shape[0] if isinstance(shape, tuple) else shape)
        xyz = xyz_rows((own * np.exp(1j * turn) + axis).round(decimals))
        if isinstance(shape, tuple):
            drawing.add(ellipse_arc(xyz[0], *shape[1] * np.eye(3)[:2], 0, 2 * np.pi))
        else:
            drawing.add(polyline([*xyz, xyz[0]] if len(xyz) > 2 else xyz))
    return drawing
