"""Which lines above a table are its header, and which heading belongs to which column."""

import itertools
import re

from camwright._reading.cells.headers import CAM, COUNT, CRANK, TIME, Heading, heading_of
from camwright._reading.cells.rows import SheetCells, SpacedCells, Words, split
from camwright._reading.columns.places import columns_error, is_by_position
from camwright._reading.options import Reading

COMMENT = ("#", "//", "/*", "%", "*", "!", "$", ";")
# Words that make a line a title, though it names columns: "Lift against angle" has them reversed.
_TITLE = re.compile(
    r"(?i)\b(vs|versus|against|over|by|at|per|in (crank|cam)|(made|measured) in|function"
    r"|table|profile|curve|file|data|chart|law|values|über|tabelle|от|від|таблиц[ая]|закон)\b|=$"
)
# A decimal number makes "Cam 7, base 1.2 in" a title.
_FIGURE = re.compile(r"[^\W\d] [1-9]\d*\.\d")
_SHAFT = re.compile(rf"(?i){CRANK}|{CAM}")


def is_comment(cells: list[str]) -> bool:
    # "#12" numbers a point, and "#N/A" is a spreadsheet's error.
    other = r"#(\d+|N/A|[A-Z/0]+[!?])|#{3,}(?=$)" if len(cells) > 1 else r"#\d+"
    return cells[0].startswith(COMMENT) and not re.fullmatch(other, cells[0])


def count_roles(cells: list[str]) -> int:
    return sum(bool(heading_of(cell).role) for cell in cells[:200])


def _has_units(cells: list[str], width: int) -> bool:
    """Whether each column has a heading with a unit in brackets, as no title has."""
    return len(cells) == width and all(re.search(r"[(\[]", cell) for cell in cells)


def _is_units(cells: list[str]) -> bool:
    """A row such as "deg, mm, mm/deg" or "[°KW] [in]"."""
    # A dash means no unit.
    if not (headings := [heading_of(f"x {cell}") for cell in cells if cell.strip("-–—[]()")]):
        return True
    named = any(heading_of(cell).role in ("x", "y", "radius", "lift", "length") for cell in cells)
    spelled = any(re.search(r"(?i)angle|winkel|угол|кут", cell) for cell in cells)
    stated = sum(bool(own.unit or own.shaft or own.role == "derived") for own in headings)
    if named or spelled or ":" in cells[0] or _FIGURE.search(" ".join(cells)):
        return False
    return any(own.unit for own in headings) and 2 * stated >= len(headings)


def find_header(
    lines: list[list[str]], width: int, numeric: list[int], reading: Reading
) -> tuple[list[int], list[str]]:
    """Which of the lines above the data are its header, and one heading for each column."""
    split_lines = [_split_headings(cells, width) for cells in lines]
    for index in reversed(range(len(lines))):
        cells, is_last = split_lines[index], index == len(lines) - 1
        is_prose = isinstance(cells, Words) or is_comment(lines[index])
        is_title = (is_prose or not any(cells[1:])) and _TITLE.search(" ".join(cells))
        if (is_title and not _has_units(cells, width)) or _is_units(cells):
            continue
        below = [] if is_last else split_lines[index + 1]
        units = below if _is_units(below) and len(below) > 1 else []
        stated = sum(bool(own.role or own.unit) for own in map(heading_of, cells[:200]))
        is_nearest = is_last or (bool(units) and index == len(lines) - 2)
        filled = sum(bool(cells[i]) for i in numeric if i < len(cells))
        reaches = len(cells) > numeric[-1] or (filled > 1 and stated)
        fits = len(cells) == width or (not is_prose and reaches)
        is_plain = is_nearest and fits and (not is_comment(lines[index]) or stated >= 2)
        is_plain = is_plain and not _FIGURE.search(" ".join(cells))
        if count_roles(cells) < 2 and not (is_plain and (filled > 1 or stated)):
            continue
        is_free = isinstance(cells, SpacedCells) or is_comment(lines[index])
        names = _align_words(cells, width, numeric) if is_free else cells
        if names == cells and _may_be_one_heading(cells, numeric):
            names = names if reading.columns and not is_by_position(reading) else None
        if names is None and not reading.columns and not is_comment(lines[index]):
            why = f'the words of its header "{" ".join(cells)[:60]}" can\'t be matched to columns'
            raise columns_error(why, numeric, reading, cells)
        if names is None:
            continue
        if isinstance(units, Words) and len(units) != len(names):
            units = []
        # A heading may begin a line higher, as "Crank" does above "Angle".
        above = split_lines[index - 1] if index else []
        shafts = (_is_angle(names, i) for i, cell in enumerate(above) if _SHAFT.fullmatch(cell))
        if len(above) != len(names) or not all(above) or not any(shafts):
            above = []
        units = [cell if cell.strip("-–—[]()") else "" for cell in units]
        columns = itertools.zip_longest(above, names, units, fillvalue="")
        places = list(range(index - bool(above), index + 1 + bool(units)))
        return places, [" ".join(parts).strip() for parts in columns]
    if split_lines and len(split_lines[-1]) == width and _is_units(split_lines[-1]):
        return [len(lines) - 1], split_lines[-1]
    return [], []


def _split_headings(cells: list[str], width: int) -> list[str]:
    """A line's headings. In a comment they may be separated in another way than the rows."""
    is_separated = len(cells) > 1 and not isinstance(cells, SpacedCells)
    if (is_separated or isinstance(cells, SheetCells)) and not is_comment(cells):
        return cells
    text, kind = " ".join(cells)[:5000], type(cells)
    lead = r"(?i)^[#%/*!$;\s]*((columns?|format|variables|fields)\s*[:=]\s*)?"
    own = list(cells)
    if is_comment(cells):
        own[0] = re.sub(lead, "", own[0])
        # A lone "#" may head the numbers of the points.
        own = own if own[0] or (len(own) == width and not isinstance(cells, Words)) else own[1:]
    if len(own) == width and not any(cell.endswith((",", ";")) for cell in own):
        return kind(own)
    bare = re.sub(lead, "", text)
    bare = bare[1:-1] if re.fullmatch(r"\([^()]*\)", bare) else bare
    if is_comment(cells) or isinstance(cells, Words) or len(own) < width:
        for mark in ";,| ":
            parts = split(bare, mark)
            if len(parts) == width and (count_roles(parts) >= 2 or _is_units(parts)):
                return parts
    if is_comment(cells) and len(own) < width:
        return split(bare, " ")
    # "[deg] [mm]" is two cells, though "Lift [mm]" is one.
    if re.fullmatch(r"([(\[][^()\[\]]*[)\]]\s*)+", bare) and len(own) < width:
        return Words(re.findall(r"[(\[][^()\[\]]*[)\]]", bare))
    if len(own) < width == len(words := bare.split()):
        roles = {heading_of(word).role for word in words} - {""}
        if _is_units(words) or len(roles) > 1:
            return Words(words)
    return kind(own)


def _may_be_one_heading(words: list[str], numeric: list[int]) -> bool:
    """Whether two words over two columns may belong together, as in "Angle Valve lift"."""
    if not isinstance(words, Words) or len(numeric) < 3:
        return False
    return any(
        index in numeric
        and (own.shaft or not (own.role or own.unit))
        and not (TIME.search(own.text) or COUNT.match(own.text))
        and after.role in ("angle", "lift", "radius")
        and not after.shaft
        for index, (own, after) in enumerate(itertools.pairwise(map(heading_of, words)))
    )


def _align_words(words: list[str], width: int, numeric: list[int]) -> list[str] | None:
    """One heading for each column, where only spaces separate them; None if that is ambiguous.

    In "Point No. X Y" a word goes with the next that names one.
    """
    if len(words) <= numeric[-1]:
        return None
    if len(words) <= width:
        return words
    if not isinstance(words, Words):
        # Only a column of remarks may be empty.
        return None if count_roles(words[max(width, numeric[-1] + 1) :]) else words
    named = [index for index, word in enumerate(words) if heading_of(word).role]
    # "Crank angle" is one heading, though each word names an angle.
    named = [i for i in named if not (heading_of(words[i]).shaft and _is_angle(words, i + 1))]
    if named == list(range(len(words) - len(named), len(words))) and len(named) == width - 1:
        return [" ".join(words[: named[0]]), *words[named[0] :]]
    if len(named) == width and named[-1] == len(words) - 1:
        return [" ".join(words[a + 1 : b + 1]) for a, b in itertools.pairwise([-1, *named])]
    return None


def _is_angle(words: list[str], index: int) -> bool:
    own = heading_of(words[index]) if index < len(words) else Heading()
    return own.role == "angle" and not own.shaft
