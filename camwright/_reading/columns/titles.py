"""What a table's titles and comments say about its units."""

import re
from collections.abc import Iterable

from camwright._reading.cells.headers import CAM, CRANK, CRANK_SHORT, ROLES, plain_words
from camwright._reading.quantities import ANGLES, LENGTHS


def _any_of(words: Iterable[str]) -> str:
    return "|".join(sorted((word for word in words if word.isalpha()), key=len, reverse=True))


_LENGTH = rf"(?:0[.,]0*1 ?)?(?:{_any_of(LENGTHS)})"
_LIFT = _any_of(w for w, role in ROLES.items() if role in ("lift", "length") and len(w) > 1)
_UNITS = r"units?|einheit\w*|единиц\w*|одиниц\w*|dimensions|values|readings?|maße"
# "Lift in inches", "lift [m]", "Units: deg, in". In "Lift (in): 0.35" it is only that number's.
_STATED = re.compile(
    rf"(?:(?:{_LIFT})\w{{0,5}}(?: \w+)?|{_UNITS})(?: (?:is|are))?(?:\W+(?:deg\w*|rad))?"
    rf"(?:\W+(?:in|в|en|im))?[^\w°]+({_LENGTH})(?=\W*$|[)\],;.]| (?:and|vs|versus|against|over)\b)"
    r"(?![^\w,;]*[\d.]*\d)"
    rf"|\b(?:in|в|en) ((?!in\b){_LENGTH})\b(?![/-]| ?[:=] ?[\d.])"
    rf"|^\W*((?!in\b|m\b){_LENGTH})\W*$"
)
# "in" and "m" are too common to count, except after a number or in brackets.
_MENTIONED = re.compile(
    rf"(?<![^\W\d])({_any_of(set(LENGTHS) - {'in', 'm', 'м', 'um'})}|дюйм\w*)\b(?!/)"
    r'|(?:\d ?|[(\[])(in|m|um)(?=\s*$|[)\],;.])|\d(")'
)
_RADIANS = re.compile(rf"\b({_any_of(w for w, size in ANGLES.items() if size != 1)})\b(?![/.])")
# What follows in "Crank degrees: 280", and not in "Crank angle 0 to 720".
_ONE_VALUE = re.compile(r"\w*[\s)\]]*[:=]?\s*[-+]?\d[\d.,]*(?![\d.,]| ?(?:-|–|to))")
_ANGLE = r"(?:angles?|deg\w*|°|grad|winkel|угол\w*|угл\w*|кут\w*|град\w*|ángulo|angolo)"


def stated_lengths(notes: list[str]) -> list[str]:
    """The units that the notes give for the table's lengths, one of each size."""
    found = (match for note in notes for match in _STATED.finditer(plain_words(note)))
    units = (match[1] or match[2] or match[3] for match in found)
    return list({LENGTHS.get(unit, unit): unit for unit in units}.values())


def mentioned_length(notes: list[str]) -> str:
    """A unit other than mm that comes up in the notes, as in "Base circle 1.2 in"."""
    found = (match for note in notes for match in _MENTIONED.finditer(plain_words(note)))
    units = (match[1] or match[2] or match[3] for match in found)
    return next((unit for unit in units if LENGTHS.get(unit) != 1), "")


def says_radians(notes: list[str]) -> bool:
    """Whether the notes state radians, as "Angles in radians" does and "Base rad 20" doesn't."""
    about = (plain_words(note) for note in notes)
    return any(
        _RADIANS.search(note) and re.search(rf"radian|{_UNITS}|{_ANGLE}|theta", note)
        for note in about
        if not re.search(r"\bdeg|°|\d ?rad|rad\W*\d", note)
    )


def stated_units(notes: list[str]) -> list[str]:
    """The units of length and of angle that the notes give for the table."""
    degrees = re.compile(rf"(?:angles?|{_UNITS})(?: is| are)?(?: in)?\W+deg(?:rees)?\b")
    angles = ["rad"] if says_radians(notes) else []
    if any(degrees.search(plain_words(note)) for note in notes):
        angles.append("deg")
    return stated_lengths(notes) + angles


def _counts_in(shaft: str, short: str, note: str) -> bool:
    """Whether a note speaks of that shaft's angle, and not of one value such as a duration."""
    either = rf"(?:{shaft}|{short})"
    forms = (
        rf"\b{either}\W*{_ANGLE}",  # crank degrees
        rf"{_ANGLE}\W*(?:\w+ ){{0,2}}(?:{shaft})\b",  # degrees of the crankshaft
        rf"{_ANGLE}\W*(?:in )?(?:{short})\b",  # °CA
        rf"[(\[](?:{short})[)\]]",  # [CAD]
        rf"\b(?=\w*(?:winkel|angle|deg|角|пкв)|п\.)(?:{shaft})",  # Kurbelwinkel
    )
    phrase = "|".join(forms)
    return any(
        not re.search(r"\d\s*(?:°|deg\w*)?\s*$", note[: found.start()])
        and not _ONE_VALUE.match(note[found.end() :])
        for found in re.finditer(phrase, note)
    )


def shaft_in(notes: list[str]) -> str:
    """Whose angles the notes say that the table has: "crank", "cam", "unsure" or nothing."""
    texts = [plain_words(note) for note in notes]
    crank = any(_counts_in(CRANK, CRANK_SHORT, text) for text in texts)
    # "Crank angle, cam lift" says nothing of a cam's angle.
    cam_angle = rf"\b(?:{CAM})[ -]?{_ANGLE}|nocken\w*winkel|° ?nw\b|{_ANGLE} (?:\w+ )?кулач"
    cam = any(re.search(cam_angle, text) for text in texts)
    if crank != cam:
        return "crank" if crank else "cam"
    return "unsure" if crank or re.search(rf"\b({CRANK})\b", " ".join(texts)) else ""
