"""The edits that the page can ask for, and which rule carries out each."""

import copy
import json
import re
from collections.abc import Iterator
from functools import cache
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from camwright._evaluating.loading import kind_of
from camwright._framework.checks import Check
from camwright._framework.key_list import keys_of
from camwright._interfaces.live.editing import steps, timing
from camwright._interfaces.live.editing.closing import close
from camwright._interfaces.live.editing.dropped import take
from camwright._interfaces.live.editing.keys import Data, at, items_at, like, owner_of, put
from camwright._interfaces.live.editing.relevance import Key, key_at, with_needs
from camwright._interfaces.live.editing.retyping import retyped
from camwright._interfaces.live.editing.timeline import LIFT_KEYS, SPAN_KEYS, Timeline
from camwright._kinds import spec_class
from camwright._reading.errors import InputError, bad_key
from camwright._reading.wording import listed

_ITEM = re.compile(r"(?P<list>.+)\.(?P<index>\d{1,6})")
_STEP_KEY = re.compile(r"(?P<list>(cams\.\d+\.)?motion)\.(?P<index>\d{1,6})\.(?P<name>\w+)")
# The words that are a type: changing one may call for other keys.
_TYPES = ("type", "closure", "track", "pusher", "law", "process")


class Edit(BaseModel):
    """One thing that the user did, to the key, the list or the list's item at `key`.

    | `do` | Means |
    |---|---|
    | set | Give the key `value`, or take it out |
    | apply | Set each key of `value`, as an advice has tried them |
    | boundary, level | Move a step's end `by` so much, to a multiple of `grain` |
    | restate | State a step by the key that `value` names |
    | add, remove, move | Add `value` to a list; remove an item; move it `by` places |
    | split | Add a step within or after this one |
    | close | Close the turn |
    | take | Use the file in `value` |
    """

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)

    do: Literal[
        "set",
        "apply",
        "boundary",
        "level",
        "restate",
        "add",
        "remove",
        "move",
        "split",
        "close",
        "take",
    ]
    key: str = Field("", max_length=200, pattern=r"(?s)^[^.]*(\.[^.]*){0,8}$")
    value: Any = None
    by: float = Field(0.0, ge=-1e6, le=1e6)
    grain: float = Field(1.0, ge=1e-6, le=1e4)


class Edited(NamedTuple):
    """`notes` tell the user what was done besides."""

    data: Data
    notes: list[Check]


@cache
def keys_for(kind: str) -> list[Key]:
    return with_needs(keys_of(spec_class(kind)))


def edited(before: Data, edit: Edit) -> Edited:
    """The data after an edit. One that can't be made raises InputError, and changes nothing."""
    data, item = _copy(before), _ITEM.fullmatch(edit.key)
    if edit.do == "set":
        return _set(data, edit.key, edit.value)
    if edit.do == "take":
        key, index = (item["list"], _index(data, item)) if item else (edit.key, None)
        return Edited(data, take(data, key, index, _table(edit)))
    if edit.do == "apply":
        for key, value in _table(edit).items():
            put(data, key, _as_before(at(data, key), value, key_at(keys_for(kind_of(data)), key)))
    elif edit.do == "close":
        close(data, edit.key, len(items_at(data, edit.key)))
    elif edit.do == "add":
        put(
            data,
            edit.key,
            [*(items_at(data, edit.key) if at(data, edit.key) else ()), _table(edit)],
        )
    elif item:
        _on_item(data, item["list"], _index(data, item), edit)
    else:
        raise bad_key(edit.key, "is no item of a list")
    return Edited(data, [])


def _copy(value: Any) -> Any:
    """Rows of numbers are never changed in place, and may be thousands, so they are shared."""
    if isinstance(value, dict):
        return {key: item if key == "points" else _copy(item) for key, item in value.items()}
    return list(map(_copy, value)) if isinstance(value, list) else value


def _table(edit: Edit) -> Data:
    if not isinstance(edit.value, dict):
        raise bad_key(edit.key, f"{edit.do} takes a table")
    return copy.deepcopy(edit.value)


def _index(data: Data, item: re.Match[str]) -> int:
    if (index := int(item["index"])) >= len(items_at(data, item["list"])):
        raise bad_key(item["list"], f"has no item {index}")
    return index


def _timeline(data: Data, key: str) -> Timeline | None:
    """None while the steps state no motion. They are then edited as they stand."""
    try:
        return Timeline(data, key) if key.endswith("motion") else None
    except InputError:
        return None


def _on_item(data: Data, key: str, index: int, edit: Edit) -> None:
    items, line = items_at(data, key), _timeline(data, key)
    other = min(max(index + round(edit.by), 0), len(items) - 1)
    match edit.do, line:
        case "remove", Timeline():
            steps.remove(line, index)
        case "remove", None:
            del items[index]
            put(data, key, items or None)
        case "move", Timeline():
            steps.swap(line, index, other)
        case "move", None:
            items[index], items[other] = items[other], items[index]
        case "split", None:
            items.insert(index + 1, {"law": "dwell"})
        case _, None:
            raise bad_key(key, "mend the steps first")
        case "split", Timeline():
            steps.split(line, index)
        case "boundary", Timeline():
            timing.drag_boundary(line, index, edit.by, edit.grain)
        case "level", Timeline():
            timing.drag_level(line, index, edit.by, edit.grain)
        case _, Timeline():
            timing.restate_step(line, index, str(edit.value))


def _set(data: Data, key: str, value: Any) -> Edited:
    keys, name = keys_for(kind_of(data)), key.rpartition(".")[2]
    described = key_at(keys, key)
    if described and (step := _STEP_KEY.fullmatch(key)):
        _set_in_step(data, step["list"], _index(data, step), name, value)
    elif key.endswith("cam.start_angle") and (line := _timeline(data, f"{owner_of(key)}motion")):
        timing.typed_start(line, value)
    elif described and (name in _TYPES or described["sort"] == "table"):
        after = retyped(data, keys, key, value)
        changes = [words for own, words in _changes(data, after, "") if own != key]
        return Edited(
            after, [Check("with it", "pass", listed(changes, most=12))] if changes else []
        )
    else:
        put(data, key, value)
    return Edited(data, [])


def _set_in_step(data: Data, key: str, index: int, name: str, value: Any) -> None:
    step = items_at(data, key)[index]
    line = _timeline(data, key) if name in ("law", *SPAN_KEYS, *LIFT_KEYS) else None
    if line and name == "law":
        steps.change_law(line, index, str(value))
    elif line and name in SPAN_KEYS:
        timing.typed_span(line, index, name, value)
    elif line:
        timing.typed_lift(line, index, name, value)
    elif name == "law":
        steps.with_law(step, value)
    else:
        rivals = next((names for names in (SPAN_KEYS, LIFT_KEYS) if name in names), ())
        for other in rivals if value is not None and name not in step else ():
            step.pop(other, None)
        put(step, name, value)


def _as_before(old: Any, value: Any, described: Key | None) -> Any:
    """An advised size, in the unit that the key was written in if it is a round one there."""
    if not isinstance(value, float):
        return value
    try:
        written = like(old, value, (described or {}).get("unit", ""))
    except ValueError:
        written = like(None, value, "")
    return written if len(str(written)) < 12 else value


def _changes(before: Any, after: Any, key: str) -> Iterator[tuple[str, str]]:
    """Each key that differs, and the words for it."""
    if before == after:
        return
    if key.endswith("motion"):
        yield key, "the steps are restated to suit"
    elif key == "cams":
        yield from _changes(dict(enumerate(before)), dict(enumerate(after)), "cams.")
    elif isinstance(after, dict) and isinstance(before, dict | None):
        for name in {**(before or {}), **after}:
            own = f"{key.rstrip('.')}.{name}".lstrip(".")
            yield from _changes((before or {}).get(name), after.get(name), own)
    else:
        yield key, f"{key} is taken out" if after is None else f"{key} = {json.dumps(after)}"
