"""The descriptions of a design's keys, and the keys that an edit leaves without a use."""

from collections.abc import Iterator
from typing import Any

from camwright._framework.relevance import Condition
from camwright._framework.schema import plain_word
from camwright._interfaces.live.editing.keys import Data, at
from camwright._kinds._cams.motion.step_keys import LAWS_OF_KEY

Key = dict[str, Any]


def with_needs(keys: list[Key]) -> list[Key]:
    for name, laws in LAWS_OF_KEY.items():
        if own := key_at(keys, f"motion.{name}"):
            own["needs"] = [Condition("law", 1, laws)._asdict()]
    if cams := key_at(keys, "cams"):
        with_needs(cams["keys"])
    return keys


def key_at(keys: list[Key], path: str) -> Key | None:
    """The description of a dotted key. The numbers of a list's items are passed over."""
    found: Key | None = {"keys": keys}
    for name in (name for name in path.split(".") if name and not name.isdecimal()):
        found = next((k for k in (found or {}).get("keys", ()) if k["name"] == name), None)
    return found


def idle_keys(keys: list[Key], data: Data, owner: str, changed: str) -> Iterator[str]:
    """The keys under `owner` that are set, and that the key `changed` leaves without a use."""
    for key in (key_at(keys, owner) or {}).get("keys", ()):
        path = owner + key["name"]
        for condition in (Condition(**need) for need in key["needs"]):
            if ".".join([*path.split(".")[: -condition.up], condition.key]) == changed:
                value = condition.default if at(data, changed) is None else at(data, changed)
                if not condition.met_by(plain_word(value) if isinstance(value, str) else value):
                    yield path
        if key["sort"] == "table":
            yield from idle_keys(keys, data, f"{path}.", changed)
