"""The acceleration that the arcs give, drawn over the law's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cad.errors import GeometryError
from cad.messages import joined
from camwright._framework.blocks import Block, Chart, Series
from camwright._framework.cut import Follower, worst_acceleration_error
from camwright._framework.study import Study


def with_staircase(blocks: Sequence[Block], study: Study) -> list[Block]:
    """The blocks with the worst flank's on the acceleration's chart, which is added if need be."""
    try:
        worst = worst_acceleration_error(study.cuts)
    except GeometryError:
        worst = None
    if not worst or not worst.percent:
        return list(blocks)
    follower, (drives, errors, runs) = worst
    order = np.argsort(drives, kind="stable")
    drives, breaks = drives[order], np.flatnonzero(np.diff(runs[order])) + 1
    y = follower.table.response.sense * (follower.law.at(drives).acceleration + errors[order])
    x = np.insert(
        follower.table.drive.shown(drives), breaks, follower.table.drive.shown(drives[breaks])
    )
    y = np.insert(y, breaks, np.nan)
    flanks = sum(len(cut.followers) for cut in study.cuts.values())
    where = f" of the {follower.flank.replace('-', ' ')}, which are the worse" * (flanks > 1)
    caption = (
        f"The steps are those of the DXF's arcs{where}: up to {worst.percent:.3g} % of the peak."
    )

    def drawn(block: Block) -> Block:
        if not isinstance(block, Chart) or block.law_scale is None:
            return block
        series = [*block.series, Series("On the arcs", x, block.law_scale * y)]
        return replace(
            block, series=series, caption=joined(" ", filter(None, (block.caption, caption)))
        )

    charted = any(isinstance(block, Chart) and block.law_scale is not None for block in blocks)
    return [drawn(block) for block in (blocks if charted else [*blocks, _own_chart(follower)])]


def _own_chart(follower: Follower) -> Chart:
    """For a kind whose drive has no speed. Its follower slides."""
    drive, state = follower.table.drive, follower.law.samples
    scale, per = drive.scale**-2, drive.name.rsplit("_", 1)[1]
    law = Series("Acceleration", drive.shown(state.drive), scale * state.acceleration)
    return Chart(
        "Follower acceleration", drive.name, f"acceleration_mm_{per}2", [law], law_scale=scale
    )
