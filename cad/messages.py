"""Messages as templates with typed arguments, which are put into words where they are shown.

A template is that of `str.format`, with three more sorts of field:

    {:.3f mm}            a length in mm, with its number's format; mm/s and the like too
    {:.3f (mm)}          the same without its unit, as in "between {:g (mm)} and {:g mm}"
    {plate.bore} {:key}  a design's key, written out or given as an argument

An argument may be a `Message` or a `Quantity`. A `str` is always left as it is.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from string import Formatter
from typing import Any

from cad.units import MILLIMETRE, Unit, rounded

# From this many mm a second, a speed or an acceleration is shown in metres.
_IN_METRES = 1000


@dataclass(frozen=True)
class Key:
    name: str


@dataclass(frozen=True)
class Quantity:
    """A number in a unit. A `bound`, "or more" or "or less", is rounded to its safe side."""

    value: float
    unit: str
    form: str = "z.10g"
    bound: str = ""
    bare: bool = False

    def worded(self, length: Unit | None) -> str:
        number, unit = format(self.value, self.form), self.unit
        (top, _, per), is_long = unit.partition("/"), abs(float(number)) >= _IN_METRES
        if top == "mm" and length and length != MILLIMETRE:
            factor = length.mm ** ("mm", "mm²", "mm³").index(per) if "mm" in per else 1 / length.mm
            number, unit = self._scaled(number, factor), unit.replace("mm", length.name)
        elif top == "mm" and length and per.startswith("s") and is_long and not self.bound:
            number, unit = self._signed(float(number) / 1000, ".10g"), f"m/{per}"
        unit = "" if self.bare else unit if unit in ("", "°") else f" {unit}"
        return f"{number}{unit} {self.bound}".rstrip()

    def _scaled(self, number: str, factor: float) -> str:
        """The product, to a ten-thousandth or to three digits, and no coarser than the number."""
        if not math.isfinite(value := factor * float(number)) or not value:
            return f"{value:zg}"
        magnitude = math.floor(math.log10(abs(value)))
        given = 0 if "e" in number else len(number.partition(".")[2])
        decimals = max(min(4, 5 - magnitude), given + 1, 2 - magnitude)
        if self.bound:
            value = rounded(value, self.bound == "or more", magnitude + 1 + decimals)
        return self._signed(value, f".{decimals}f").rstrip("0").rstrip(".")

    def _signed(self, value: float, form: str) -> str:
        return format(value, f"+{form}" if self.form.startswith("+") else form)


class Message:
    """Text with lengths and keys in it. Join messages with `+`, or nest them."""

    def __init__(self, template: str, *arguments: Any) -> None:
        self._template, self._arguments = template, arguments

    def __add__(self, other: "Text") -> "Message":
        return Message("{}{}", self, other)

    def __radd__(self, other: str) -> "Message":
        return Message("{}{}", other, self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and worded(self) == worded(other)

    def __hash__(self) -> int:
        return hash(worded(self))

    def __str__(self) -> str:
        return worded(self)

    def __repr__(self) -> str:
        return f"Message({worded(self)!r})"

    def _parts(self) -> Iterable[str | Key | Quantity]:
        arguments = iter(self._arguments)
        for literal, name, spec, _ in Formatter().parse(self._template):
            yield literal
            if name:
                yield Key(name)
            elif spec is not None:
                yield from _typed(next(arguments), spec)


Text = str | Message


def _typed(argument: Any, spec: str) -> Iterable[str | Key | Quantity]:
    form, _, unit = spec.partition(" ")
    if isinstance(argument, Message):
        return argument._parts()
    if isinstance(argument, Key | Quantity):
        return [argument]
    if unit:
        unit, _, bound = unit.partition(" ")
        return [Quantity(argument, unit.strip("()"), form, bound, unit.startswith("("))]
    return [Key(argument) if spec == "key" else format(argument, spec)]


def worded(text: Text, length: Unit | None = None) -> str:
    """The words, with lengths in a unit. Without one, every quantity stays as it was given."""
    if isinstance(text, str):
        return text
    return "".join(
        p if isinstance(p, str) else p.name if isinstance(p, Key) else p.worded(length)
        for p in text._parts()
    )


def with_keys(text: Text, rename: Callable[[str], str]) -> Text:
    if isinstance(text, str):
        return text
    parts = [Key(rename(p.name)) if isinstance(p, Key) else p for p in text._parts()]
    return Message("{}" * len(parts), *parts)


def joined(separator: str, texts: Iterable[Text]) -> Text:
    """As `str.join`. It is a `str` if all the texts are."""
    parts = list(texts)
    if all(isinstance(part, str) for part in parts):
        return separator.join(map(str, parts))
    return Message(separator.join(["{}"] * len(parts)), *parts)
