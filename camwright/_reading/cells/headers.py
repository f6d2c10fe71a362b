"""What a column's heading means, in the languages that tables come in."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from camwright._reading.cells.units import unit_in
from camwright._reading.quantities import ANGLES, LENGTHS

# The more specific roles come first: "X position" is an X, and "Hub angle" an angle.
# Cyrillic х and у look like the Latin letters, and are typed for them.
_WORDS = {
    "x": "x х abscissa абсцисса абсциса",
    "y": "y у ordinate ордината",
    "z": "z",
    "radius": "r radius radii rho ρ радиус радіус halbmesser rayon raggio radio promień",
    "diameter": "diameter dia ø durchmesser диаметр діаметр",
    "angle": "angle angles theta θ ϑ phi φ ϕ alpha α fi угол кут winkel "
    "ángulo angulo ângulo angolo kąt úhel hoek vinkel",
    "lift": "lift lifts rise stroke position displacement disp s h hub erhebung "
    "подъем подъём ход перемещение підйом хід переміщення levée levee déplacement "
    "alzada levantamiento desplazamiento elevación deslocamento alzata spostamento wznios zdvih",
    "length": "length travel distance länge weg длина путь довжина шлях",
}
MEASURED = ("actual", "act", "measured", "meas", "ist", "факт", "изм", "виміряно")
NOMINAL = ("nominal", "nom", "target", "theo", "soll", "номинал", "номінал")
MINUTES = ("min", "minutes", "minuten", "мин", "минуты", "хв", "хвилини", "′", "'")
SECONDS = ("sec", "seconds", "sek", "sekunden", "сек", "секунды", "секунди", "″")
ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
# Words that are written together, as in "Ventilhub".
_COMPOUNDS = {
    "angle": re.compile(r"\w+winkel|(cam|crank)angle|\w*(转角|角度|ク角|ム角)\w*"),
    "lift": re.compile(r"\w+(hub|erhebung)|(cam|valve)lift|\w*(升程|位移|リフト)\w*"),
}
_FILLERS = re.compile(
    r"coord\w*|koord\w*|коорд\w*|pol(ar\w*)?|поляр\w*|pos|axis|achse|wert|value|vector|вектор|of|the|in|в"
)
# Quantities computed from a motion. Their role is "derived", and only the user can choose them.
_DERIVED = re.compile(
    r"\b(vel|velo[cs]\w*|(?<!high )(?<!low )speed|rate|acc|accel\w*"
    r"|ac+[eé]l[eé]r\w*|jerk|vitesse|pressure|slope"
    r"|\w*geschw\w*|\w*beschl\w*|ruck|druckwinkel|übertragungswinkel"
    r"|скорост\w*|ускорен\w*|давлен\w*|швидк\w*|прискор\w*|тиску)\b|速度"
)
_RATE = re.compile(
    r"(\b(mm|in|inch|m|deg|rad|мм|м)|°) ?(/|per ) ?(°|(deg|grad|rad|s|sec|град|рад|с)[2²3³]?\b)"
    r"|\bd\w+ ?/ ?d\w|^[sh]['′]"
)
CRANK = (
    r"crank\w*|kurbel\w*|колен\w*|колін\w*|кривошип\w*|vilebrequin|cig[üu]e[ñn]al|virabrequim"
    r"|manovella|albero motore|korbow\w*|klikov\w*|\w*(?:曲轴|クランク)\w*|пкв|п\. ?к\. ?в"
)
# These mean a crank only beside an angle: in a title, CAD is a program and kW a power.
CRANK_SHORT = r"ca|cad|cadeg|degca|kw|owk|[ab][tb]dc"
CAM = (
    r"cam|cam(?:shaft|angle|deg)\w*|nocken\w*|nw|кулач\w*|распред\w*|розподіл\w*|came|camma|leva"
    r"|\w*(?:凸轮|カム)\w*"
)
TIME = re.compile(r"(?i)^\W*t\b|(\b|_)(time|zeit|temps|tiempo|tempo|czas|время|час|m?s\W*$|sec)")
COUNT = re.compile(
    r"(?i)^\W*((point|pt|row|step|sample|index|idx|punkt|точка)\W*)?(no|nr|n|i|id|№)?\W*$"
)
# Matches quoted text, but not an inch mark after a number or a bracket.
_QUOTED = re.compile(r'(?<![\w.])"([^"\s)\]][^"]*)"')
_EXHAUST = re.compile(r"(?i)(\b|_)(ex|exh|out)$")


class Heading(NamedTuple):
    """`group` is the other words, which tie "pitch x" to "pitch y". `shaft` is cam or crank."""

    text: str = ""
    role: str = ""
    unit: str = ""
    group: str = ""
    shaft: str = ""


def plain_words(text: str) -> str:
    """The text in lower case and unquoted, with the words of ValveLift and valve_lift apart."""
    apart = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", _QUOTED.sub(r"\1", text))
    return " ".join(apart.lower().replace("_", " ").split())


def heading_of(text: str) -> Heading:
    text = " ".join(text.split())
    plain = plain_words(text[:200]).strip("#%/*!$ ")
    if plain == "rad":
        return Heading(text, "radius")
    unit, rest = unit_in(plain)
    words = re.findall(r"[^\W\d_]+|\d+", rest)
    # In "time_s" the s is seconds.
    named = [word for word in words if _role_of(word) and (word != "s" or len(words) == 1)]
    role = min(map(_role_of, named), key=list(_WORDS).index, default="")
    is_length = bool(role) and unit in LENGTHS and not set(words) & {*LENGTHS, *ANGLES}
    if _RATE.search(plain) or (_DERIVED.search(plain) and not is_length):
        return Heading(text, "derived")
    # In "k_mm_deg" the degrees make no angle.
    if not named and unit and words and words[-1] != "in" and words[-1] in LENGTHS:
        return Heading(text)
    shaft = _shaft_of(plain)
    is_crank_angle = not role and not unit and shaft == "crank"
    if is_crank_angle or (role in ("", "x", "y", "radius") and unit in ANGLES):
        role = "angle"
    others = [w for w in words if w not in named and w != "rad" and not _FILLERS.fullmatch(w)]
    return Heading(text, role, unit, " ".join(others), shaft)


def _role_of(word: str) -> str:
    compound = (role for role, pattern in _COMPOUNDS.items() if pattern.fullmatch(word))
    return ROLES.get(word) or next(compound, "")


def _shaft_of(plain: str) -> str:
    """In "Cam position (crank degrees)" it is the crank that counts."""
    if re.search(rf"\b({CRANK}|{CRANK_SHORT})\b", plain.replace("º", "°")):
        is_cams = re.search(rf"\b({CAM}) (deg|angle).*\b[ab][tb]dc\b", plain)
        return "cam" if is_cams and not re.search(CRANK, plain) else "crank"
    return "cam" if re.search(rf"\b({CAM})\b", plain) else ""


def pairs_in(
    headings: Sequence[Heading], wanted: Sequence[tuple[str, str]]
) -> dict[str, tuple[int, int]]:
    """For each group, its first wanted pair of roles. Lone columns pair across groups."""

    def pair(indices: Sequence[int]) -> tuple[int, int] | None:
        for roles in wanted:
            first, second = ([i for i in indices if headings[i].role == role] for role in roles)
            if len(first) == len(second) == 1:
                return first[0], second[0]
        return None

    groups: dict[str, list[int]] = {}
    for index, heading in enumerate(headings):
        groups.setdefault(heading.group, []).append(index)
    pairs = {name: found for name, indices in groups.items() if (found := pair(indices))}
    # One column of angles may serve nominal and measured radii alike.
    angles = [index for index, heading in enumerate(headings) if heading.role == "angle"]
    alone = not pairs
    for name in [name for name in groups if name not in pairs]:
        if (alone or name in MEASURED + NOMINAL) and (found := pair([*groups[name], *angles])):
            pairs[name] = found
    across = pair(range(len(headings)))
    return pairs or ({"": across} if across else {})


def headings_of(cells: Sequence[str]) -> list[Heading]:
    """A header's headings. One that says only "Actual" takes the role of the one before it."""
    headings = [heading_of(cell) for cell in cells]
    for index, own in enumerate(headings[1:], 1):
        if not own.role and own.group in MEASURED:
            before = headings[index - 1]
            headings[index] = own._replace(role=before.role, unit=own.unit or before.unit)
    # Beside "lift_ex", "lift_in" is the intake's, and not in inches.
    if any(_EXHAUST.search(cell) for cell in cells):
        return [
            own._replace(unit="", group="intake") if own.text.lower().endswith("in") else own
            for own in headings
        ]
    return headings
