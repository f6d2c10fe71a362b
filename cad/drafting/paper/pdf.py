"""Sheets as a PDF, by matplotlib's PDF renderer."""

import io
import math
from collections.abc import Sequence

from matplotlib.backends.backend_pdf import PdfFile, RendererPdf
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from cad.curves.sampling import coordinates
from cad.drafting.paper.marks import Stroke, TextMark, default_matplotlib, font, printable
from cad.drafting.paper.sheet import SIZE, Sheet

_POINTS_PER_MM = 72 / 25.4
_DASHES = {
    "hidden": (3.0, 1.5),
    "centre": (8.0, 1.5, 1.0, 1.5),
    "phantom": (6.0, 1.0, 0.5, 1.0, 0.5, 1.0),
}


@default_matplotlib()
def pdf_of(title: str, sheets: Sequence[Sheet]) -> bytes:
    written, inches = io.BytesIO(), SIZE / 25.4
    metadata = {"Creator": "camwright", "Producer": None, "CreationDate": None}
    file = PdfFile(written, {"Title": printable(title), **metadata})
    for sheet in sheets:
        file.newPage(inches.real, inches.imag)
        renderer = RendererPdf(file, 72, inches.imag, inches.real)
        for mark in sheet.printed_marks():
            if isinstance(mark, Stroke):
                _draw_stroke(renderer, mark)
            elif mark.text.strip():
                _draw_text(renderer, mark)
        renderer.finalize()
    file.finalize()
    file.close()
    return written.getvalue()


def _draw_stroke(renderer: RendererPdf, stroke: Stroke) -> None:
    pen, dashes = renderer.new_gc(), _DASHES.get(stroke.style)
    pen.set_linewidth(stroke.width * _POINTS_PER_MM)
    pen.set_dashes(0, dashes and [dash * _POINTS_PER_MM for dash in dashes])
    pen.set_capstyle("round")
    path = Path(coordinates(stroke.points))
    path.should_simplify = False
    fill = (0, 0, 0) if stroke.filled else None
    renderer.draw_path(pen, path, Affine2D().scale(_POINTS_PER_MM), fill)


def _draw_text(renderer: RendererPdf, mark: TextMark) -> None:
    start, size = mark.start * _POINTS_PER_MM, font(mark.height * _POINTS_PER_MM)
    text, angle = printable(mark.text), math.degrees(mark.angle)
    renderer.draw_text(renderer.new_gc(), start.real, start.imag, text, size, angle)
