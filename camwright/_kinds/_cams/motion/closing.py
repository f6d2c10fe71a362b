"""Whether the steps make one turn and return to their start."""

from collections.abc import Iterator, Mapping, Sequence

from cad.messages import Message, Quantity
from camwright._framework.checks import Change, RefusedError
from camwright._kinds._cams.motion.step_keys import CLOSURE, SHORTEST, MotionStep
from camwright._kinds._cams.motion.table import remedies
from camwright._kinds._cams.motion.table.drift import drift_limit, without_drift
from camwright._kinds._cams.motion.table.law import LiftTable


class OpenTurnError(RefusedError):
    """The steps' angles pass a turn by `span`, or else their lifts add up to `rise`."""

    span = rise = 0.0


def closing_tables(
    steps: Sequence[MotionStep], tables: Mapping[int, LiftTable], total: float, rise: float
) -> dict[int, LiftTable]:
    """The tables, ended so that the turn closes, if only their noise or drift keeps it open."""

    def free(own: Sequence[str], fixed: str) -> list[int]:
        """A table can give way unless it states its own value, or a later step a fixed one."""
        pinned = max((i for i, s in enumerate(steps) if getattr(s, fixed) is not None), default=-1)
        return [i for i in tables if i > pinned and all(getattr(steps[i], n) is None for n in own)]

    def shares(miss: float, slacks: Mapping[int, float]) -> dict[int, float]:
        whole = sum(slacks.values())
        return {i: miss * s / whole for i, s in slacks.items() if CLOSURE < abs(miss) <= whole}

    lifting = free(("lift",), "to")
    level = {i: without_drift(tables[i], tables[i].lift) for i in lifting}
    rest = rise - sum(tables[i].lift - table.lift for i, table in level.items())
    # A lobe's miss is no drift if the other steps make up for it.
    if abs(rest) < abs(rise) and abs(rest) <= sum(table.lift_slack for table in level.values()):
        tables, rise = {**tables, **level}, rest
    lifts = shares(rise, {i: tables[i].lift_slack for i in lifting})
    slacks = {i: tables[i].span_slack for i in free(("angle", "time"), "until")}
    # No step could be added to fill less than the shortest.
    spans = shares(total - 360, slacks) or shares(total - 360, dict.fromkeys(slacks, SHORTEST))
    return {
        i: table.ended_at(table.span - spans.get(i, 0), table.lift - lifts.get(i, 0))
        for i, table in tables.items()
    }


def check_closed(
    steps: Sequence[MotionStep],
    tables: Mapping[int, LiftTable],
    total: float,
    rise: float,
    lift_unit: str,
    torqued: bool,
) -> None:
    """Refuse steps whose angles miss a turn, or whose lifts miss zero."""
    if abs(total - 360) > CLOSURE:
        over = f"{abs(total - 360):.6g}° too {'much' if total > 360 else 'little'}"
        fault = f"the angles add up to {total:.10g}° and not to 360°: {over}"
        error = OpenTurnError("motion", fault)
        error.span = total - 360
        if tables:
            error.remedies = tuple(_span_remedies(steps, tables, 360 - total))
            error.otherwise = (
                "add steps for the rest of the turn" if total < 360 else "check the table's angles"
            )
        raise error
    if abs(rise) > CLOSURE:
        way = "above" if rise > 0 else "below"
        miss = Message(
            "the follower would end {} {} its start", Quantity(abs(rise), lift_unit), way
        )
        if tables:
            slack = sum(table.lift_slack for table in tables.values())
            miss += Message(
                ", and the rows' noise explains only {}", Quantity(slack, lift_unit, ".2g")
            )
        if any(table.cut_feet for table in tables.values()):
            miss += "; a lobe is cut off above the base circle"
        elif tables and abs(rise) > (most := max(map(drift_limit, tables.values()))):
            miss += Message("; drift is spread only up to {}", Quantity(most, lift_unit, ".2g"))
        if torqued:
            miss += "; a spring gives back the work that it takes, so the torque's mean over a turn"
            miss += " must be zero: leave room for a return with to = 0"
        added = Message("the lifts add up to {} and not to 0: ", Quantity(rise, lift_unit))
        error = OpenTurnError("motion", added + miss)
        error.rise = rise
        if tables:
            error.remedies = tuple(_lift_remedies(steps, tables))
            error.otherwise = "check the table's first and last rows, or add a step that returns"
        raise error


def _span_remedies(
    steps: Sequence[MotionStep], tables: Mapping[int, LiftTable], missing: float
) -> Iterator[Change]:
    last = steps[-1]
    if last.law == "dwell" and (angle := getattr(last, "angle", None)):
        yield Change({f"motion.{len(steps) - 1}.angle": round(angle + missing, 9)})
    elif missing > 0:
        yield remedies.added_dwell(len(steps), missing)
    ends = [c for i in tables for c in remedies.mended_end(f"motion.{i}", steps[i], tables[i])]
    yield from ends
    if keys := [f"motion.{i}" for i in tables if getattr(steps[i], "turn", None) is None]:
        yield remedies.crank_turn(keys, *ends)


def _lift_remedies(
    steps: Sequence[MotionStep], tables: Mapping[int, LiftTable]
) -> Iterator[Change]:
    for index, table in tables.items():
        yield from remedies.ramps(steps, index, table)
        yield from remedies.mended_end(f"motion.{index}", steps[index], table)
        if steps[index].smoothing == 0:
            yield Change({f"motion.{index}.smoothing": None})
    moves = [i for i, step in enumerate(steps) if step.law != "dwell"]
    if isinstance(steps[moves[-1]].lift, float) and moves[-1] not in tables:
        yield Change({f"motion.{moves[-1]}.lift": None, f"motion.{moves[-1]}.to": 0})
