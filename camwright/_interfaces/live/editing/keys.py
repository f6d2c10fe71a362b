"""A design's raw data: finding a key, and giving it a value in the way that the user wrote it."""

import re
from fractions import Fraction
from typing import Any

from camwright._evaluating.loading import validated
from camwright._framework.schema import Spec
from camwright._interfaces.comments import is_tables, unnumbered
from camwright._reading.errors import bad_key
from camwright._reading.quantities import parse_quantity

Data = dict[str, Any]

# Values that differ by less than this, in mm, degrees or seconds, are the same.
_SAME = 1e-10
_NUMBER_AND_UNIT = re.compile(r"\s*([-+−]?[\d.,/ -]*[\d.](?:e[-+]?\d+)?)(.*)", re.IGNORECASE)


def spec_of(data: Data) -> Spec:
    """No file is read for it."""
    return validated(unnumbered(data), None)


def at(data: Any, key: str) -> Any:
    """What stands at a dotted key, or None."""
    for name in filter(None, key.split(".")):
        if isinstance(data, list) and name.isdecimal() and int(name[:9]) < len(data):
            data = data[int(name)]
        else:
            data = data.get(name) if isinstance(data, dict) else None
    return data


def put(data: Data, key: str, value: Any) -> None:
    """Set a dotted key, and make the tables that lead to it. None takes the key out."""
    above, _, name = key.rpartition(".")
    if not isinstance(table := at(data, above), dict):
        if value is None:
            return
        if isinstance(table, list) and isinstance(value, dict) and name == str(len(table)):
            table.append(value)
            return
        if isinstance(table, list):
            raise bad_key(key, "is in a list, and no key of a table")
        put(data, above, table := {})
    if value is None:
        table.pop(name, None)
    else:
        table[name] = value


def items_at(data: Data, key: str) -> list[Data]:
    if not is_tables(items := at(data, key)):
        raise bad_key(key, "should be a list of tables")
    return items


def owner_of(key: str) -> str:
    """What stands before the keys of the design that a key is in: a cam on a shaft, or nothing."""
    found = re.match(r"cams\.\d+\.", key)
    return found[0] if found else ""


def number_of(stated: Any, unit: str) -> float:
    """A stated value in `unit`. Raises ValueError for what is no number."""
    if isinstance(stated, str):
        stated = parse_quantity(stated, unit)
    if isinstance(stated, bool) or not isinstance(stated, int | float) or not abs(stated) < 1e15:
        raise ValueError("is not a number")
    return float(stated)


def own_unit(stated: Any, unit: str) -> tuple[str, float]:
    """What follows the number in a stated value, and how many of `unit` that is."""
    found = _NUMBER_AND_UNIT.fullmatch(stated) if isinstance(stated, str) else None
    words = found[2] if found else ""
    return words, parse_quantity(f"1{words}", unit)


def like(stated: Any, value: float, unit: str) -> Any:
    """A value written as another was: in its unit, and as a fraction if that is what is exact."""
    words, size = own_unit(stated, unit)
    own = plain(value / size)
    if isinstance(stated, str) and abs(own - round(own, 5)) > _SAME:
        fraction = Fraction(value / size).limit_denominator(1000)
        if "/" in stated and abs(fraction - own) < 1e-9:
            return f"{fraction}{words}"
    return f"{own:.13g}{words}" if words.strip() else own


def scaled(stated: Any, factor: float) -> Any:
    """A value times a factor, with whatever unit it has."""
    if not isinstance(stated, str):
        return plain(stated * factor, 14)
    found = _NUMBER_AND_UNIT.fullmatch(stated)
    assert found, stated
    return f"{parse_quantity(found[1], '') * factor:.12g}{found[2]}"


def plain(value: float, decimals: int = 10) -> float:
    """Without the last digits, which are rounding. A whole number has no point."""
    short = round(value, 6)
    value = short if abs(value - short) < 10 * 0.1**decimals else round(value, decimals)
    return int(value) if value == int(value) else value


def restate(table: Data, name: str, value: float, unit: str) -> None:
    """Give a key that is there another value. If it has that already, its words stay."""
    if abs(number_of(table[name], unit) - value) > 10 * _SAME:
        table[name] = like(table[name], value, unit)
