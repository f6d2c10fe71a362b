"""The limit on how deeply a design's tables and lists nest."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from camwright._reading.errors import InputError

# No design needs more than five: the file, its steps, a step, its points, a row.
MOST_LEVELS = 32
TOO_DEEP = f"tables and lists nest deeper than the limit of {MOST_LEVELS} levels"

# Each may lack its end, so that a broken file too is scanned only once.
_STRINGS_AND_COMMENTS = re.compile(
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.)*+"?|#[^\n]*'''
    r"""|'''(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*+'?""",
    re.DOTALL,
)
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{MOST_LEVELS}}}")


def parse_toml(text: str) -> dict[str, Any]:
    """What a TOML text holds. Bad syntax raises ValueError, and deep nesting InputError."""
    # The parser's time and memory grow as the square of a key's parts, so this comes first.
    if _LONG_KEY.search(_STRINGS_AND_COMMENTS.sub("s", text)):
        raise InputError(TOO_DEEP)
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise InputError(f"this is not valid TOML for a design: {TOO_DEEP}") from None
    refuse_deep_nesting(data)
    return data


def refuse_deep_nesting(data: object) -> None:
    """Refuse data that is nested too deeply. Call it before any walk by recursion."""
    level = [data]
    for _ in range(MOST_LEVELS + 1):
        nests = {id(node): node for node in level if isinstance(node, Mapping | list | tuple)}
        if not nests:
            return
        level = [
            item
            for node in nests.values()
            for item in (node.values() if isinstance(node, Mapping) else node)
        ]
    raise InputError(TOO_DEEP)
