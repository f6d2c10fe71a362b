"""Moving a boundary or a level. A neighbour takes up the difference, so the turn stays closed."""

import math
from typing import Any

from camwright._framework.schema import plain_word
from camwright._interfaces.live.editing.closing import SHORTEST, can_lift, close, is_rigid, law_of
from camwright._interfaces.live.editing.keys import like, number_of, own_unit, owner_of, plain, put
from camwright._interfaces.live.editing.timeline import LIFT_KEYS, SPAN_KEYS, Timeline
from camwright._kinds._cams.motion.rates import parsed_rate
from camwright._reading.errors import InputError, bad_key
from camwright._reading.quantities import amount
from camwright._writing.report.chart import round_step


def drag_boundary(line: Timeline, index: int, by: float, grain: float) -> None:
    """Move the end of a step to a round place, and as far as its neighbours leave room."""
    grower, taker = line.stretchers(index)
    if grower is None:
        raise bad_key(f"{line.key}.{index}", "no step can take up a change of this boundary")
    step, end = line.steps[grower], line.joints[index + 1]
    name, per_second = step.stated(SPAN_KEYS), line.pace.per_second or 1.0
    if name == "time":
        size, origin = per_second * own_unit(step.keys[name], "s")[1], step.span
    else:
        size = own_unit(step.keys[name], line.span_unit)[1]
        origin = step.span if size != 1 and name != "until" else line.wrapped(end)
    grain = _own_grain(grain, size)
    least = min(math.ceil((origin - step.span + grain) / grain - 1e-6) * grain - origin, 0)
    room = math.inf if taker is None else line.steps[taker].span
    most = max(math.floor(min(origin + room - grain, 1e9) / grain + 1e-6) * grain - origin, 0)
    by = min(max(round((origin + by) / grain) * grain - origin, least), most)
    _stretch(line, grower, taker, by, turned=_crosses_start(index, grower, taker))


def drag_level(line: Timeline, index: int, by: float, grain: float) -> None:
    """Move the level at the end of a step, and so any dwell that follows, to a round value."""
    giver, taker = line.lifters(index)
    if giver is None or (taker is None and line.periodic):
        raise bad_key(f"{line.key}.{index}", "positions count from this level, so it stays")
    step, level = line.steps[giver], line.levels[index + 1]
    name = step.stated(LIFT_KEYS)
    size = 1.0 if name == "speed" else own_unit(step.keys[name], line.lift_unit)[1]
    grain = _own_grain(grain, size)
    _lift(line, giver, taker, round((level + by) / grain) * grain - level)


def _own_grain(grain: float, size: float) -> float:
    """A round step in the user's own unit, which is no coarser than the chart's."""
    return grain if size == 1 else size * round_step(grain / size / 2.5)


def _crosses_start(index: int, grower: int, taker: int | None) -> bool:
    """Whether the first step's start lies between the two that change, and so moves too."""
    return taker is not None and not grower <= index < taker


def typed_span(line: Timeline, index: int, name: str, value: Any) -> None:
    """Give a step the span that a value of `angle`, `length`, `until` or `time` asks for."""
    step, key = line.steps[index], f"{line.key}.{index}.{name}"
    span = _number(key, value, "s" if name == "time" else line.span_unit)
    grower: int | None = index
    taker, turned = None, False
    if name == "until":
        span -= line.joints[index]
        span = plain(span) % 360 or 360 if line.periodic else span
        grower, taker = line.stretchers(index)
        turned = grower is not None and _crosses_start(index, grower, taker)
        if grower != index and line.periodic:
            span = step.span + math.remainder(span - step.span, 360)
    else:
        span *= line.pace.known(key) if name == "time" else 1
        if is_rigid(step.keys):
            raise bad_key(key, "this step's rows set its span")
        if line.periodic:
            taker = neighbour(line, index)
    by = span - step.span
    if grower is None or (line.periodic and taker is None):
        if abs(by) < 1e-9:
            return
        raise bad_key(key, "no other step can take up the difference; add a step first")
    _require_room(line, key, index, grower, taker, by)
    if name in step.keys:
        step.keys[name] = value
    _stretch(line, grower, taker, by, turned)


def neighbour(line: Timeline, index: int) -> int | None:
    """The next step whose span can change, or else the nearest one before."""
    order = (*range(index + 1, len(line.steps)), *range(index - 1, -1, -1))
    return next((i for i in order if not is_rigid(line.steps[i].keys)), None)


def _require_room(
    line: Timeline, key: str, index: int, grower: int, taker: int | None, by: float
) -> None:
    def shown(span: float) -> str:
        return amount(round(span, 6), line.span_unit)

    if line.steps[grower].span + by < SHORTEST - 1e-9:
        raise bad_key(key, f"leaves nothing of step {grower}; the shortest is {shown(SHORTEST)}")
    if taker is not None and line.steps[taker].span - by < SHORTEST - 1e-9:
        room = line.steps[taker].span
        start, end = (
            line.wrapped(line.joints[index] + s) for s in (0, line.steps[index].span + room)
        )
        advice = f"keep the step under {shown(line.steps[index].span + room)}"
        if key.endswith("until"):
            advice = (
                f"end between {shown(start % 360 if line.periodic else start)} and {shown(end)}"
            )
        raise bad_key(key, f"leaves nothing of step {taker}; {advice}, or lengthen that one first")


def _stretch(line: Timeline, grower: int, taker: int | None, by: float, turned: bool) -> None:
    if abs(by) < 1e-12:
        return
    line.steps[grower].span += by
    if taker is not None:
        line.steps[taker].span -= by
    if turned:
        line.start_at(line.start + by)
    line.write_spans()
    close(line.data, line.key, grower)


def typed_lift(line: Timeline, index: int, name: str, value: Any) -> None:
    """Give a step the lift that a value of `lift`, `to` or `speed` asks for."""
    step, key = line.steps[index], f"{line.key}.{index}.{name}"
    if name == "lift" and plain_word(str(value)) == "auto":
        for other in LIFT_KEYS[1:]:
            step.keys.pop(other, None)
        step.keys["lift"] = "auto"
        return close(line.data, line.key, index)
    if name == "lift" and law_of(step.keys) == "polynomial" and not can_lift(step.keys):
        step.keys["lift"] = step.lift
    giver = line.lifters(index)[0] if name == "to" else index
    if giver is None or not can_lift(line.steps[giver].keys):
        why = "its rows set this step's lift" if is_rigid(step.keys) else "a dwell has no lift"
        raise bad_key(key, why if giver == index else "no step before this one can lift it")
    if name == "speed":
        by = _speed(line, key, value) * step.span - step.lift
    else:
        by = _number(key, value, line.lift_unit)
        by -= line.levels[index + 1] if name == "to" else step.lift
    taker = line.lifters(index)[1] if line.periodic or name == "to" else None
    if line.periodic and taker is None and abs(by) > 1e-9:
        taker = line.lifters(giver - 1)[0]
        if name == "to" or taker is None:
            advice = "split a dwell to add a move"
            raise bad_key(key, f"the turn must end at the level where it starts; {advice}")
    _lift(line, giver, taker, by, (name, value) if giver == index else None)
    return None


def _lift(
    line: Timeline, giver: int, taker: int | None, by: float, typed: tuple[str, Any] | None = None
) -> None:
    """`typed` is a key and its value as the user wrote it, which the giver keeps if it has it."""
    line.lift_by(giver, by)
    if taker is not None:
        line.lift_by(taker, -by)
    if typed and typed[0] in (keys := line.steps[giver].keys):
        keys[typed[0]] = typed[1]
    line.write_lifts()
    close(line.data, line.key, giver)


def typed_start(line: Timeline, value: Any) -> None:
    """Turn the whole motion, with every machine angle that it names."""
    key = f"{owner_of(line.key)}cam.start_angle"
    line.start = 0.0 if value is None else _number(key, value, "°")
    put(line.data, key, value)
    line.write_spans()


def restate_step(line: Timeline, index: int, name: str) -> None:
    """State a step's span or its lift by another key. The motion stays as it is."""
    step, key = line.steps[index], f"{line.key}.{index}.{name}"
    values = {
        line.span_key: lambda: step.span,
        "until": lambda: line.wrapped(line.joints[index + 1]),
        "time": lambda: plain(step.span / line.pace.known(key), 14),
        "lift": lambda: step.lift,
        "to": lambda: plain(line.levels[index + 1]),
        "speed": lambda: plain(step.lift / step.span, 14),
    }
    if name not in values:
        raise bad_key(key, "states neither a span nor a lift")
    value, old = values[name](), step.stated(SPAN_KEYS if name in SPAN_KEYS else LIFT_KEYS)
    if {name, old} <= {"lift", "to"} and can_lift(step.keys):
        value = like(step.keys[old], value, line.lift_unit)
    items = [(name, value) if own == old else (own, was) for own, was in step.keys.items()]
    step.keys.clear()
    step.keys |= dict(items) | {name: value}
    close(line.data, line.key, index)


def _number(key: str, value: Any, unit: str) -> float:
    try:
        return number_of(value, unit)
    except ValueError as error:
        raise _slip(key, value, error) from None


def _speed(line: Timeline, key: str, value: Any) -> float:
    try:
        if isinstance(value, str):
            value = parsed_rate(value, 1, line.lift_unit, line.span_unit)
    except ValueError as error:
        raise _slip(key, value, error) from None
    if isinstance(value, str) and value.endswith("/s"):
        return line.pace.by_drive(value, key) or 0.0
    return _number(key, value, "")


def _slip(key: str, value: Any, error: ValueError) -> InputError:
    return bad_key(key, "needs a value" if value is None else f'"{str(value)[:60]}" {error}')
