"""The charts that cams share: a line, the stack of the motion, and the pressure angle."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from camwright._framework.blocks import Block, Chart, Series, limit_line
from camwright._kinds._cams.contact import Contact
from camwright._kinds._cams.limits import AngleLimit, Limits, angle_limits
from profiles.curve import Reals
from profiles.epsilons import SAME_ANGLE
from profiles.motions.motion import State


def line_chart(x_name: str, x: Reals, title: str, name: str, y: Reals, caption: str = "") -> Chart:
    """A chart of one line, which is labelled with the chart's title."""
    return Chart(title, x_name, name, [Series(title, x, y)], caption=caption)


def stack_charts(charts: Sequence[Chart], law_scale: float) -> list[Block]:
    """Stack the first three charts: those of the position, the speed and the acceleration."""
    position, speed, acceleration = (replace(chart, stacked=True) for chart in charts[:3])
    return [position, speed, replace(acceleration, law_scale=law_scale), *charts[3:]]


def pressure_chart(contacts: Sequence[Contact], limits: Limits) -> Chart:
    series, trouble = [], []
    driving = limits.pressure_angle or np.inf
    for contact in contacts:
        state = contact.motion.samples
        x, angles = contact.drive.shown(state.drive), _signed_angles(contact, state)
        name = contact.name.replace("-", " ").capitalize()
        series.append(Series(name if len(contacts) > 1 else "Pressure angle", x, angles))
        allowed = np.where(contact.driving(state), driving, limits.on_return or driving)
        if (over := np.abs(angles) > allowed + SAME_ANGLE).any():
            trouble.append(Series("Over the limit", x, np.where(over, angles, np.nan), "trouble"))
    for limit, label in zip(angle_limits(limits), ("Limit", "Limit on the return"), strict=False):
        series += map(_on_both_sides, _limit_line(contacts, limit, label))
    caption = "The sign tells to which side the normal leans. A rise makes it more positive."
    x_name = contacts[0].drive.name
    return Chart("Pressure angle", x_name, "angle_deg", [*series, *trouble], caption=caption)


def _signed_angles(contact: Contact, state: State) -> Reals:
    """The rotation and the mounting decide to which side a rise leans, so that is measured."""
    lean = contact.lean(state)
    rising = 1 if np.dot(lean - lean.mean(), state.speed) >= 0 else -1
    return np.copysign(contact.pressure_angle(state), rising * lean)


def _on_both_sides(limit: Series) -> Series:
    x, y = np.append(limit.x, limit.x[-1]), np.append(limit.y, np.nan)
    return limit._replace(x=np.tile(x, 2), y=np.concatenate([y, -y]))


def _limit_line(contacts: Sequence[Contact], limit: AngleLimit, label: str) -> list[Series]:
    """A limit's line, drawn where it applies to any of the contacts."""
    x = contacts[0].drive.shown(contacts[0].motion.samples.drive)
    if not (limit.applies and limit.most):
        return limit_line(x, limit.most)
    applies = np.any([limit.applies(own, own.motion.samples) for own in contacts], axis=0)
    return (
        [Series(label, x, np.where(applies, limit.most, np.nan), "limit")] if applies.any() else []
    )
