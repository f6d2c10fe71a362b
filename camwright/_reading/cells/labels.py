"""Converts rows that name each value, as in `P1, X=34.0, Y=0.0`, to a table with a header."""

import re
from collections import Counter
from collections.abc import Iterator

from camwright._reading.cells.arrays import Line
from camwright._reading.cells.headers import MEASURED, NOMINAL, heading_of
from camwright._reading.options import Reading
from camwright._reading.quantities import ANGLES, LENGTHS

_UNIT = "|".join(map(re.escape, sorted({*LENGTHS, *ANGLES} - {'"'}, key=len, reverse=True)))
_LABELLED = re.compile(
    r"""(?P<label>(?<!\w)[^\W\d]+(?: [^\W\d]+)?(?: ?[(\[][^()\[\]]{1,12}[)\]])?)["']?\s*[=:]\s*"""
    rf"""["']?(?P<value>[-+−]?[.,]?\d(?:[^\s,;|"')]|,(?=\d))*(?: (?:{_UNIT})(?![\w=:]))?)""",
    re.IGNORECASE,
)
_KIND = re.compile(rf"(?i)(?<![^\W_])({'|'.join((*MEASURED, *NOMINAL))})(?![^\W_])")


def are_labelled(sample: list[str]) -> bool:
    """Whether a third of these lines name two values whose meaning is known."""
    labels = (_values(line) for line in sample if "=" in line or ":" in line)
    known = sum(sum(bool(heading_of(label).role) for label in row) >= 2 for row in labels)
    return 3 * known > len(sample)


def _values(line: str) -> dict[str, str]:
    """A line's values by label. A word such as "nominal" applies to the labels after it."""
    values, line = {}, line[:2000]
    for found in _LABELLED.finditer(line):
        kinds = _KIND.findall(line[: found.end("label")])
        label = " ".join([*kinds[-1:], _KIND.sub("", found["label"]).strip(" _")])
        # A label that comes twice heads two columns.
        while label in values:
            label += " "
        values[label] = found["value"]
    return values


def _prefix(line: str) -> str:
    """The letters before a line's first value, such as the P of "P12, X=…"."""
    found = _LABELLED.search(line[:2000])
    before = line[: found.end("label")] if found else ""
    return re.sub(r"[\W\d]", "", before.lower())


def labelled_rows(
    lines: list[Line], sample: list[str], reading: Reading
) -> Iterator[tuple[int, list[str]]]:
    """Titles, then the labels as a header, then the rows. A row may continue in the next line."""
    seen = Counter(label for line in sample for label in _values(line))
    labels = [label for label, count in seen.items() if 2 * count > max(seen.values())]
    spelled = {label.lower(): label for label in labels}
    prefixes = set(map(_prefix, sample))
    start, row = 0, dict[str, str]()
    for number, line in lines:
        own = {label.lower(): value for label, value in _values(line).items()}
        values = {spelled[label]: value for label, value in own.items() if label in spelled}
        is_note = re.match(r"\s*(#(?!\d)|//)", line) or not (start or len(values) > 1)
        if is_note or not values:
            named = (re.search(rf"\b{re.escape(label)}\s*=", line) for label in labels)
            if not is_note and (own or any(named)):
                reading.doubt("a line that has labels, but not the usual values, is left out")
            yield number, [f"# {line.strip()}"]
            continue
        if len(prefixes) < len(sample) / 3 and _prefix(line) not in prefixes:
            reading.doubt(f"line {number} starts unlike the others, but is taken as a point")
            prefixes.add(_prefix(line))
        if not start:
            yield number, list(labels)
        if row.keys() & values.keys():
            yield start, [row.get(label, "") for label in labels]
            row = {}
        start = start if row else number
        row |= values
    yield start, [row.get(label, "") for label in labels]
