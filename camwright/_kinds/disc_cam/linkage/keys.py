"""The keys of [linkage], and the linkage that they describe."""

import math
from typing import Any, Literal

from pydantic import field_validator

from camwright._framework.schema import Section, checked_point, direction, option, size
from camwright._reading.errors import missing_key
from profiles.followers.cam import COUNTER_CLOCKWISE, Arm, Follower, Slide

_NEEDED = {
    "lever": (),
    "slider": ("link_length", "slide_point"),
    "rocker": ("link_length", "rocker_pivot", "rocker_length", "rocker_angle"),
}
_SLIDER, _ROCKER = {"type": "slider"}, {"type": "rocker"}


class LinkageTable(Section):
    """With this table an arm drives a tool, and the steps state the tool's motion."""

    type: Literal["lever", "slider", "rocker"] = option(
        "The tool is the lever's end, or a link drives it: on a line, or on a second lever"
    )
    lever_length: float = size("The arm's pivot to the lever's end", least=1)
    lever_angle: float = direction(
        "Counter-clockwise from the follower's arm to the lever", default=0.0
    )
    link_length: float | None = size(
        "The lever's end to the tool", default=None, least=1, needs={"type": "slider|rocker"}
    )
    slide_point: tuple[float, float] | None = option(
        "[x, y] on the slide's line, near the tool at the least lift", default=None, needs=_SLIDER
    )
    slide_direction: float = direction(
        "Direction of the slide's line, from +X", default=0.0, needs=_SLIDER
    )
    rocker_pivot: tuple[float, float] | None = option(
        "[x, y] of the rocker's pivot", default=None, needs=_ROCKER
    )
    rocker_length: float | None = size(
        "The rocker's pivot to the link", default=None, least=1, needs=_ROCKER
    )
    rocker_angle: float | None = direction(
        "Rough direction of the rocker at the least lift", default=None, needs=_ROCKER
    )

    @field_validator("slide_point", "rocker_pivot", mode="before")
    @classmethod
    def _parse_point(cls, point: Any) -> Any:
        return checked_point(point)

    def check_keys(self) -> None:
        for key in _NEEDED[self.type]:
            if getattr(self, key) is None:
                raise missing_key(f"linkage.{key}", f"a {self.type} needs it")

    def lever_on(self, arm: Arm) -> Arm:
        angle = arm.angle + math.radians(self.lever_angle)
        return Arm(arm.pivot, self.lever_length, angle, arm.sense)

    @property
    def tool(self) -> Follower | None:
        """What the link drives, at the position that the keys give. A plain lever has no link."""
        if self.type == "slider" and self.slide_point:
            return Slide(complex(*self.slide_point), math.radians(self.slide_direction))
        if self.type == "rocker" and self.rocker_pivot and self.rocker_length:
            angle = math.radians(self.rocker_angle or 0.0)
            return Arm(complex(*self.rocker_pivot), self.rocker_length, angle, COUNTER_CLOCKWISE)
        return None
