"""The new design's text: the old file with other steps, and with its comments."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from camwright._evaluating.loading import LoadedDesign, read_design, validate_design
from camwright._interfaces.comments import toml_text
from camwright._reading.errors import InputError
from camwright._reading.text import decode

_ROWS_IN_A_LINE = 5
_POINTS = re.compile(r"(?m)^([^#\n]*\bpoints = )\[(\[.*?\])\]")


def design_text(
    old: LoadedDesign, steps: Sequence[Mapping[str, Any]], cam: Mapping[str, float]
) -> str:
    """The design with these steps and these keys of [cam]."""
    source, motion = _source(old), {"motion": list(steps)}
    data: dict[str, Any]
    try:
        data = tomllib.loads(source) | motion
        # Overrides are part of the design, and not of its file.
        in_file = validate_design(data, None).model_dump(mode="json")
        _apply_overrides(data, in_file, old.spec.model_dump(mode="json"))
    except (InputError, tomllib.TOMLDecodeError):
        source, data = "", old.spec.model_dump(mode="json", exclude_defaults=True) | motion
    keys = data.get("cam", {}) | dict(cam)
    if not keys.get("start_angle"):
        keys.pop("start_angle", None)
    if keys or "cam" in data:
        data["cam"] = keys
    return _POINTS.sub(_wrap_rows, toml_text(data, source))


def _source(old: LoadedDesign) -> str:
    try:
        text = decode(read_design(Path(old.source))).text if old.source else ""
    except InputError:
        return ""
    return text.replace("\r\n", "\n")


def _apply_overrides(
    data: dict[str, Any], in_file: Mapping[str, Any], wanted: Mapping[str, Any]
) -> None:
    for key, value in wanted.items():
        if key == "motion" or value == in_file.get(key):
            continue
        if isinstance(value, dict):
            _apply_overrides(data.setdefault(key, {}), in_file.get(key) or {}, value)
        else:
            data[key] = value


def _wrap_rows(found: re.Match[str]) -> str:
    rows, indent = re.findall(r"\[.*?\]", found[2]), "  " if found[1].startswith(" ") else ""
    starts = range(0, len(rows), _ROWS_IN_A_LINE)
    lines = (f"{indent}  {', '.join(rows[at : at + _ROWS_IN_A_LINE])},\n" for at in starts)
    return f"{found[1]}[\n{''.join(lines)}{indent}]"
