"""Reading a text file as people really save it."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from camwright._reading.errors import InputError

# UTF-32's marks come first, for one of them starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
# These code pages have no byte order mark, and are recognised by typical words of headings.
_RUSSIAN = ("гол", "одъ", "адиус", "град")
_TYPICAL_WORDS = {
    "CP866": _RUSSIAN,
    "KOI8-R": _RUSSIAN,
    "GB18030": ("转角", "角度", "升程", "半径"),
    "CP932": ("角度", "リフト", "クランク", "半径"),
    "Windows-1250": ("Kąt", "kąt", "Úhel", "úhel"),
    "CP850": ("[°", "(°", "[µm", "(µm"),
    "Mac-Roman": ("[°", "(°"),
}


class DecodedText(NamedTuple):
    """The text with plain line ends and spaces, and the encoding that it was read in."""

    text: str
    encoding: str


def read_bytes(path: Path, megabytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            too_long = path.stat().st_size > megabytes * 10**6
            data = b"" if too_long else file.read(megabytes * 10**6 + 1)
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"can't be read: {cause}") from None
    if too_long or len(data) > megabytes * 10**6:
        raise InputError(f"the file is larger than the limit of {megabytes} MB")
    return data


def decode(data: bytes) -> DecodedText:
    encoding = _encoding(data)
    try:
        # A few bytes that a code page leaves undefined, or stray ones, can only be in words.
        is_marked = encoding.startswith(("UTF-16", "UTF-32")) or data.startswith(codecs.BOM_UTF8)
        text = data.decode(encoding, "strict" if is_marked else "replace")
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start} is not {encoding}; save the file as UTF-8") from None
    text = text.rstrip("\x1a\x00").replace("\ufeff", "").replace("\u200b", "")
    if "\x00" in text:
        raise InputError("this is not a text file")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return DecodedText(re.sub("[\u00a0\u2009\u202f]", " ", text), encoding)


def _fits(data: bytes, encoding: str) -> bool:
    # In Windows-1251, "(шт" and "(Ў" have the bytes of "(°" in other code pages.
    is_cyrillic = encoding in ("CP850", "Mac-Roman") and re.search(rb"[\xc0-\xff]{2}", data)
    return not is_cyrillic and "\ufffd" not in data.decode(encoding, "replace")


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # Digits, signs and line ends have a zero byte each in UTF-16.
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > len(data[:4000]) / 10 > min(even, odd):
        return "UTF-16-LE" if odd > even else "UTF-16-BE"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        text = data[:100_000].decode("utf-8", "replace")
        if 3 * text.count("\ufffd") < len(re.findall(r"[^\x00-\x7f]", text)):
            return "UTF-8"
        for name, words in _TYPICAL_WORDS.items():
            if any(word.encode(name) in data[:4000] for word in words) and _fits(data, name):
                return name
        # Cyrillic letters come in runs; accented Latin ones are among plain letters.
        runs = re.findall(rb"(?<![A-Za-z\xc0-\xff])[\xc0-\xff]{2,}(?![A-Za-z\xc0-\xff])", data)
        return "Windows-1251" if runs else "Windows-1252"
    return "UTF-8"
