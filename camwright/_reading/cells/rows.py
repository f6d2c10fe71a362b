"""From a text file to rows of cells."""

import csv
import itertools
import re
from collections.abc import Iterator

from camwright._reading.cells.arrays import Line, plain_lines
from camwright._reading.cells.labels import are_labelled, labelled_rows
from camwright._reading.cells.numbers import is_number
from camwright._reading.options import MOST_POINTS, MOST_TITLES, Reading, too_many_points
from camwright._reading.quantities import ANGLES, LENGTHS

# A line's number, and its cells. Empty lines are left out.
Row = tuple[int, list[str]]


class SpacedCells(list[str]):
    """Cells that were separated by white space, so that an empty one can't be detected."""


class Words(SpacedCells):
    """Cells that were separated by single spaces, so that one heading may have become several."""


class CommaCells(list[str]):
    """Cells that were separated by commas, so that a decimal comma has split a number."""


class SheetCells(list[str]):
    """A sheet's cells, which can't shift into the next column as those of a text can."""


_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
# Signs that people type between an angle and its reading.
_SIGNS = ("->", "=>", "→", ":", "=", " - ", " – ", " — ")
_LETTER = re.compile(r"[^-+.,\d\s]")
_UNITS = "|".join(sorted({*LENGTHS, *ANGLES} - {"m", "rad", '"'}))
# In text that is separated by spaces, a unit or minutes of arc belong to the cell before them.
_ATTACHED = re.compile(
    rf"(?<=\d) +(?=({_UNITS}|m|rad)(\s|$))|(?<=[°′']) +(?=[\d.,]+[′'″\"])"
    r"|(?<=[^\W\d]),? +(?=[(\[])|(?<=[^\W\d],) +"
    rf"|(?<=[^\W\d]) +(?=({_UNITS})(\s|$))|(?:(?<=deg)|(?<=°)) +(?=(CA|KW|[AB][TB]DC|ПКВ)\b)"
)
# The lines of a Markdown table or a printed report.
_RULE = re.compile(r"[\s|:+]*[-=_─═]{2}[-=_─═\s|:+]*")
_ONLY_NUMBERS = re.compile(r"[-+.,\deE\s]+")
_LONGEST_NOTE = 50  # lines


def text_rows(text: str, reading: Reading) -> Iterator[Row]:
    if text.count("\n") > 4 * MOST_POINTS:
        raise too_many_points()
    lines = [(n, s) for n, s in plain_lines(text) if s.strip(" \t;,|") and not _RULE.fullmatch(s)]
    if len(lines) > MOST_POINTS + MOST_TITLES:
        raise too_many_points()
    sample = _sample(lines)
    if are_labelled(sample):
        reading.say("each value has its label")
        yield from labelled_rows(lines, sample, reading)
        return
    separator = _separator(sample)
    if separator == "\t" and _tabs_are_gaps(lines):
        separator = " "
    reading.say(f"cells are separated by {_SEPARATORS.get(separator) or repr(separator.strip())}")
    if '"' in text and separator in ("\t", ";", ",", "|"):
        lines = _join_quoted_lines(lines, separator)
    for number, line in lines:
        if any(cells := split(line, separator)):
            yield number, cells


def _sample(lines: list[Line]) -> list[str]:
    """Lines with numbers from the middle of the file, where titles have ended."""
    middle = lines[max(len(lines) // 2 - 200, 0) :][:400]
    texts = [text for _, text in middle if re.search(r"\d\D+\d", text[:2000])]
    return texts[len(texts) // 2 :]


def _tabs_are_gaps(lines: list[Line]) -> bool:
    """Whether tabs only align the numbers, so that two in a row enclose no empty cell."""
    rows = [text for _, text in lines if _ONLY_NUMBERS.fullmatch(text)]
    if len({text.rstrip().count("\t") for text in rows}) < 2:
        return False
    above = itertools.takewhile(lambda text: text != rows[0], (text for _, text in lines))
    headings = max((len(re.findall(r"\w[^\t]*", text)) for text in above), default=0)
    counts = {len(text.split()) for text in rows}
    return len(counts) == 1 and headings <= min(counts) and len({r.count("\t") for r in rows}) > 1


def split(line: str, separator: str) -> list[str]:
    """The cells of a line."""
    if separator == " ":
        return _split_at_spaces(line.strip().rstrip(";")) if _LETTER.search(line) else line.split()
    if separator == ",":
        line = line.rstrip("; ")
    if '"' in line and len(separator) == 1 and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return (CommaCells if separator == "," else list)(map(str.strip, cells))


def _join_quoted_lines(lines: list[Line], separator: str) -> list[Line]:
    """Join lines that one quoted cell spans. A stray quote never absorbs a row of numbers."""
    mark = re.escape(separator)
    opens = re.compile(rf'(?:^|{mark}) *"(?:[^"]|"")*$')
    closes = re.compile(rf'(?:[^"]|"")*"(?= *(?:{mark}|$))')
    whole: list[Line] = []
    index = 0
    while index < len(lines):
        number, text = lines[index]
        index += 1
        while text.count('"') % 2 and opens.search(text[-2000:]):
            ahead = [line for _, line in lines[index : index + _LONGEST_NOTE]]
            last = next((i for i, line in enumerate(ahead) if '"' in line.replace('""', "")), None)
            if last is None or not (end := closes.match(ahead[last])):
                break
            inside = [*ahead[:last], end[0]]
            if any(sum(map(is_number, line.split(separator))) >= 2 for line in inside):
                break
            text, index = " ".join([text, *ahead[: last + 1]]), index + last + 1
        whole.append((number, text))
    return whole


def _split_at_spaces(line: str) -> list[str]:
    """Split at spaces. If wider gaps or quotes separate headings, a single space doesn't."""
    if re.fullmatch(r'("[^"]*"\s*)+', line):
        return SpacedCells(re.findall(r'"([^"]*)"', line))
    wide = re.split(r"\s{2,}|\t", line)
    if len(wide) > 1 and not any(map(is_number, line.split())):
        return SpacedCells(wide)
    return Words(cell.replace("\0", " ") for cell in _ATTACHED.sub("\0", line).split())


def _separator(lines: list[str]) -> str:
    def most_lines_match(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line[:2000])) for line in lines) > len(lines)

    for mark in "\t;|":
        if most_lines_match(rf"\d[^{mark}]*[{mark}].*\d"):
            return mark
    for sign in _SIGNS:
        pairs = (line.split(sign) for line in lines)
        count = sum(len(pair) == 2 and all(is_number(s.strip()) for s in pair) for pair in pairs)
        if 2 * count > len(lines):
            return sign
    # In "1,5 2,5" the commas are decimal. In "1.5, 2.5" and "P 1,5,2" they separate.
    spaced = most_lines_match(r"^(?!.*(,\s|\s,|,\S*,|\.\S*,|,\S*\.|\",))\s*\S+\s+\S*\d")
    if spaced and not most_lines_match(r"[°′']\s+\d+[′'″]\S*,"):
        return " "
    # The comma in "10 deg 0,5 mm" is decimal too.
    if most_lines_match(r"^\s*[-+\d,]+ ?[^\s\d,.]+\s+[-+\d,]+( ?[^\s\d,.]+)?\s*$"):
        return " "
    return "," if most_lines_match(",") else " "
