"""The unit that a heading states, its size in mm or degrees, and tests for angles."""

import math
import re

import numpy as np

from camwright._reading.options import Reading
from camwright._reading.quantities import ANGLES, LENGTHS
from camwright._reading.wording import suggestion
from profiles.curve import Reals
from profiles.epsilons import SAME_ANGLE

_KNOWN = LENGTHS | ANGLES
_WORD = re.compile(r'[^\W\d_º]+|\d+|[°º"″]')
# These count as units so that the user is asked. A mil is a thou to some, and a mm to others.
_DOUBTFUL = re.compile(r"[(\[]\s*(px|pt|mil|gon|dm|дм)\s*[)\]]$|\b(mil)$")
# A dial gauge's divisions, as in "0.01 mm", "1/100 mm" and "x 10^-3 in".
_DIVISION = re.compile(
    r"(?:[x×*] ?)?(?<![\d.,])(?:0?[.,](?P<zeros>0*)1|1/1(?P<tens>0+)|(?:10\^?|1e)-(?P<power>\d))"
    r' ?(?P<unit>[^\W\d]+|")(?=\W*$)'
)
_ODD_DIVISION = re.compile(r"(?<=[(\[])1/\d+ ?[^\W\d]+(?=[)\]])|hundredths|tenths")
_FACTOR = re.compile(r"(?:(?<![^\W\d])x|[×*/]) ?(?:10+|0?[.,]0*1|1e)\b|10\^|10[⁻²³]|1e-?\d")
# Two turns in radians, with a little to spare.
_MOST_RADIANS = 13.0
EITHER_ANGLE = ("angle_unit", "deg", "rad")


def unit_in(plain: str) -> tuple[str, str]:
    """The unit in a heading, and the heading without it."""
    if (found := _DIVISION.search(plain)) and found["unit"] in LENGTHS:
        places = int(found["power"] or len(found["tens"] or f"{found['zeros']}1"))
        return f"{10.0**-places:.{places}f} {found['unit']}", plain[: found.start()]
    if found := _DOUBTFUL.search(plain):
        return found[1] or found[2], plain[: found.start()]
    # Whether "mm x 100" has been multiplied or is to be, only its writer knows.
    if found := _FACTOR.search(plain):
        return re.split(r"[(\[]", plain)[-1].strip(" )]"), plain[: found.start()]
    if found := _ODD_DIVISION.search(plain):
        return found[0], plain[: found.start()]
    words = list(_WORD.finditer(plain))
    known = [word for word in reversed(words) if word[0] in _KNOWN]

    def is_bracketed(word: re.Match[str]) -> bool:
        opens = re.search(r"[(\[] ?$", plain[: word.start()])
        return bool(opens and re.match(r"\.? ?[)\]]", plain[word.end() :]))

    def is_clear(word: re.Match[str]) -> bool:
        """Amid other words, short ones are often something else, and "10 deg" is a value."""
        is_value = re.search(r"\d ?$", plain[: word.start()])
        return word is words[-1] or not (is_value or word[0] in ("in", "m", "м", "um", "rad", '"'))

    # In "thousandths of an inch" the first word is the unit.
    parts = [word for word in known if word[0] in ("thou", "thousandths")]
    for word in (*parts, *filter(is_bracketed, known), *filter(is_clear, known)):
        return word[0], f"{plain[: word.start()]} {plain[word.end() :]}"
    return "", plain


def millimetres(unit: str) -> float | None:
    """The size of a unit of length, which may be a gauge's division such as "0.01 mm"."""
    found = re.fullmatch(r"(\d*[.,]?\d+)? ?(\D+)", unit.strip().lower())
    if not found or found[2] not in LENGTHS:
        return None
    return float((found[1] or "1").replace(",", ".")) * LENGTHS[found[2]] or None


def length_size(unit: str, reading: Reading) -> float:
    """A unit of length in mm, or an error that says what to use."""
    if (size := millimetres(unit)) is None:
        advice = suggestion(unit, ("mm", "cm", "m", "um", "in", "thou", "ft"))
        why = f'"{unit}" is no unit of length ({advice})'
        raise reading.ask(why, "length_unit", "mm", "in", "thou", "0.01 mm")
    return size


def angle_size(unit: str, reading: Reading) -> float:
    """A unit of angle in degrees, or an error that says what to use."""
    if (size := ANGLES.get(unit.strip().lower())) is None:
        raise reading.ask(f'"{unit}" is no unit of angle', *EITHER_ANGLE)
    return size


def advances(values: Reals) -> bool:
    """Whether nearly every step has the same sign. One may wrap round, and a few repeat."""
    steps = np.diff(values)
    return max((steps > 0).sum(), (steps < 0).sum()) >= max(0.9 * len(steps) - 1, 2)


def is_uniform(values: Reals) -> bool:
    steps = np.diff(values)
    return len(steps) > 1 and bool(np.ptp(steps) < 0.01 * abs(steps[0]))


def restarts_at(angles: Reals, turn: float) -> bool:
    """Whether the angles jump by a turn, as a dial's do, and are otherwise monotonic."""
    jumps = np.abs(np.diff(angles)) > turn / 2
    steps = np.diff(np.unwrap(angles, period=turn))
    if not 0 < jumps.sum() <= len(jumps) / 5 or np.ptp(angles) > 1.01 * turn:
        return False
    is_steady = (steps > -1e-3).all() or (steps < 1e-3).all()
    return bool(is_steady and np.abs(steps[jumps]).max() <= 2 * np.abs(steps[~jumps]).max())


def is_full_turn(angles: Reals, turn: float) -> bool:
    """Whether the angles go once round, to within a step."""
    step = float(np.abs(np.diff(angles)).max(initial=0))
    return bool(-0.002 * turn <= turn - np.ptp(angles) <= 1.5 * step <= turn / 3)


def spans_two_pi(angles: Reals) -> bool:
    """Whether a row, or the step after the last, lies 2π from the first. It may run on past it."""
    if len(angles) < 6 or np.abs(angles).max() > _MOST_RADIANS or _in_tenths(angles):
        return False
    turned = np.abs(np.append(angles, 2 * angles[-1] - angles[-2]) - angles[0])
    return bool(np.abs(turned - math.tau).min() < 0.002 and turned[-2] < 1.25 * math.tau)


def _in_tenths(angles: Reals) -> bool:
    return bool(np.abs(20 * angles - np.round(20 * angles)).max() < SAME_ANGLE)


def check_stated_angles(angles: Reals, unit: str, label: str, reading: Reading) -> None:
    """Ask where the numbers make a turn in the other unit than the one that the file states."""
    if ANGLES.get(unit) == 1:
        disagree = spans_two_pi(angles)
    else:
        disagree = any(is_full_turn(angles, turn) for turn in (360, 720)) or restarts_at(
            angles, 360
        )
    if disagree:
        why = f"{label} is said to be in {unit}, but its numbers make a turn in the other unit"
        raise reading.ask(why, *EITHER_ANGLE)


def unit_of_angles(angles: Reals, label: str, reading: Reading) -> str:
    """Degrees or radians, for angles that state neither."""
    if (largest := np.abs(angles).max()) > _MOST_RADIANS:
        return "deg"
    if spans_two_pi(angles) or restarts_at(angles, math.tau):
        return "rad"
    if largest <= math.tau + 0.01:
        if not is_full_turn(angles, math.tau):
            why = f"the angles in {label} are all under 6.3, so they may be degrees or radians"
            raise reading.ask(why, *EITHER_ANGLE)
        reading.warn(f"{label} is taken as radians, since it spans about 2π", *EITHER_ANGLE)
        return "rad"
    if np.ptp(angles) < 1.1 * math.tau or not _in_tenths(angles):
        why = f"{label} is taken as degrees, but is small enough for radians"
        reading.warn(why, *EITHER_ANGLE)
    return "deg"
