"""What a column's heading means, in English, Ukrainian, Russian or German."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from camwright._quantities import ANGLES, LENGTHS

# Cyrillic х and у look like the Latin letters, and are typed for them.
_WORDS = {
    "x": "x х abscissa абсцисса абсциса",
    "y": "y у ordinate ордината",
    "z": "z",
    "radius": "r radius radii rho ρ радиус радіус halbmesser",
    "diameter": "diameter dia ø durchmesser диаметр діаметр",
    "angle": "angle theta θ ϑ phi φ ϕ alpha α fi угол кут "
    "winkel polarwinkel drehwinkel nockenwinkel",
    "lift": "lift rise stroke position displacement s h hub erhebung "
    "подъем подъём ход перемещение підйом хід переміщення",
    "length": "length travel distance länge weg длина путь довжина шлях",
}
MEASURED = ("actual", "act", "measured", "meas", "ist", "факт", "изм", "виміряно")
NOMINAL = ("nominal", "nom", "target", "soll", "номинал", "номінал")
MINUTES = ("min", "minutes", "minuten", "мин", "минуты", "хв", "хвилини", "′", "'")
SECONDS = ("sec", "seconds", "sek", "sekunden", "сек", "секунды", "секунди", "″")
ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
_FILLERS = re.compile(
    r"coord\w*|koord\w*|коорд\w*|pol(ar\w*)?|поляр\w*|pos|axis|achse|wert|value|vector|вектор|of|the|in|в"
)


class Heading(NamedTuple):
    """`group` is the rest of its words, which ties "pitch x" to "pitch y"."""

    text: str = ""
    role: str = ""
    unit: str = ""
    group: str = ""


def heading_of(text: str) -> Heading:
    plain = text[:200].lower().strip("#%/ ")
    words = re.findall(r'[^\W\d_]+|\d+|[°"″]', plain)
    unit = ""
    if words and (words[-1] in LENGTHS or words[-1] in ANGLES) and plain != "rad":
        unit = words.pop()
    # In "time_s" the s is seconds, and in "speed_mm_deg" the degrees make no angle.
    named = [word for word in words if word in ROLES and (word != "s" or len(words) == 1)]
    if not named and unit and words and words[-1] in LENGTHS | ANGLES:
        return Heading(text)
    # In "X position" and "Hub angle" the more telling word decides.
    named.sort(key=lambda word: list(_WORDS).index(ROLES[word]))
    role = ROLES[named[0]] if named else "radius" if plain == "rad" else "angle" * (unit in ANGLES)
    if role in ("x", "y", "radius") and unit in ANGLES:
        role = "angle"
    rest = [w for w in words if w not in named and w != "rad" and not _FILLERS.fullmatch(w)]
    if role and not unit and (odd := re.search(r"[(\[]\s*(px|pt|mil|gon|dm|дм)\s*[)\]]$", plain)):
        unit, rest = odd[1], rest[:-1]
    return Heading(text, role, unit, " ".join(rest))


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
        if (alone or name in MEASURED or name in NOMINAL) and (
            found := pair([*groups[name], *angles])
        ):
            pairs[name] = found
    across = pair(range(len(headings)))
    return pairs or ({"": across} if across else {})


def headings_of(cells: Sequence[str]) -> list[Heading]:
    """A column that is called only "Actual" measures what the one before it states."""
    headings = [heading_of(cell) for cell in cells]
    for index, own in enumerate(headings[1:], 1):
        if not own.role and own.group in MEASURED:
            before = headings[index - 1]
            headings[index] = own._replace(role=before.role, unit=own.unit or before.unit)
    return headings
