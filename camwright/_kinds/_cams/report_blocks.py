"""Charts and drawings that several kinds put into their reports."""

from collections.abc import Sequence
from dataclasses import replace

from camwright._framework.blocks import Block, Chart, Series
from profiles.curve import Reals


def line_chart(x_name: str, x: Reals, title: str, name: str, y: Reals, caption: str = "") -> Chart:
    """A chart of one line, which is labelled with the chart's title."""
    return Chart(title, x_name, name, [Series(title, x, y)], caption=caption)


def stack_charts(charts: Sequence[Chart], law_scale: float) -> list[Block]:
    """Stack the first three charts: those of the position, the speed and the acceleration."""
    position, speed, acceleration = (replace(chart, stacked=True) for chart in charts[:3])
    return [position, speed, replace(acceleration, law_scale=law_scale), *charts[3:]]
