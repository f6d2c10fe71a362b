"""The keys that loads are worked out from."""

import math
from typing import Any, Protocol

from camwright._framework.schema import SET, Section, number, size
from camwright._kinds._cams.limits import StrokeLimits
from camwright._reading.errors import bad_key
from profiles.followers.hertz import contact_modulus

ROLLING = {"follower.type": "*roller"}
_LOADED_ROLLER = ROLLING | {"load": SET}
# A lightly damped train of steel parts.
USUAL_DAMPING = 0.05


def modulus(body: str) -> Any:
    return number(f"Elastic modulus of the {body}", (1, 1e6), "MPa", default=210_000.0)


def poisson(body: str) -> Any:
    return number(f"Poisson's ratio of the {body}", (0, 0.5), default=0.3)


def stress_limit() -> Any:
    return number(
        "Greatest Hertz stress",
        (0.1, 10_000),
        "MPa",
        default=None,
        needs={"follower.type": "*roller|*flat", "load": SET},
    )


class Materials(Protocol):
    """A table with the keys of `modulus` and `poisson`, for the cam and for the follower."""

    cam_modulus: float
    cam_poisson: float
    follower_modulus: float
    follower_poisson: float


def modulus_of(materials: Materials) -> float:
    cam = materials.cam_modulus, materials.cam_poisson
    return contact_modulus(cam, (materials.follower_modulus, materials.follower_poisson))


class RunningSpeed(Section):
    """A table [load]. Its kind gives it the key `speed_rpm`, or for a cam that slides `speed`."""

    @property
    def rate(self) -> float:
        """The drive's speed in radians or mm a second."""
        keys = dict(self)
        return keys["speed_rpm"] * math.pi / 30 if "speed_rpm" in keys else keys["speed"]


class RollerKeys(Section):
    """The first keys of a follower's table. Each kind narrows `type` to the followers it has."""

    type: str
    roller_diameter: float | None = size(
        "Diameter of a roller", default=None, least=0.1, needs=ROLLING
    )
    crown_radius: float | None = number(
        "Radius across a crowned roller's tread",
        (0.05, 1e5),
        "mm",
        default=None,
        needs=_LOADED_ROLLER,
    )
    dynamic_rating: float | None = number(
        "The roller's dynamic load rating C", (1, 1e8), "N", default=None, needs=_LOADED_ROLLER
    )
    static_rating: float | None = number(
        "The roller's static load rating C0", (1, 1e8), "N", default=None, needs=_LOADED_ROLLER
    )

    @property
    def rolls(self) -> bool:
        return self.type.endswith("roller")

    @property
    def pointed(self) -> bool:
        return self.type.endswith("point")


class LoadedLimits(StrokeLimits):
    """Exceeding one of these is a failure."""

    contact_stress: float | None = stress_limit()
    roller_life: float | None = number(
        "Least rating life of the roller's bearing",
        (0.001, 1e9),
        "h",
        default=None,
        needs=_LOADED_ROLLER,
    )


class FollowerLoad(RunningSpeed):
    follower_mass: float = number(
        "Moving mass; on an arm, reduced to its end", (0, 1e5), "kg", default=0.0
    )
    outside_force: float = number(
        "Steady force that presses it on the cam", (-1e7, 1e7), "N", default=0.0
    )
    spring_rate: float = number("Rate of the spring", (0, 1e6), "N/mm", default=0.0)
    spring_preload: float = number(
        "Force of the spring at the least lift", (0, 1e7), "N", default=0.0
    )
    contact_width: float | None = size("By default, and at most, the flank's height", default=None)
    cam_modulus: float = modulus("cam")
    cam_poisson: float = poisson("cam")
    follower_modulus: float = modulus("follower")
    follower_poisson: float = poisson("follower")
    natural_frequency: float | None = number(
        "Of the follower's train; by default it is rigid", (0.1, 1e5), "Hz", default=None
    )
    damping_ratio: float | None = number(
        f"Share of critical damping; by default {USUAL_DAMPING}",
        (0, 0.99),
        default=None,
        needs={"natural_frequency": SET},
    )

    @property
    def damping(self) -> float:
        return USUAL_DAMPING if self.damping_ratio is None else self.damping_ratio


def require_load(limits: LoadedLimits, load: FollowerLoad | None, follower: RollerKeys) -> None:
    """Refuse a limit that can't be checked, so that it never seems to hold."""
    unloaded = (not load, "it needs the table [load]")
    obstacles: dict[str, list[tuple[bool, str]]] = {
        "contact_stress": [(follower.pointed, "a point has no finite stress"), unloaded],
        "roller_life": [
            (not follower.rolls, f"the type {follower.type} has no roller"),
            unloaded,
            (not follower.dynamic_rating, "it needs follower.dynamic_rating"),
        ],
    }
    for key, causes in obstacles.items():
        for applies, cause in causes:
            if applies and getattr(limits, key):
                raise bad_key(f"limits.{key}", f"can't be checked, because {cause}")
    if load and load.damping_ratio is not None and not load.natural_frequency:
        raise bad_key("load.damping_ratio", "has no effect without load.natural_frequency (Hz)")
