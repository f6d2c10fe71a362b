"""Lift tables made from named laws, and written down as people would."""

from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

import camwright
from camwright._evaluating.outcome import outcome_of
from camwright._framework.checks import RefusedError, advice_of
from camwright._framework.drive import CAM_ANGLE
from camwright._kinds import programmes_of
from camwright._kinds._cams.motion.timing import Timing
from tests.followers import LAWS, lift_of
from tests.support import built, read_csv

TURN = np.arange(0, 360, 0.5)
EVERY_DEGREE = np.arange(361.0)


def positions(design, tmp_path):
    """The evaluation, and the position at each degree."""
    result, folder = built(design, tmp_path, "csv")
    return result, read_csv(folder / "motion.csv")["position_mm"]


def timing_of(design, step=1.0):
    return Timing(programmes_of(design._spec)["motion"], CAM_ANGLE, None, step)


class MotionOnly:
    """A disc cam's motion alone: figures, checks with no advice, and each degree's lift."""

    def __init__(self, design):
        timing = timing_of(design)
        self.figures = timing.figures()
        self.checks = [
            SimpleNamespace(name=found.name, status=found.status, message=str(found.message))
            for found in timing.findings()
        ]
        # To the digits of motion.csv.
        self.positions = timing.table().columns["position_mm"].round(6)


def motion_positions(design):
    result = MotionOnly(design)
    return result, result.positions


def evaluated_positions(design):
    """As `positions`, for a disc cam that passes, and with no files written."""
    result = camwright.evaluate(design)
    assert result.passed
    return result, timing_of(design).table().columns["position_mm"]


def warnings(result):
    return [found.name for found in result.checks if found.status != "pass"]


def lobe(law="cycloidal", start=120, half=60, lift=6):
    """A dwell, a rise and its return, and a dwell."""
    steps = [("dwell", start, 0), (law, half, lift), (law, half, -lift)]
    steps.append(("dwell", 360 - start - 2 * half, 0))
    return [{"law": name, "angle": angle, "lift": s} for name, angle, s in steps if angle]


def valve(angles, lift=8.0, half=75.0, nose=180.0):
    """A valve's lobe, whose feet are at rest."""
    off = (np.asarray(angles) - nose + 180) % 360 - 180
    return lift * np.cos(np.pi / 2 * np.clip(off / half, -1, 1)) ** 4


def offer_for(design):
    """The settings that the refusal of a design names, or else its check `table`."""
    try:
        outcome = outcome_of(design._loaded)
    except RefusedError as error:
        return error.advice.settings
    return next(advice_of(c).settings for c in outcome.checks if c.name.endswith("table"))


def as_advised(design):
    offer = offer_for(design)
    assert offer
    return camwright.load(design.to_dict(), offer)


def text_of(angles, lifts, decimals=3, header="angle_deg,lift_mm"):
    return (
        header
        + "\n"
        + "".join(f"{a:.10g},{s:.{decimals}f}\n" for a, s in zip(angles, lifts, strict=True))
    )


def design_of(tmp_path, text, *others, base=60, follower=None, **keys):
    """A disc cam whose first step is a table in a file."""
    (tmp_path / "lifts.csv").write_text(text, "utf-8")
    step = {"law": "table", "file": str(tmp_path / "lifts.csv"), **keys}
    return disc_cam([step, *others], base, follower)


def disc_cam(steps, base=60, follower=None):
    follower = follower or {"roller_diameter": 10}
    cam = {"base_radius": base}
    return camwright.load({"kind": "disc-cam", "cam": cam, "follower": follower, "motion": steps})


class Written(NamedTuple):
    """A random programme and its table. `sigma` is a row's true noise, and `step` the spacing."""

    steps: list
    text: str
    keys: dict
    sigma: float
    step: float


def random_programme(random):
    top = float(random.choice([3, 8, 12, 20]))
    lifts = [[top, -top], [top, -0.4 * top, -0.6 * top], [top / 2, top / 2, -top]][
        random.integers(3)
    ]
    laws = [law for law in LAWS if law != "dwell"]
    steps = []
    for lift in lifts:
        steps.append(
            {"law": str(random.choice(laws)), "angle": random.uniform(70, 130), "lift": lift}
        )
        if random.random() < 0.7:
            steps.append({"law": "dwell", "angle": random.uniform(30, 100)})
    spans = np.array([step["angle"] for step in steps])
    grid = random.choice([10, 1, 0.1])
    ends = (np.cumsum(spans) * 360 / spans.sum() / grid).round() * grid
    spans = np.diff(ends, prepend=0).round(6).tolist()
    return [step | {"angle": span} for step, span in zip(steps, spans, strict=True)]


def written(seed):
    random = np.random.default_rng(seed)
    steps, step = random_programme(random), float(random.choice([0.25, 0.5, 1, 2, 3, 5, 10]))
    angles = np.arange(0, 360.001, step)
    if random.random() < 0.25:
        angles[1:-1] += random.uniform(-0.4, 0.4, len(angles) - 2).round(1) * step
    if random.random() < 0.5:
        ends = np.cumsum([own["angle"] for own in steps])
        for own, end in zip(steps, ends, strict=True):
            if own["law"] == "dwell":
                start = end - own["angle"]
                kept = (angles < start - step / 5) | (angles > end + step / 5)
                angles = np.unique(np.append(angles[kept], [start, end]).round(6))
    elif random.random() < 0.5:
        angles = angles[:-1]
    unit, size, decimals = [("mm", 1, 0), ("in", 25.4, 1), ("m", 1000, 3)][random.integers(3)]
    decimals += int(random.choice([2, 3, 3, 4, 6]))
    ratio, scatter = random.choice([1, 1, 1.6]), random.choice([0, 0, 0.001, 0.005])
    lifts = (ratio * lift_of(steps, angles) + scatter * random.normal(size=len(angles))) / size
    shaft, factor = [("Cam", 1), ("Crank", 2)][random.integers(2)]
    text = text_of(factor * angles, lifts, decimals, f"{shaft} angle (deg),Lift ({unit})")
    sigma = np.hypot(size * 10.0**-decimals / np.sqrt(12), scatter) / ratio
    return Written(steps, text, {"lift_ratio": ratio}, sigma, step)
