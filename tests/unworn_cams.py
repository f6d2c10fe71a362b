"""Random unworn cams that are not made of named laws, as tables of lifts.

`python -m tests.unworn_cams FIRST LAST` recovers those seeds, and prints each family's worst error.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import BSpline

import camwright
from tests.followers import LAWS, Rig
from tests.support import Contour, built, dxf_circles, dxf_contours

BASE, ROLLER = 60, 16
_K = np.linspace(0, 1, 4001)


def _integral(values):
    return cumulative_trapezoid(values, _K, initial=0)


def _ramp_speed(rng):
    """The share of a flank that its ramp takes, and a speed that rises to 1 early in the ramp."""
    end = rng.uniform(0.12, 0.3)
    return end, np.sin(np.pi / 2 * np.minimum(_K / (end * rng.uniform(0.3, 0.7)), 1)) ** 2


def pulsed_flank(rng):
    """A ramp, a pulse of acceleration, perhaps a steady speed, and a harmonic nose."""
    end, ramp = _ramp_speed(rng)
    fast = end + rng.uniform(0.12, 0.25)
    nose = fast + rng.choice([0, rng.uniform(0.05, 0.2)])
    pulse = np.sin(np.pi / 2 * np.clip((_K - end) / (fast - end), 0, 1)) ** 2
    slow = rng.uniform(0.05, 0.25)
    speed = slow * ramp + (1 - slow) * pulse
    return _integral(speed * np.cos(np.pi / 2 * np.clip((_K - nose) / (1 - nose), 0, 1)))


def ramped_law_flank(rng):
    """A ramp that runs into a named law."""
    end, ramp = _ramp_speed(rng)
    law = LAWS[rng.choice(["cycloidal", "harmonic", "polynomial-345", "modified-sine"])]
    main = law(np.clip((_K - end) / (1 - end), 0, 1))
    lead = _integral(ramp * np.cos(np.pi / 2 * np.clip((_K - end) / 0.2, 0, 1)) ** 2)
    return main + rng.uniform(0.01, 0.05) * lead / lead[-1]


def polydyne_flank(rng):
    """A polynomial of the powers 2, p, 2p − 2 and 3p − 4, counted from the nose."""
    powers = 2 + np.arange(4) * rng.choice([2, 4, 6, 8])
    at_foot = [np.ones(4), powers, powers * (powers - 1), powers * (powers - 1) * (powers - 2)]
    return 1 + (1 - _K[:, None]) ** powers @ np.linalg.solve(at_foot, [-1, 0, 0, 0])


def spline_flank(rng):
    points = np.cumsum([0, 0, 0, *rng.uniform(0.6, 1.4, 4) * [1, 2, 2, 1], 0])
    return BSpline([*[0] * 4, *np.linspace(0, 1, 5), *[1] * 4], points, 4)(_K)


def _lobe(flank):
    """The family of lobes with such flanks. Half of them are symmetric."""

    def lobe(rng):
        height, spans, shapes = rng.uniform(5, 11), rng.uniform(60, 85, 2), [flank(rng), flank(rng)]
        if rng.random() < 0.5:
            height, spans = round(height), 5 * np.round(spans / 5)
        if rng.random() < 0.5:
            spans[1], shapes[1] = spans[0], shapes[0]
        rise, fall = (shape / shape[-1] for shape in shapes)
        drives = np.append(spans[0] * _K, spans[0] + spans[1] * _K[1:]) + rng.choice([0, 30, 100])
        return lambda x: height * np.interp(x, drives, np.append(rise, fall[-2::-1]))

    return lobe


def _under_roller(reach):
    """The lifts of a roller on a convex cam, which has this reach in each direction."""
    angles = np.linspace(-np.pi, np.pi, 14401)
    support = reach(angles) + ROLLER / 2
    pitch = (support + 1j * np.gradient(support, angles)) * np.exp(1j * angles)
    lifts = np.abs(pitch) - BASE - ROLLER / 2
    return lambda x: np.interp(x, np.degrees(np.angle(pitch)) + 120, lifts, period=360)


def tangent(rng):
    nose, height = rng.uniform(15, 35), rng.uniform(6, 12)
    centre = BASE + height - nose
    # Flanks of a very large radius stand for straight ones.
    return _arcs(nose, centre, 20_000)


def circular_arc(rng):
    nose, height = rng.uniform(15, 35), rng.uniform(6, 12)
    return _arcs(nose, BASE + height - nose, rng.uniform(100, 250))


def _arcs(nose, centre, flank):
    far, near = flank - BASE, flank - nose
    foot = np.arccos((near**2 - far**2 - centre**2) / (2 * far * centre))
    shoulder = np.angle(centre + far * np.exp(1j * foot))

    def reach(angles):
        off = np.abs(angles)
        on_flank = flank - far * np.cos(np.minimum(off - foot, 0))
        return np.where(off < shoulder, nose + centre * np.cos(off), on_flank)

    return _under_roller(reach)


def eccentric(rng):
    throw = rng.uniform(1.5, 10)
    return _under_roller(lambda angles: BASE + throw * (1 + np.cos(angles)))


def no_dwell(rng):
    """A wave with some of its second and third harmonics."""
    sizes = rng.uniform(3, 7) * np.array([1, *rng.uniform(0, rng.choice([0.01, 0.1]), 2)])
    phases = rng.uniform(0, 2 * np.pi, 3)

    def wave(x):
        return np.cos(np.radians(x)[:, None] * [1, 2, 3] + phases) @ sizes

    return lambda x: wave(x) - wave(np.arange(0, 360, 0.05)).min()


FAMILIES = {
    "ramps": _lobe(pulsed_flank),
    "ramps and a named law": _lobe(ramped_law_flank),
    "polydyne": _lobe(polydyne_flank),
    "spline": _lobe(spline_flank),
    "tangent": tangent,
    "circular arc": circular_arc,
    "eccentric": eccentric,
    "no dwell": no_dwell,
}


def measured(seed):
    """The family's name, the true lifts as a function, and a design that holds their table.

    Half of the tables give the base circle by its ends alone.
    """
    rng, family = np.random.default_rng(seed), list(FAMILIES)[seed % len(FAMILIES)]
    true, x = FAMILIES[family](rng), np.arange(0, 360.1, rng.choice([1, 2, 2.5]))
    digit, scatter = [(0.001, 0), (0.01, 0), (0.001, 0.002)][rng.integers(3)]
    y = digit * np.round((true(x) + scatter * rng.normal(size=len(x))) / digit)
    y[-1] = y[0]
    if rng.random() < 0.5:
        moving = np.convolve(true(x) > 1e-6, np.ones(3), "same") > 0
        moving[[0, -1]] = True
        x, y = x[moving], y[moving]
    step = {"law": "table", "points": np.stack([x, y.round(3)], axis=1).tolist()}
    keys = {"cam": {"base_radius": BASE}, "follower": {"roller_diameter": ROLLER}}
    return family, true, camwright.load({"kind": "disc-cam", **keys, "motion": [step]})


def rolled_error(design, true, folder, degrees=None):
    """How far the follower's lift on the design's DXF is from the true one."""
    evaluation, made = built(design, folder, force=True)
    degrees = np.arange(0, 360, 0.5) if degrees is None else degrees
    # An eccentric's outline is written as a circle.
    circles = (
        Contour.from_bulges([(c.real + radius, c.imag, 1), (c.real - radius, c.imag, 1)])
        for c, radius in dxf_circles(made / "cam.dxf")
    )
    (outline,) = [*dxf_contours(made / "cam.dxf"), *circles]
    lifts = Rig(evaluation).recovered(outline, true(degrees), degrees)
    return np.abs(lifts - true(degrees)).max()


def _sweep(first, last):
    worst = {family: np.zeros(3) for family in FAMILIES}
    for seed in range(int(first), int(last)):
        family, true, old = measured(seed)
        found, rows = camwright.recover(old), np.array(old.to_dict()["motion"][0]["points"])[:, 0]
        with tempfile.TemporaryDirectory() as folder:
            errors = [rolled_error(found.design, true, Path(folder), at) for at in (rows, None)]
        worst[family] = np.maximum(worst[family], [*errors, found.figures["max_wear_mm"]])
        if max(errors) > 0.02 or found.figures["max_wear_mm"]:
            print(seed, family, np.round(errors, 4), [s["law"] for s in found.steps], flush=True)
    for family, (at_rows, anywhere, wear) in worst.items():
        print(f"{family}: {at_rows:.4f} mm at the rows, {anywhere:.4f} anywhere, wear {wear:.4f}")


if __name__ == "__main__":
    _sweep(*sys.argv[1:])
