"""Where a table's titles end and its rows begin, and which heading stands over which column."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator

from camwright._errors import InputError
from camwright._points.headers import MINUTES, SECONDS, Heading, heading_of, headings_of
from camwright._points.numbers import is_number
from camwright._points.options import Reading
from camwright._points.rows import Row, Words

COMMENT = ("#", "//", "%", "*")


def numeric_columns(head: list[Row]) -> list[int]:
    """The columns that hold numbers in most rows of the table."""
    rows = [[i for i, cell in enumerate(cells[:200]) if is_number(cell)] for _, cells in head]
    rows = [row for row in rows if len(row) >= 2]
    counts = Counter(index for row in rows for index in row)
    if len(numeric := sorted(i for i, count in counts.items() if 2 * count >= len(rows))) < 2:
        raise InputError("no two columns of numbers are found in it")
    return numeric


def header_of(head: list[Row], numeric: list[int], reading: Reading) -> tuple[int, list[Heading]]:
    """The first row of data, and the headings. A row with a slip in it is still a row of data."""

    def count(cells: list[str]) -> int:
        return sum(is_number(cells[index]) for index in numeric if index < len(cells))

    first = next(i for i, (_, cells) in enumerate(head) if count(cells) > len(numeric) / 2)
    width = len(head[first][1])
    for index in reversed(range(first)):
        cells = head[index][1]
        if sum(bool(heading_of(cell).role) for cell in cells) >= 2 and not count(cells):
            below, names = head[index + 1][1], _aligned(cells, width, reading)
            if not count(below) and any(heading_of(f"x {cell}").unit for cell in below):
                pairs = itertools.zip_longest(names, below, fillvalue="")
                return index + 2, headings_of([f"{name} {unit}".strip() for name, unit in pairs])
            return index + 1, headings_of(names)
    above = head[first - 1][1] if first else [""]
    if re.fullmatch(r"[-+\d.,]+([\s;|][-+\d.,]+)+", " ".join(above)) and not re.search(
        r"\d[-.]\d+[-.]\d", above[0]
    ):
        return first - 1, []
    if len(above) != width or above[0].startswith(COMMENT):
        return first, []
    return (first - 1, []) if count(above) else (first, headings_of(above))


def _aligned(cells: list[str], width: int, reading: Reading) -> list[str]:
    """One heading for each column. In "Point No. X Y" a word goes with the next that names one."""
    words = cells[1:] if cells[0] in COMMENT and len(cells) > width else list(cells)
    if (
        len(words) < width
        and " " in "".join(words)
        and len(split := " ".join(words).split()) == width
    ):
        return split
    if not isinstance(cells, Words) or len(words) <= width:
        return words
    named = [index for index, word in enumerate(words) if heading_of(word).role]
    if named == list(range(len(words) - len(named), len(words))) and len(named) == width - 1:
        return [" ".join(words[: named[0]]), *words[named[0] :]]
    if len(named) == width and named[-1] == len(words) - 1:
        return [" ".join(words[a + 1 : b + 1]) for a, b in itertools.pairwise([-1, *named])]
    if reading.columns:
        return []
    raise reading.unclear(f"its header has {len(words)} words over {width} columns", "--columns")


def with_minutes(rows: Iterator[Row], headings: list[Heading], angle: int) -> Iterator[Row]:
    """Degrees, minutes and seconds that stand in columns of their own, joined in the first."""
    after = [heading.text.lower().strip(". ") for heading in headings[angle + 1 : angle + 3]]
    marks = "°′″"[: 2 + (after[-1] in SECONDS)] if after and after[0] in MINUTES else ""
    for line, cells in rows:
        if marks and len(cells) > angle and is_number(cells[angle]):
            parts = zip(cells[angle:], marks, strict=False)
            cells[angle] = "".join(part + mark for part, mark in parts if part)
        yield line, cells
