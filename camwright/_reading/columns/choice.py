"""Which two columns are meant: those that the user names, or the one pair that is a profile."""

import math
import re
from collections.abc import Sequence

import numpy as np

from camwright._reading.cells import headers
from camwright._reading.cells.headers import MEASURED, NOMINAL, Heading, heading_of, plain_words
from camwright._reading.columns.layout import Layout
from camwright._reading.columns.places import columns_error
from camwright._reading.errors import InputError
from camwright._reading.options import Reading
from camwright._reading.wording import suggestion

# Two columns by their indices, each with its heading.
Pair = dict[int, Heading]

_PLANE = (("x", "y"), ("radius", "angle"), ("diameter", "angle"))
_OTHER_ROLES = {"cam": "angle", "torque": "lift", "force": "lift"}
_SKIP = ("", "-", "_", "skip")


def named_columns(text: str, layout: Layout, reading: Reading) -> Pair:
    """The columns by their headings, or else by a role for each column from the left."""
    names = [" ".join(name.lower().split()) for name in re.split(";" if ";" in text else ",", text)]
    found = [_columns_headed(name, layout, whole=True) for name in names]
    # "y,x" over "X (mm), Y (mm)" gives roles. "angle,lift" over "Lift (mm), Angle (°)" doesn't.
    if not all(found) and any(heading_of(name).role in ("", "lift") for name in names):
        found = [_columns_headed(name, layout, whole=False) for name in names]
    if not all(found):
        chosen = _by_roles(names, layout, reading)
    elif (most := max(map(len, found))) > 1:
        pairs = [[places[min(n, len(places) - 1)] for places in found[:2]] for n in range(most)]
        raise pairs_error(f'{most} pairs of columns are headed "{text}"', pairs, layout, reading)
    else:
        chosen = {places[0]: layout.heading(places[0]) for places in found}
    if len(chosen) > 2:
        chosen = {i: own for i, own in chosen.items() if own.role not in ("z", "derived")}
    if len(chosen) != 2:
        raise columns_error(f'"{text}" names no two columns', layout.numeric, reading)
    return chosen


def _columns_headed(name: str, layout: Layout, whole: bool) -> list[int]:
    """The columns with this heading, or with its words in theirs."""
    if name in _SKIP:
        return []
    places = [i for i, own in enumerate(layout.headings) if own.text.lower() == name]
    if places or whole:
        return places
    pattern = re.compile(rf"(?<!\w){re.escape(plain_words(name))}(?!\w)")
    places = [i for i, own in enumerate(layout.headings) if pattern.search(plain_words(own.text))]
    role = heading_of(name).role
    places = places or [i for i, own in enumerate(layout.headings) if role and own.role == role]
    return [i for i in places if layout.headings[i].role != "derived" or role == "derived"]


def _by_roles(names: list[str], layout: Layout, reading: Reading) -> Pair:
    chosen = {}
    for index, name in enumerate(names):
        said, own = heading_of(name), layout.heading(index)
        if role := said.role or _OTHER_ROLES.get(name):
            shaft = said.shaft or own.shaft
            chosen[index] = own._replace(role=role, unit=said.unit or own.unit, shaft=shaft)
        elif name not in _SKIP:
            known = reading.example.split(",") + [own.text for own in layout.headings if own.text]
            fault = f'"{name}" is not known; {suggestion(name, known)}'
            raise InputError(f"{reading.option('columns')}: {fault}")
    return chosen


def pairs_error(
    why: str, pairs: Sequence[Sequence[int]], layout: Layout, reading: Reading
) -> InputError:
    return reading.ask(why, "columns", *pair_choices(pairs, layout, reading))


def pair_choices(pairs: Sequence[Sequence[int]], layout: Layout, reading: Reading) -> list[str]:
    """The value of `columns` for each pair: by headings, or else by places."""
    texts = [own.text.lower() for own in layout.headings]

    def option_value(pair: Sequence[int]) -> str:
        names = [layout.heading(index).text for index in pair]
        if all(name and texts.count(name.lower()) == 1 for name in names):
            return (";" if "," in "".join(names) else ",").join(names)
        roles = ["-"] * (max(index for other in pairs for index in other) + 1)
        for index, usual in zip(pair, reading.example.split(","), strict=True):
            roles[index] = layout.heading(index).role or usual
        return ",".join(roles)

    return [option_value(pair) for pair in pairs[:20]]


def profile_columns(layout: Layout, reading: Reading) -> list[Pair]:
    """The columns of points in the plane: X and Y, or radius and angle."""
    headings = layout.headings
    pairs = headers.pairs_in(headings, _PLANE)
    if set(reading.prefer) & set(MEASURED):
        pairs = {group: pair for group, pair in pairs.items() if group not in NOMINAL} or pairs
    preferred = (group for word in reading.prefer for group in pairs if word == group)
    group = next(preferred, next(iter(pairs)) if len(pairs) == 1 else None)
    if group is not None:
        chosen = {index: headings[index] for index in pairs[group]}
        heights = [i for i, h in enumerate(headings) if (h.role, h.group) == ("z", group)]
        # A sketch on another plane has X or Y constant, and Z in its place.
        level = [i for i in chosen if heights and layout.is_constant(i)]
        if len(level) == 1 and not layout.is_constant(heights[0]):
            chosen[heights[0]] = headings[heights[0]]._replace(role=chosen.pop(level[0]).role)
        return [chosen]
    if sets := list(pairs.values()) or _repeated_pairs(headings):
        raise pairs_error(f"it has {len(sets)} sets of points", sets, layout, reading)
    kept = varying_columns(layout, reading)
    if len(kept) > 2 and counts_rows(layout, kept[0]):
        reading.say(f"column {kept.pop(0) + 1} numbers the rows")
    return [{index: layout.heading(index) for index in at_most_two(kept, reading)}]


def _repeated_pairs(headings: list[Heading]) -> list[tuple[int, int]]:
    for roles in _PLANE:
        first, second = ([i for i, h in enumerate(headings) if h.role == role] for role in roles)
        if len(first) == len(second) > 1:
            return list(zip(first, second, strict=True))
    return []


def varying_columns(layout: Layout, reading: Reading) -> list[int]:
    """The numeric columns except constant ones, such as a height. Two are always kept."""
    kept = list(layout.numeric)
    for index in reversed(layout.numeric):
        if len(kept) > 2 and layout.is_constant(index):
            kept.remove(index)
            reading.say(f"column {index + 1} is constant, and is left aside")
    return kept


def counts_rows(layout: Layout, index: int) -> bool:
    """Whether a column goes up by one. Whole degrees do too, but make a turn from zero."""
    counted = [int(text) if text.isdecimal() else math.nan for text in layout.texts(index)]
    is_turn = counted[:1] == [0] and len(counted) in (360, 361, 720, 721)
    return bool((np.diff(counted) == 1).all()) and not is_turn


def at_most_two(columns: list[int], reading: Reading) -> list[int]:
    """The columns of a table with no header, unless they are too many to tell apart."""
    if len(columns) > 2:
        why = f"{len(columns)} columns hold numbers, and no header tells them apart"
        raise columns_error(why, columns, reading)
    return columns
