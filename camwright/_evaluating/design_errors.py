"""The errors of TOML and of validation, in a designer's words."""

import json
import re
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from camwright._framework.schema import Section, limits_of, section_at, section_in
from camwright._reading.errors import InputError, Problem
from camwright._reading.wording import nearest_word, suggestion

_MOST_PROBLEMS = 12

# What a broken line looks like, and how to mend it.
_SLIPS = (
    (r"=\s*[-+]?\d+,\d", "write a decimal point, not a decimal comma"),
    (r"[“”„«»‘’]", 'use straight quotes, as in "cycloidal"'),
    (r"=\s*[-+]?\.\d", "write a zero before the point, as in 0.5"),
    (r"=\s*[-+]?\d[\d./]*\s*[^\d\s#.]", 'put a number with a unit in quotes, as in "0.75 in"'),
    (r"=\s*[^\W\d]", 'put a word in quotes, as in "cycloidal"'),
)


def toml_error(error: Exception, text: str) -> InputError:
    found = re.search(r"(.*) \(at line (\d+), column \d+\)", str(error))
    if not found:
        return InputError(f"this is not valid TOML: {str(error)[:200]}")
    line = text.split("\n")[int(found[2]) - 1].strip()
    setting = line.split("#")[0]
    twice = "overwrite" in found[1] or "twice" in found[1]
    slips = (advice for slip, advice in _SLIPS if re.search(slip, setting))
    advice = "it is given twice; keep one" if twice else next(slips, found[1])
    return InputError(f"line {found[2]}: {line[:80]!r} is not valid TOML: {advice}")


def validation_error(error: ValidationError, model: type[Section]) -> InputError:
    # Finding a suggestion is slow, and a file may have a hundred thousand unknown keys.
    details = error.errors()[: 10 * _MOST_PROBLEMS]
    problems = [_problem(detail, model) for detail in details]
    # A misspelt key is also a missing one: say it once.
    meant = {(*d["loc"][:-1], p.use) for d, p in zip(details, problems, strict=True) if p.use}
    kept = [p for d, p in zip(details, problems, strict=True) if d["loc"] not in meant]
    return InputError(*(kept or problems)[:_MOST_PROBLEMS])


def _problem(detail: ErrorDetails, model: type[Section]) -> Problem:
    *parents, name = detail["loc"] or ("",)
    key, section = ".".join(map(str, detail["loc"])), section_at(model, parents)
    match detail["type"]:
        case "extra_forbidden":
            if homes := [k for k in _keys(model) if k.endswith(f".{name}") or k == name]:
                return Problem(key, f"unknown key; did you mean {' or '.join(homes)}?", "unknown")
            advice = suggestion(str(name), section.model_fields)
            meant = nearest_word(str(name), section.model_fields)
            return Problem(key, f"unknown key; {advice}", "unknown", meant)
        case "missing" if isinstance(name, str):
            return Problem(key, f"missing; {_wanted(section, name)}", "missing")
        case "model_type":
            fault = f" should be a table, [{name}], with keys"
        case "value_error":
            fault = f" {detail['ctx']['error']}"
        case _:
            fault = f": {detail['msg'].replace('tuple', 'list')}"
    return Problem(key, _shown(detail["input"]) + fault, "value")


def _wanted(section: type[Section], name: str) -> str:
    field = section.model_fields[name]
    if inner := section_in(field.annotation):
        needed = [key for key, item in inner.model_fields.items() if item.is_required()]
        return f"add the table with {', '.join(needed) or 'its keys'}"
    unit = limits_of(field).get("unit")
    return f"add it: {field.description}" + (f" ({unit})" if unit else "")


def _shown(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _keys(model: type[Section]) -> Iterator[str]:
    for name, field in model.model_fields.items():
        inner = section_in(field.annotation)
        yield from (f"{name}.{key}" for key in _keys(inner)) if inner else (name,)
