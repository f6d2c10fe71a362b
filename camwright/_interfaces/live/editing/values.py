"""Reading a stated value, and writing a new one in the unit that the user wrote."""

import re
from fractions import Fraction
from typing import Any

from camwright._reading.quantities import parse_quantity
from profiles.epsilons import RATIO_EPS

# Values are written with ten decimals, in mm, degrees or seconds.
_LAST_DECIMAL = 1e-10
_NUMBER_AND_UNIT = re.compile(r"\s*([-+−]?[\d.,/ -]*[\d.](?:e[-+]?\d+)?)(.*)", re.IGNORECASE)


def number_of(stated: Any, unit: str) -> float:
    """A stated value in `unit`. Raises ValueError for what is no number."""
    if isinstance(stated, str):
        stated = parse_quantity(stated, unit)
    if isinstance(stated, bool) or not isinstance(stated, int | float) or not abs(stated) < 1e15:
        raise ValueError("is not a number")
    return float(stated)


def stated_unit(stated: Any, unit: str) -> tuple[str, float]:
    """The unit after the number in a stated value, and its size in `unit`."""
    match = _NUMBER_AND_UNIT.fullmatch(stated) if isinstance(stated, str) else None
    suffix = match[2] if match else ""
    return suffix, parse_quantity(f"1{suffix}", unit)


def format_like(stated: Any, value: float, unit: str) -> Any:
    """`value` in the unit of `stated`, and as a fraction if `stated` is one and that is exact."""
    suffix, size = stated_unit(stated, unit)
    number = tidy(value / size)
    if isinstance(stated, str) and abs(number - round(number, 5)) > _LAST_DECIMAL:
        fraction = Fraction(value / size).limit_denominator(1000)
        if "/" in stated and abs(fraction - number) < RATIO_EPS:
            return f"{fraction}{suffix}"
    return f"{number:.13g}{suffix}" if suffix.strip() else number


def scale_value(stated: Any, factor: float) -> Any:
    """A value times a factor, with whatever unit it has."""
    if not isinstance(stated, str):
        return tidy(stated * factor, 14)
    match = _NUMBER_AND_UNIT.fullmatch(stated)
    assert match, stated
    return f"{parse_quantity(match[1], '') * factor:.12g}{match[2]}"


def tidy(value: float, decimals: int = 10) -> float:
    """Remove floating-point noise from the last digits. A whole number becomes an int."""
    short = round(value, 6)
    value = short if abs(value - short) < 10 * 0.1**decimals else round(value, decimals)
    return int(value) if value == int(value) else value


def update_value(table: dict[str, Any], name: str, value: float, unit: str) -> None:
    """Change an existing key's value. If the value is the same, its text is kept."""
    if abs(number_of(table[name], unit) - value) > 10 * _LAST_DECIMAL:
        table[name] = format_like(table[name], value, unit)
