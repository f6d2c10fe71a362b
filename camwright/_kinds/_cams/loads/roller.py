"""The roller's bearing: its rating life and its static safety.

A turn under the force F uses up (F/C)^(10/3) millionths of the life. Summing that over the turns
is the same as L10 = (C/P)^(10/3), with P the 10/3-power mean of F over them.
"""

import math
from collections.abc import Iterator
from functools import partial

from camwright._framework.checks import Finding, Remedy, judged, passed, warned
from camwright._framework.constraints import at_least, at_most
from camwright._framework.study import Figures
from camwright._kinds._cams.loads.base import Loads
from camwright._kinds._cams.remedies import larger_roller
from profiles.curve import Reals
from profiles.motions.motion import State

_EXPONENT = 10 / 3
_RATED_TURNS = 1e6


def life(loads: Loads, rating: float) -> float:
    """The hours of running that nine rollers in ten reach. Of several rollers, the least."""

    def wear(roller: int, state: State) -> Reals:
        return (loads.forces(state)[roller].force / rating) ** _EXPONENT * loads.spins(state)[
            roller
        ]

    rollers = range(len(loads.spins(loads.motion.ends)))
    worst = max(loads.mean(partial(wear, roller)) for roller in rollers)
    each_hour = worst / math.tau * loads.rate * 3600
    return _RATED_TURNS / each_hour if each_hour else math.inf


def figures(loads: Loads) -> Figures:
    follower, found = loads.follower, {}
    if follower.rolls and follower.dynamic_rating:
        found["roller_life_h"] = life(loads, follower.dynamic_rating)
    if follower.rolls and follower.static_rating:
        force = loads.greatest_follower_force
        found["roller_static_safety"] = follower.static_rating / force if force else math.inf
    return found


def findings(loads: Loads) -> Iterator[Finding]:
    follower = loads.follower
    if loads.least_life and follower.dynamic_rating:
        yield _life_check(loads, follower.dynamic_rating, loads.least_life)
    if follower.rolls and follower.static_rating:
        force, rating = loads.greatest_follower_force, follower.static_rating
        message = f"the roller carries up to {force:.0f} N, and its static rating is {rating:g} N"
        if (safety := at_most("static safety", force, rating)).holds:
            yield passed(safety, message)
        else:
            yield warned(safety, f"{message}. That dents its raceways: use a stronger one")


def _life_check(loads: Loads, rating: float, least: float) -> Finding:
    hours = life(loads, rating)
    if math.isinf(hours):
        return warned("roller life", "the roller carries no load, so its life is not checked")
    shown = f"{hours:.0f}" if 100 <= hours < 1e9 else f"{hours:.3g}"
    needed = rating * (least / hours) ** (1 / _EXPONENT) if hours else rating
    return judged(
        at_least("roller life", hours, least),
        f"it is {shown} h, and the limit is {least:.10g} h",
        Remedy("follower.dynamic_rating", 2 * needed, needed),
        *larger_roller((loads.follower.roller_diameter or 0) / 2),
        loads.slower,
        otherwise="lighten the load",
    )
