"""Recognises a drawing, without importing the libraries that read one."""

import re

_DXF = re.compile(rb"\A(AutoCAD Binary DXF|(\xef\xbb\xbf)?(\s*999\s*\n.*\n)*\s*0\s*[\r\n]+SECTION)")
_SVG = re.compile(
    rb"\A(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<(.*?[<:]|!DOCTYPE\s+)?svg[\s>]", re.DOTALL
)


def is_dxf(data: bytes) -> bool:
    return bool(_DXF.match(data[:2000]))


def is_drawing(data: bytes) -> bool:
    # Without its zero bytes, UTF-16 matches as ASCII.
    return is_dxf(data) or bool(_SVG.match(data[:20_000].replace(b"\0", b"")))
