"""What drives a mechanism, and its motion in the units that users read."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cad.messages import Message, Text
from profiles.curve import Reals
from profiles.motions.motion import Motion, State

DERIVATIVES = ("position", "speed", "acceleration", "jerk")


class Drive(NamedTuple):
    """How the drive's coordinate t is shown: as scale·(t - origin), under a name with a unit.

    An angle that `wraps` is named within one turn.
    """

    name: str
    scale: float = 180 / math.pi
    origin: float = 0.0
    wraps: bool = True

    @property
    def slides(self) -> bool:
        return self.name.endswith("_mm")

    @property
    def unit(self) -> str:
        """As the names of figures end."""
        return "mm" if self.slides else "deg"

    def shown(self, t: Reals) -> Reals:
        return self.scale * (t - self.origin)

    def where(self, t: float) -> Text:
        shown = float(self.shown(np.array(t)))
        if self.slides:
            return Message("{:z.5g mm}", shown)
        return f"{round(shown, 2) % 360 if self.wraps else round(shown, 2):zg}°"


CAM_ANGLE = Drive("cam_angle_deg")
TRAVEL = Drive("travel_mm", 1.0)


@dataclass(frozen=True, eq=False)
class DrivenMotion:
    """A motion with its drive. It is in mm, or in radians if it `swings`.

    `rate` is the drive's speed in radians or mm a second, where the design gives one.
    """

    law: Motion
    drive: Drive
    swings: bool = False
    rate: float | None = None

    def column(self, order: int, timed: bool, word: str = "") -> tuple[str, float]:
        """The name of a derivative by time or by the drive, and its factor from a state's value.

        `word` starts the name, in place of the derivative's own.
        """
        unit, size = ("deg", math.pi / 180) if self.swings else ("mm", 1.0)
        per = "s" if timed else self.drive.unit
        name = (
            f"{word or DERIVATIVES[order]}_{unit}" + ("", f"_{per}", f"_{per}2", f"_{per}3")[order]
        )
        factor = (self.rate or 1.0) if timed else 1 / self.drive.scale
        return name, factor**order / size

    def derivatives(self, state: State, timed: bool) -> dict[str, Reals]:
        columns = (self.column(order, timed) for order in range(4))
        return {name: factor * v for (name, factor), v in zip(columns, state[1:], strict=True)}

    def columns(self, shown: Reals) -> dict[str, Reals]:
        """The columns of motion.csv, at values of the drive as they are shown."""
        state = self.law.at(shown / self.drive.scale + self.drive.origin)
        columns = {self.drive.name: shown, **self.derivatives(state, False)}
        if self.rate:
            columns |= {"time_s": state.drive / self.rate, **self.derivatives(state, True)}
        return columns
