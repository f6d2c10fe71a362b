"""Random cams of named laws, worn and then measured with a ball or a dial gauge.

`python -m tests.old_cams ball|gauge FIRST LAST` recovers those seeds, and counts the outcomes.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

import camwright
from tests.followers import LAWS, Rig, lift_of
from tests.support import built, dxf_contours

FOLLOWERS = [
    {"type": "translating-roller", "roller_diameter": 16},
    {"type": "translating-point"},
    {"type": "translating-flat"},
    {"type": "oscillating-roller", "roller_diameter": 20, "pivot_distance": 110, "arm_length": 90},
    {"type": "oscillating-flat", "pivot_distance": 150, "face_offset": 10},
]
NAMED = ["cycloidal", "harmonic", "polynomial-345", "polynomial-4567", "parabolic"]
NAMED += ["modified-sine", "modified-trapezoid"]
assert set(NAMED) <= set(LAWS)
SCATTER, WEAR, WITHIN = 0.002, 0.1, 0.01


def random_steps(rng, stroke, round_numbers):
    """Two to four moves, each followed by a dwell or not."""
    shares = [[1, -1], [1, -1], [0.4, 0.6, -1], [1, -0.5, -0.5], [1, -1, 0.6, -0.6]][
        rng.integers(5)
    ]
    steps = []
    for share in shares:
        steps.append({"law": str(rng.choice(NAMED)), "lift": round(share * stroke, 6)})
        if rng.random() < 0.2:
            steps[-1]["steady_share"] = float(rng.choice([0.2, 0.3, 0.5]))
        elif rng.random() < 0.2:
            steps[-1]["inflection"] = float(rng.choice([0.35, 0.4, 0.6]))
        if rng.random() < 0.7:
            steps.append({"law": "dwell"})
    weights = [rng.uniform(*((0.2, 1) if step["law"] == "dwell" else (1, 1.6))) for step in steps]
    ends = 360 * np.cumsum(weights) / sum(weights)
    ends = 5 * np.round(ends / 5) if round_numbers else ends.round(4)
    for step, angle in zip(steps, np.diff(ends, prepend=0), strict=True):
        step["angle"] = round(float(angle), 4)
    return steps


def random_cam(rng, follower, round_numbers):
    """The evaluation of a sound cam, and its design."""
    while True:
        size, base = rng.uniform(3, 14), rng.uniform(35, 60)
        size, base = (round(size), round(base)) if round_numbers else (size, base)
        mounting = {
            "mirrored": bool(rng.random() < 0.3),
            "mounting_angle": float(rng.choice([0, 37])),
        }
        if follower["type"] in ("translating-roller", "translating-point"):
            mounting["offset"] = float(rng.choice([0, 6, -9]))
        start = float(rng.choice([0, 5 * rng.integers(72), rng.uniform(0, 360)]))
        cam = {"base_radius": base, "start_angle": start}
        design = {
            "kind": "disc-cam",
            "cam": cam | {"rotation": str(rng.choice(["cw", "ccw"]))},
            "follower": follower | mounting,
            "motion": random_steps(rng, size, round_numbers),
        }
        try:
            evaluation = camwright.evaluate(camwright.load(design), on_search=_no_advice)
        except (camwright.InputError, StopIteration):
            continue
        if evaluation.figures["min_flank_radius_mm"] > 5:
            return evaluation, design


def _no_advice(*_):
    raise StopIteration


def surface(evaluation, steps, count=2880):
    """Points of the flank and their outward normals, from the textbook follower alone."""
    rig, degrees, delta = Rig(evaluation), np.arange(count) * 360 / count, 0.05
    start = evaluation.design.to_dict()["cam"]["start_angle"]

    def pose(shift):
        return rig.pose(lift_of(steps, (degrees + shift - start) % 360), degrees + shift)

    (before, early), (point, normal), (after, late) = map(pose, (-delta, 0, delta))
    if rig.shape == "flat":
        reaches = [
            (p * n.conj()).real for p, n in ((before, early), (point, normal), (after, late))
        ]
        return (
            reaches[1] + 1j * (reaches[2] - reaches[0]) / np.angle(late / early)
        ) * normal, normal
    normal = 1j * rig.sign * (after - before) / np.abs(after - before)
    return point - rig.radius * normal, normal


def worn(rng, points, normals):
    """The flank with a patch of wear, and the share of its length at each point."""
    along = np.append(0, np.cumsum(np.abs(np.diff(np.append(points, points[0])))))
    shares = along[:-1] / along[-1]
    off = np.abs((shares - rng.random() + 0.5) % 1 - 0.5) / (rng.uniform(10, 40) / 720)
    dents = [np.cos(np.pi / 2 * off.clip(0, 1)) ** 2, np.exp(-4 * off**2), 1 - off.clip(0, 1) ** 2]
    return points - WEAR * dents[rng.integers(3)] * normals, shares


def probed(rng, points, normals, path):
    """A step that takes the centres of a ball on the worn cam, as a machine saves them."""
    ball, count = float(rng.choice([2, 3, 6])), rng.choice([180, 360, 720])
    dented, shares = worn(rng, points, normals)
    turned = (np.roll(dented, -1) - np.roll(dented, 1)) / (np.roll(points, -1) - np.roll(points, 1))
    centres = dented + ball / 2 * normals * turned / np.abs(turned)
    taken = np.unique(np.searchsorted(shares, np.arange(count) / count).clip(max=len(points) - 1))
    centres = centres[taken] + SCATTER * rng.normal(size=(len(taken), 2)) @ [1, 1j]
    centres = np.roll(centres, rng.integers(count))[:: rng.choice([1, -1])]
    unit, size = ("in", 25.4) if rng.random() < 0.3 else ("mm", 1)
    rows = "".join(f"{z.real:.5f},{z.imag:.5f}\n" for z in centres / size)
    path.write_text(f"X ({unit}),Y ({unit})\n{rows}")
    return {"law": "profile", "file": str(path), "probe_diameter": ball}


def gauged(rng, design, path):
    """A step that takes a gauge's readings on the worn cam's follower."""
    degrees = np.arange(0, 360, rng.choice([1, 2, 5]))
    off = np.abs((degrees - rng.uniform(0, 360) + 180) % 360 - 180) / rng.uniform(5, 20)
    errors = SCATTER * rng.normal(size=len(off)) - WEAR * np.cos(np.pi / 2 * off.clip(0, 1)) ** 2
    follower = design["follower"]
    arm = follower.get("arm_length") or follower.get("pivot_distance")
    lifts = lift_of(design["motion"], (degrees - design["cam"]["start_angle"]) % 360)
    lifts += 1.234 + (np.degrees(errors / arm) if arm else errors)
    unit, digit = ("deg", 1e-4) if arm else ("mm", rng.choice([0.001, 0.002, 0.01]))
    rows = zip(degrees, digit * np.round(lifts / digit), strict=True)
    path.write_text(f"Angle,Lift ({unit})\n" + "".join(f"{x},{y:.4f}\n" for x, y in rows))
    return {"law": "table", "file": str(path)}


def measured(seed, folder, gauge=False):
    """The true design, points of its flank, and the design that holds its measurement."""
    rng = np.random.default_rng(seed)
    evaluation, design = random_cam(rng, FOLLOWERS[seed % 5], round_numbers=seed % 3 > 0)
    points, normals = surface(evaluation, design["motion"])
    cam, path = {"rotation": design["cam"]["rotation"]}, folder / "old.csv"
    step = gauged(rng, design, path) if gauge else probed(rng, points, normals, path)
    cam |= {"base_radius": design["cam"]["base_radius"]} if gauge else {}
    return design, points, camwright.load(design | {"cam": cam, "motion": [step]})


def trial(seed, folder, gauge=False):
    """The true design, the recovery, and how far its DXF is from the unworn cam."""
    design, points, old = measured(seed, folder, gauge)
    recovery = camwright.recover(old)
    made = built(recovery.design, folder, force=True)[1]
    return design, recovery, np.abs(dxf_contours(made / "cam.dxf")[0].outside(points)).max()


def same_laws(design, recovery):
    return Counter(s["law"] for s in design["motion"]) == Counter(s["law"] for s in recovery.steps)


def _count(how, first, last):
    counts, worst = Counter(), 0.0
    for seed in range(int(first), int(last)):
        with tempfile.TemporaryDirectory() as folder:
            design, recovery, error = trial(seed, Path(folder), how == "gauge")
        outcome = ("unsure", "sure")[recovery.sure] + (", within" if error <= WITHIN else ", off")
        counts[outcome] += 1
        counts["the same laws"] += same_laws(design, recovery)
        worst = max(worst, error if recovery.sure else 0)
        if outcome != "sure, within":
            print(seed, outcome, f"{error:.4f}", recovery.checks[0].message, flush=True)
    print(dict(counts), f"the worst sure one is off by {worst:.4f} mm")


if __name__ == "__main__":
    _count(*sys.argv[1:])
