"""First guesses at the sizes that a follower and its linkage lack after a change of type."""

import cmath
import math
from collections.abc import Iterator
from typing import Any

from cad.errors import GeometryError
from camwright._kinds._cams.first_sizes import Data, as_written, follower_sizes, round_size
from camwright._kinds.disc_cam.parts import follower_on
from camwright._kinds.disc_cam.spec import FollowerTable
from camwright._reading.errors import InputError


def first_sizes(design: Data, cam_radius: float, degrees_per_mm: float) -> Iterator[Data]:
    for guess in follower_sizes(design, cam_radius, degrees_per_mm):
        if isinstance(linkage := guess.get("linkage"), dict):
            _fill_linkage(linkage, guess.get("follower"), cam_radius)
        yield guess


def _fill_linkage(linkage: Data, follower: Any, base_radius: float) -> None:
    """The link is square to the lever, and a rocker makes a parallelogram with them."""
    try:
        arm: Any = follower_on(FollowerTable.model_validate(follower), base_radius, 0.0)
        length = float(linkage.setdefault("lever_length", round_size(arm.length)))
        angle = arm.angle + math.radians(float(linkage.get("lever_angle", 0)))
        link_length = float(linkage.get("link_length", 2 * length))
    except (ValueError, TypeError, AttributeError, InputError, GeometryError):
        # A key has a mistake or a unit in it. Validation then names what is missing.
        return
    link = cmath.rect(link_length, angle + arm.sense * math.pi / 2)
    pivot, end = arm.pivot + link, arm.pivot + cmath.rect(length, angle) + link
    if linkage.get("type") != "lever":
        linkage.setdefault("link_length", as_written(link_length))
    if linkage.get("type") == "slider":
        linkage.setdefault("slide_point", [round(end.real), round(end.imag)])
        linkage.setdefault("slide_direction", round(math.degrees(cmath.phase(link))))
    elif linkage.get("type") == "rocker":
        linkage.setdefault("rocker_pivot", [round(pivot.real), round(pivot.imag)])
        linkage.setdefault("rocker_length", as_written(length))
        linkage.setdefault("rocker_angle", round(math.degrees(cmath.phase(end - pivot))))
