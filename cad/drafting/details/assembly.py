"""An assembly's drawing: a section through its axis with item numbers, and the parts list."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment

from cad.drafting.details.view import FINE_OUTLINE, AxialView, Cell
from cad.drafting.paper.dimensions import dimension
from cad.drafting.paper.frame import Frame, fitting_scale
from cad.drafting.paper.marks import dot, line, shift_marks
from cad.drafting.paper.sheet import Sheet
from cad.drafting.paper.symbols import balloon, hatch
from cad.parts.details.assembly import Assembly
from cad.parts.details.lathework import TurnedPart
from cad.parts.section import rings
from profiles.curve import Points
from profiles.epsilons import SAME_LENGTH

# The margins round the section that the item numbers and the overall sizes take.
_MARGINS = complex(30, 56)
_BALLOON_PITCH, _BALLOON_OFF = 11.0, 13.0
_HATCHES = [(side * math.pi / 4, pitch) for pitch in (2.2, 1.3, 3.2, 0.8) for side in (1, -1)]


def assembly_views(frame: Frame, assembly: Assembly) -> float:
    frame.notes(assembly.notes)
    rows = [(i.part.name, len(i.poses), i.material, i.supply) for i in assembly.items]
    rows += [(part.name, 1, "bought in", f"{part.standard}, not drawn") for part in assembly.loose]
    listed = [[str(number), *map(str, row)] for number, row in enumerate(rows, 1)]
    frame.table("Parts list", [["Item", "Part", "Qty", "Material", "Supply"], *listed])

    sheet, room = frame.sheet, Cell(*frame.sheet.room)
    sections = [item.lengthwise() for item in assembly.items]
    low, bottom, high, top = shapely.total_bounds(sections)
    radius = max(high, -low)
    scale = fitting_scale(complex(top - bottom, 2 * radius), room.size - _MARGINS)
    view = AxialView(room.middle + 6 + 5j - scale * (bottom + top) / 2, scale)
    areas = [view.side_area(section) for section in sections]
    sheet.draw(*(line(ring, FINE_OUTLINE) for area in areas for ring in rings(area)))
    cut = shapely.union_all(shapely.get_parts(areas))
    for item in assembly.items:
        if isinstance(item.detail, TurnedPart) and item.detail.features:
            behind = AxialView(view.side(0, item.poses[0].z), scale)
            for lines in item.detail.beyond():
                sheet.lines(behind.side_area(lines) - cut, FINE_OUTLINE)
    _hatch(sheet, [area for area, i in zip(areas, assembly.items, strict=True) if not i.whole])
    sheet.line([view.side(0, bottom) - 4, view.side(0, top) + 4], style="centre")
    _draw_item_numbers(
        sheet, areas, view.side(0, (bottom + top) / 2), scale * radius + _BALLOON_OFF
    )

    x, z = shapely.get_coordinates(sections).T
    left, right = (x[np.abs(z - end) < SAME_LENGTH].min() for end in (bottom, top))
    below = _BALLOON_OFF + 13 - view.side(-radius, 0).imag
    ends = view.side(left, bottom), view.side(right, top)
    dimension(sheet, *ends, -1j, below, frame.length(top - bottom))
    widest = z[np.abs(x) > radius - SAME_LENGTH].min()
    ends = view.side(-radius, widest), view.side(radius, widest)
    dimension(sheet, *ends, -1, 10 - view.side(0, bottom).real, f"Ø{frame.length(2 * radius)}")
    frame.tables(assembly.tables)
    return scale


def _hatch(sheet: Sheet, areas: Sequence[shapely.Geometry]) -> None:
    """Parts that touch differ in their hatching, and a small part's is denser."""
    chosen: list[tuple[float, float]] = []
    for area in areas:
        near = [h for h, other in zip(chosen, areas, strict=False) if area.distance(other) < 1]
        small = np.median(shapely.area(shapely.get_parts(area))) < 60
        order = sorted(_HATCHES, key=lambda h: h[1]) if small else _HATCHES
        chosen.append(min(order, key=near.count))
        hatch(sheet, shapely.union_all(shapely.get_parts(area)), *chosen[-1])


def _inner_points(area: shapely.Geometry) -> Points:
    """A point well within each of the larger pieces of a part's section."""
    pieces = shapely.get_parts(area)
    larger = pieces[shapely.area(pieces) > 0.2 * shapely.area(pieces).max()]
    spots = shapely.get_coordinates(shapely.point_on_surface(larger))
    return np.asarray(spots @ np.array([1, 1j]))


def _draw_item_numbers(
    sheet: Sheet, areas: Sequence[shapely.Geometry], middle: complex, off: float
) -> None:
    """Item numbers in a row above and a row below.

    Items take the places that make their leaders shortest in all, so that no two of these cross.
    """
    count = math.ceil(len(areas) / 2) + 2
    left, _, right, _ = shapely.total_bounds(areas)
    half = max(right - middle.real, _BALLOON_PITCH * (count - 1) / 2)
    row = np.linspace(-half, half, max(count, int(2 * half / _BALLOON_PITCH)))
    # The lines of the overall length pass through the lower row.
    clear = np.abs(np.abs(row) - (right - left) / 2) > _BALLOON_PITCH / 2
    places = middle + np.concatenate([row + 1j * off, row[clear] - 1j * off])
    spots = [_inner_points(area) for area in areas]
    lengths = np.array([np.abs(points[:, None] - places).min(axis=0) for points in spots])
    for index, place in zip(*linear_sum_assignment(lengths), strict=True):
        centre, tag = complex(places[place]), balloon(str(index + 1))
        spot = complex(spots[index][np.abs(spots[index] - centre).argmin()])
        rim = centre + tag.width / 2 * (spot - centre) / abs(spot - centre)
        sheet.draw(
            *shift_marks(tag.marks, centre - tag.width / 2), line([spot, rim]), dot(spot, 0.6)
        )
