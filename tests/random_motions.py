"""Random steps, and the same steps as a timing diagram might state them."""

import numpy as np

from tests.followers import LAWS, TWO_ENDED


def random_steps(random, stroke):
    """Steps by angle and lift, with every way to shape a law."""
    levels, steps = random.uniform(0, stroke, random.integers(2, 4)), []
    for lift in np.roll(levels, -1) - levels:
        law = str(random.choice(sorted(LAWS.keys() - {"dwell", "constant-speed"})))
        shape = {"steady_share": random.uniform(0, 0.6), "inflection": random.uniform(0.3, 0.7)}
        step = {"law": law} | {key: value for key, value in shape.items() if random.random() < 0.6}
        if random.random() < 0.25:
            step = {
                "law": str(random.choice(list(TWO_ENDED)[2:])),
                "reversed": bool(random.integers(2)),
            }
        steps += [step | {"lift": float(lift)}, {"law": "dwell"}][: random.integers(1, 3)]
    angles = random.dirichlet(np.full(len(steps), 20)) * 360
    return [step | {"angle": float(angle)} for step, angle in zip(steps, angles, strict=True)]


def restated(steps, start, rpm, random):
    """The same steps, each in terms of its own choosing."""
    angle, level, stated = start, 0.0, []
    for step in steps:
        angle, level = angle + step["angle"], level + step.get("lift", 0)
        spans = [
            {"angle": step["angle"]},
            {"until": angle % 360},
            {"time": step["angle"] / 6 / rpm},
        ]
        lifts = [{"lift": step.get("lift")}, {"to": level}]
        own = step | {"angle": None, "lift": None}
        stated.append(own | spans[random.integers(3)] | lifts[random.integers(2)])
    return stated


# A half law's lift, for each degree and for each mm a degree at its fast end.
_HALF_LIFTS = {"half-cycloidal": 1 / 2, "half-harmonic": 2 / np.pi}


def random_blended_steps(random):
    """Steps whose speeds meet at every joint, with blends and half laws, by angle and lift.

    Each half law says whether it is `reversed`, and each polynomial is a blend.
    """
    speeds = [0.0]
    for _ in range(random.integers(4, 9)):
        speeds.append(float(random.choice([0, speeds[-1], random.uniform(-0.2, 0.2)])))
    speeds.append(0.0)
    angles = (random.dirichlet(np.full(len(speeds), 20)) * 360).tolist()
    steps = []
    for first, last, angle in zip(speeds, speeds[1:], angles, strict=False):
        law, lift = "polynomial", (first + last) / 2 * angle
        if first == last:
            law = "constant-speed" if first else "dwell"
        elif 0 in (first, last) and random.random() < 0.7:
            law = str(random.choice(list(_HALF_LIFTS)))
            lift = _HALF_LIFTS[law] * (first + last) * angle
        keys = {"reversed": last == 0} if law in _HALF_LIFTS else {}
        if law == "polynomial" and steps and steps[-1]["law"] == law:
            keys = {"start_speed": first}
        steps.append({"law": law, "angle": angle, "lift": lift, **keys})
    steps.append({"law": "cycloidal", "angle": angles[-1], "lift": -sum(s["lift"] for s in steps)})
    first = random.integers(len(steps))
    return steps[first:] + steps[:first]


def with_less_said(steps, random):
    """The same steps with some blends automatic, and with directions left to their neighbours."""
    stated = []
    for index, step in enumerate(steps):
        beside = {steps[index - 1]["law"], steps[(index + 1) % len(steps)]["law"]}
        if step["law"] == "polynomial" and random.random() < 0.7:
            step = step | {"lift": "auto", "to": None}
        stated.append(step if beside == {"polynomial"} else step | {"reversed": None})
    return stated
