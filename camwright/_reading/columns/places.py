"""Naming columns by position, for a table whose headings don't identify them."""

import itertools
import re
from collections.abc import Sequence

from camwright._reading.cells.headers import heading_of
from camwright._reading.errors import InputError
from camwright._reading.options import Reading


def is_by_position(reading: Reading) -> bool:
    """Whether the user has given each column a role, and so needs no headings."""
    return "-" in re.split(r"\s*[,;]\s*", reading.columns or "")


def roles_at(roles: str, places: Sequence[int], width: int = 0) -> str:
    """The value of `columns` that gives two roles to two columns, as "-,angle,lift" does."""
    given = dict(zip(places, roles.split(","), strict=True))
    return ",".join(given.get(index, "-") for index in range(max(width, max(places) + 1)))


def columns_error(
    why: str, numeric: list[int], reading: Reading, words: Sequence[str] = ()
) -> InputError:
    """An error that offers pairs of columns. The `words` of a header may say what they hold."""
    said = list(dict.fromkeys(heading_of(word).role for word in words))
    is_polar = reading.example == "x,y" and {"angle", "radius"} <= set(said)
    roles = ["angle", "radius"] if is_polar else reading.example.split(",")
    if set(roles) <= set(said):
        roles.sort(key=said.index)
    pairs = sorted(itertools.combinations(numeric[:6], 2), key=lambda pair: pair[1])
    width = max(numeric[-1] + 1, 3 if words else 0)
    choices = (roles_at(",".join(roles), pair, width) for pair in pairs)
    return reading.ask(why, "columns", *choices)
