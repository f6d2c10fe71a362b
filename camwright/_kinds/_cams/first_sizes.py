"""First guesses at the sizes that a follower lacks after a change of its type."""

import copy
import math
from collections.abc import Iterator
from typing import Any

from cad.units import rounded

Data = dict[str, Any]

# Factors on the first guess at the arm's length and at the roller's diameter, in the order tried.
_FACTORS = ((1.0, 1.0), (1.6, 1.0), (1.0, 0.5), (2.5, 0.5))


def follower_sizes(design: Data, cam_radius: float, degrees_per_mm: float) -> Iterator[Data]:
    """An arm's end travels as far as the slide did, but the arm is at least 1.4 cam radii long.

    It is square to a disc cam's radius, and on a drum it ends over the axis.
    """
    for arm_factor, roller_factor in _FACTORS:
        arm = arm_factor * max(math.degrees(1 / degrees_per_mm), 1.4 * cam_radius)
        follower = (guess := copy.deepcopy(design)).get("follower", {})
        follower_type = str(follower.get("type")) if isinstance(follower, dict) else ""
        if follower_type.endswith("roller"):
            follower.setdefault("roller_diameter", round_size(roller_factor * cam_radius / 2))
        if follower_type.startswith("oscillating"):
            pivot = arm if "drum" in design or "roller_width" in follower else 1.45 * arm
            if isinstance(given := follower.get("pivot_distance"), int | float):
                arm *= given / pivot
            follower.setdefault("pivot_distance", round_size(pivot))
            if follower_type.endswith("roller"):
                follower.setdefault("arm_length", round_size(arm))
        yield guess


def round_size(size: float) -> float:
    return as_written(rounded(size, True, 2))


def as_written(size: float) -> float:
    """A whole number has no decimal point in a design file."""
    return int(size) if size.is_integer() else size
