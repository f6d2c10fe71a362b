"""The options that several commands take."""

from pathlib import Path
from typing import Annotated, Any

import typer

from camwright._reading.errors import InputError
from camwright._reading.nesting import parse_toml

Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key, as in plate.thickness=16."),
]
Output = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Where to write.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print what report.json holds.")]


def overrides_of(settings: list[str] | None) -> dict[str, Any]:
    overrides = {}
    for setting in settings or ():
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals):
            raise InputError(f"--set {setting}: write KEY=VALUE, as in plate.thickness=16")
        try:
            overrides[key] = parse_toml(f"value = {text}")["value"]
        except ValueError:
            overrides[key] = text
    return overrides
