"""Converts the bracketed arrays of OpenFOAM, Python, MATLAB, C and JSON to plain lines."""

import re

# A line's number, and its text. One line of a file may give several.
Line = tuple[int, str]

# Ends a row without ending the file's line, so that messages still name the right one.
_BREAK = "\v"
_NUMBERS = re.compile(r"[(\[{]([-+−\d\s.,;eE]*)[)\]}]")
_TWO_NUMBERS = re.compile(r"\d\.?[\s,;]+[-+−.]*\d")
_NAME = re.compile(r"""([^\W\d][\w ()°-]*)["']?\s*(?:=|:|<-)\s*(?:[\w.]+\(?)?\s*$""")
_RECORD = re.compile(r"\{([^{}\[\]:]*:[^{}]*)\}")
_COMMENT = re.compile(r"(?<=[\d,;)\]}])[ \t]+(?:[#%!] +|//)[^\n]*[^\W\d][^\n]*")
_PUNCTUATION = "()[]{},; \t"
# A sample of this many characters shows whether a file has brackets.
_SAMPLE = 200_000


def plain_lines(text: str) -> list[Line]:
    """The lines without trailing comments, and without brackets if those enclose the rows."""
    if any(mark in text for mark in ("# ", "% ", "! ", "//")):
        text = "\n".join(map(_without_comment, text.split("\n")))
    if _covers_most_digits(_RECORD, text) and len(_RECORD.findall(text[:_SAMPLE])) > 2:
        text = _RECORD.sub(lambda found: _BREAK + _one_row(found[1]), text)
    elif _covers_most_digits(_NUMBERS, text):
        text = _without_brackets(text)
    else:
        return list(enumerate(text.split("\n"), 1))
    return [
        (number, _strip_punctuation(piece))
        for number, line in enumerate(text.split("\n"), 1)
        for piece in line.split(_BREAK)
    ]


def _without_comment(line: str) -> str:
    is_row = re.match(r"[\s(\[{]*[-+.]*\d", line)
    return _COMMENT.sub("", line) if is_row and len(line) < 2000 and '"' not in line else line


def _covers_most_digits(pattern: re.Pattern[str], text: str) -> bool:
    """Whether most digits outside comments lie in the pattern's matches."""
    if not any(bracket in text for bracket in "([{"):
        return False
    start = text if len(text) < 10 * _SAMPLE else text[:_SAMPLE]
    sample = re.sub(r"(?m)^[ \t]*(#|//|%).*", "", start)
    inside = sum(map(str.isdigit, "".join(pattern.findall(sample))))
    return 2 * inside > sum(map(str.isdigit, sample))


def _one_row(body: str) -> str:
    return body.replace("\n", " ") + _BREAK + "\n" * body.count("\n")


def _cells(body: str) -> list[str]:
    """Commas are decimal beside semicolons, and in "1,5 2,5"."""
    if ";" in body:
        cells = body.split(";")
    elif re.search(r"[\d.]\s+[-+−.\d]", body) and not re.search(r",\s", body):
        cells = body.split()
    else:
        cells = body.strip().rstrip(",").split(",")
    return [cell.strip() for cell in cells]


def _without_brackets(text: str) -> str:
    """The text without its innermost brackets, which enclose a row, a named column or a matrix."""
    # OpenFOAM counts the rows above the outer bracket.
    text = re.sub(r"(?m)^[ \t]*\d+(?=\s*\(\s*(\(|//))", "", text)
    # MATLAB continues a line with three dots.
    text = re.sub(r"\.\.\.[ \t]*\n", " ", text)
    is_alone = sum(len(body) > 20 for body in _NUMBERS.findall(text)) == 1

    def unbracketed(found: re.Match[str]) -> str:
        body, ends = found[1], "\n" * found[1].count("\n")
        if not _TWO_NUMBERS.search(body):
            return found[0]
        if len(body.split(";")) > 3 and len(_cells(body.split(";")[0])) > 1:
            return _BREAK + body.replace(";", _BREAK) + _BREAK
        if is_alone and len(ends) > 1:
            return _BREAK + body + _BREAK
        name = _NAME.search(before := text[max(found.start() - 80, 0) : found.start()])
        # In "outline = [[25, 0], …" the name is the whole table's, and no cell of its first row.
        label = _BREAK if before.rstrip(" \t").endswith(("[", "(", "{")) else ""
        label = _BREAK + name[1] if name and len(_cells(body)) > 3 else label
        return "\t".join([label, *_cells(body)]) + _BREAK + ends

    return _NUMBERS.sub(unbracketed, text)


def _strip_punctuation(piece: str) -> str:
    """A line without the punctuation of its list. A heading's own brackets stay."""
    if not re.search(r"[^\W\deE]", piece):
        return piece.strip(_PUNCTUATION)
    whole = re.fullmatch(r"\s*[(\[{]+(.*?[,\s].*?)[)\]}][,;\s]*", piece[:2000])
    is_list = whole and not re.match(r"[^(\[{]*[)\]}]", whole[1])
    return whole[1] if whole and is_list else piece.strip(", \t")
