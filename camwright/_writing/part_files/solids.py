"""The measured error of a STEP file. It needs the CAD kernel, so only a build computes it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from cad.messages import Message, worded
from cad.parts.shapes import Part
from cad.parts.spatial.channel import Grooved
from camwright._evaluating.outcome import Outcome
from camwright._framework.checks import Check

SOLID_DEVIATION = "solid_deviation_mm"
# The error is rounded up to this many decimals of a mm. The kernel's own points are no finer.
_DECIMALS = 6


def solid_deviation(outcome: Outcome, part: Part, files: Sequence[str]) -> float | None:
    """The greatest error of a part's walls, if it has any and its STEP is among the `files`."""
    if not isinstance(part.shape, Grooved) or f"{part.name}.step" not in files:
        return None
    from cad.solids.modelling import wall_deviation

    deviation = wall_deviation(part.shape, outcome.owner_of(part)[0].machining.tolerance)
    return max(math.ceil(deviation * 10**_DECIMALS), 1) / 10**_DECIMALS


def with_solids(outcome: Outcome, files: Sequence[str]) -> Outcome:
    """The outcome with a check for each measured solid. A solid out of tolerance is not written."""
    checks, machining = list(outcome.checks), outcome.design.spec.machining
    for part in outcome.study.all_parts:
        if deviation := solid_deviation(outcome, part, files):
            template = (
                "the walls of {}.step stay within {:.6f mm} of the roller's exact envelope; "
                "the tolerance is {:g mm}"
            )
            message = Message(template, part.name, deviation, machining.tolerance)
            checks.append(Check("tolerance", "pass", worded(message, machining.unit)))
    return replace(outcome, checks=tuple(checks))
