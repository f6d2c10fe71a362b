"""Telling a drawing from a table. What reads one is loaded only then."""

import re
from typing import TYPE_CHECKING

from camwright._reading.options import Reading
from camwright._reading.points.plane import PointTable

if TYPE_CHECKING:
    from camwright._reading.points.drawn_profile import DrawnProfile

_DXF = re.compile(rb"\A(AutoCAD Binary DXF|(\xef\xbb\xbf)?(\s*999\s*\n.*\n)*\s*0\s*[\r\n]+SECTION)")
_SVG = re.compile(
    rb"\A(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<(.*?[<:]|!DOCTYPE\s+)?svg[\s>]", re.DOTALL
)


def is_drawing(data: bytes) -> bool:
    # Without its zero bytes, UTF-16 is ASCII enough.
    return bool(_DXF.match(data[:2000]) or _SVG.match(data[:20_000].replace(b"\0", b"")))


def read_drawing(data: bytes, reading: Reading) -> "DrawnProfile":
    from camwright._reading.points.drawn_profile import drawn_profile

    return drawn_profile(data, bool(_DXF.match(data[:2000])), reading)


def from_drawing(data: bytes, reading: Reading) -> PointTable:
    return read_drawing(data, reading).table
