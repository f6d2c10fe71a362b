"""A change of type, with the sizes that the new type needs. They are tried before they are used."""

import cmath
import copy
import math
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from cad.errors import GeometryError
from cad.units import rounded
from camwright._evaluating.loading import design_data
from camwright._evaluating.outcome import studied
from camwright._interfaces.live.editing.closing import close, law_of, programme_at, unit_of_lifts
from camwright._interfaces.live.editing.keys import Data, at, owner_of, plain, put, scaled, spec_of
from camwright._interfaces.live.editing.relevance import Key, idle_keys, key_at
from camwright._interfaces.starters import example_path, examples
from camwright._kinds.disc_cam.parts import follower_on
from camwright._kinds.disc_cam.spec import FollowerTable
from camwright._reading.errors import InputError, problems_of

# The shares of the first guess at an arm's length and at a roller's diameter, in the order tried.
_TRIALS = ((1.0, 1.0), (1.6, 1.0), (1.0, 0.5), (2.5, 0.5))
_SIZES = ("cam.base_radius", "cam.diameter")
# Lifts change their unit by a round factor, and an arm swings through no more than this.
_FACTORS, _MOST_SWING = (50, 20, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02), 30
_IN_LIFTS = re.compile(r"lift|to|above|below|smoothing|(\w+_)?(speed|acceleration|jerk)")
_MOST_REPAIRS = 12


def retyped(before: Data, keys: list[Key], key: str, value: Any) -> Data:
    """The design with a word or a whole table changed, and with whatever must follow from that.

    Of the sizes tried, the first that fail no check are taken, or else those that fail fewest.
    """
    owner, after = owner_of(key), copy.deepcopy(before)
    put(after, key, value)
    for idle in list(idle_keys(keys, after, owner, key)):
        put(after, idle, None)
    if key.endswith("linkage") and isinstance(value, dict):
        at(after, key).setdefault("type", "lever")
    _convert_lifts(before, after, owner)
    best, least, tried = after, math.inf, []
    for trial in _trials(before, after, keys, key):
        if trial not in tried:
            tried.append(trial)
            if (count := _failures(trial)) < least:
                best, least = trial, count
            if not least:
                break
    return best


def _trials(before: Data, after: Data, keys: list[Key], key: str) -> Iterator[Data]:
    """The cam keeps its size while any sizes of the follower work with it."""
    owner, size = owner_of(key), cache(lambda: _size_of(before, owner_of(key)))
    shaped = key.endswith(("follower.type", "linkage.type", "linkage"))
    free = [owner + own for own in _SIZES if shaped and at(after, owner + own) is not None]
    for freed in (False, True)[: 1 + bool(free)]:
        for arm, roller in _TRIALS:
            trial = copy.deepcopy(after)
            if shaped:
                _fill_follower(
                    trial, owner, arm * _arm_for(before, after, owner, size()), roller * size() / 2
                )
                _fill_linkage(trial, owner, size())
            for own in free * freed:
                put(trial, own, "auto")
            _repair(trial, keys, key)
            yield trial


def _failures(data: Data) -> float:
    try:
        findings = studied(spec_of(data)).findings
    except InputError:
        return math.inf
    return sum(100 if found.fatal else found.status == "fail" for found in findings)


def _size_of(data: Data, owner: str) -> float:
    """The cam's radius, or that of a cam of middling size if the design can't say."""
    try:
        study = studied(spec_of(data))
    except InputError:
        return 40.0
    figures = next((m.study for m in study.members if f"{m.scope.key}." == owner), study).figures
    return figures.get("base_radius_mm") or (figures.get("diameter_mm") or 80.0) / 2


def _round(size: float) -> float:
    return plain(rounded(size, True, 2))


def _arm_for(before: Data, after: Data, owner: str, size: float) -> float:
    """An arm whose end travels as far as the slide did, but which is no shorter than the cam."""
    return max(math.degrees(1 / _lift_factor(before, after, owner)), 1.4 * size)


def _fill_follower(data: Data, owner: str, arm: float, roller: float) -> None:
    """An arm stands square to the cam's radius, or on a drum over its axis."""
    follower = at(data, f"{owner}follower")
    kind = str(follower.get("type", "")) if isinstance(follower, dict) else ""
    if kind.endswith("roller"):
        follower.setdefault("roller_diameter", _round(roller))
    if kind.startswith("oscillating"):
        pivot = arm if "drum" in data or "roller_width" in follower else 1.45 * arm
        if isinstance(given := follower.get("pivot_distance"), int | float):
            arm *= given / pivot
        follower.setdefault("pivot_distance", _round(pivot))
        if kind.endswith("roller"):
            follower.setdefault("arm_length", _round(arm))


def _fill_linkage(data: Data, owner: str, base: float) -> None:
    """The link leaves square to the lever, and a rocker makes a parallelogram with them."""
    if not isinstance(keys := at(data, f"{owner}linkage"), dict):
        return
    try:
        follower = FollowerTable.model_validate(at(data, f"{owner}follower"))
        arm: Any = follower_on(follower, base, 0.0)
        length = float(keys.setdefault("lever_length", _round(arm.length)))
        angle = arm.angle + math.radians(float(keys.get("lever_angle", 0)))
        link = float(keys.get("link_length", 2 * length))
    except (ValueError, TypeError, AttributeError, InputError, GeometryError):
        # A key has a slip or a unit in it. What is then missing is named to the user.
        return
    way = cmath.rect(link, angle + arm.sense * math.pi / 2)
    pivot, end = arm.pivot + way, arm.pivot + cmath.rect(length, angle) + way
    sizes: Data = {"link_length": plain(link)} if keys.get("type") != "lever" else {}
    if keys.get("type") == "slider":
        sizes |= {"slide_point": _point(end), "slide_direction": _direction(way)}
    elif keys.get("type") == "rocker":
        sizes |= {"rocker_pivot": _point(pivot), "rocker_length": plain(length)}
        sizes["rocker_angle"] = _direction(end - pivot)
    keys |= {name: size for name, size in sizes.items() if name not in keys}


def _point(point: complex) -> list[int]:
    return [round(point.real), round(point.imag)]


def _direction(way: complex) -> int:
    return round(math.degrees(cmath.phase(way)))


def _repair(data: Data, keys: list[Key], changed: str) -> None:
    """Take what is missing from an example, and replace a word that conflicts as its error says."""
    for _ in range(_MOST_REPAIRS):
        try:
            spec_of(data)
            if changed.endswith("cam.track"):
                close(data, f"{owner_of(changed)}motion")
            return
        except InputError as error:
            key, _, code, use = problems_of(error)[0]
            if code == "missing" and (value := _example_value(data, key)) is not None:
                put(data, key, value)
            elif (
                code == "conflict" and at(data, key) and _may_yield(key_at(keys, key), key, changed)
            ):
                put(data, key, use)
            else:
                return


def _may_yield(described: Key | None, key: str, changed: str) -> bool:
    """A word that doesn't suit the new one gives way. A size that the user chose never does."""
    return bool(described and described.get("words")) and key != changed and "motion" not in key


def _example_value(data: Data, key: str) -> Any:
    owner = owner_of(key)
    kind = "disc-cam" if owner else data.get("kind")
    values = (at(own, key.removeprefix(owner)) for own in _examples() if own["kind"] == kind)
    return copy.deepcopy(next((value for value in values if value is not None), None))


@cache
def _examples() -> list[Data]:
    return [design_data(example_path(name)) for name in examples()]


def _lift_factor(before: Data, after: Data, owner: str) -> float:
    """What the lifts are multiplied by as they go from mm to degrees, or back."""
    old, new = (unit_of_lifts(data, owner) for data in (before, after))
    if old == new:
        return 1.0
    try:
        spec: Any = spec_of(before)
        spec = spec.cams[int(owner.split(".")[1])] if owner else spec
        programme = programme_at(before, f"{owner}motion")
    except InputError:
        return 1.0
    linkage, (low, high) = getattr(spec, "linkage", None), programme.motion.extent
    length = linkage.lever_length if linkage else getattr(spec.follower, "arm_length", None)
    if not (length := length or getattr(spec.follower, "pivot_distance", None)):
        return next((f for f in _FACTORS if f <= 1 and f * (high - low) <= _MOST_SWING), 0.01)
    exact = math.radians(length) if new == "mm" else 1 / math.radians(length)
    return min(_FACTORS, key=lambda factor: abs(math.log(factor / exact)))


def _convert_lifts(before: Data, after: Data, owner: str) -> None:
    """Restate the steps where the tool's travel becomes an arm's swing, or the other way."""
    old, new = (unit_of_lifts(data, owner) for data in (before, after))
    if old == new:
        return
    try:
        known = at(spec_of(before).model_dump(mode="json"), f"{owner}motion")
    except InputError:
        return
    factor = _lift_factor(before, after, owner)

    def convert(table: Data, values: Data) -> None:
        for name in table.keys() & values.keys():
            value = values[name]
            if name in ("through", "keep"):
                for pair in zip(table[name], value, strict=True):
                    convert(*pair)
            elif name == "points" and law_of(table) == "table":
                table[name] = [[x, scaled(y, factor)] for x, y in value]
                for reader_key in ("length_unit", "angle_unit"):
                    table.pop(reader_key, None)
            elif _IN_LIFTS.fullmatch(name) and value != "auto" and law_of(table) != "profile":
                value = value.replace(f"{old}/", f"{new}/") if isinstance(value, str) else value
                table[name] = scaled(value, factor)

    for step, values in zip(at(after, f"{owner}motion"), known, strict=True):
        convert(step, values)
