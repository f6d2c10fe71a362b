"""The drawings of plates, of turned parts, of springs and of the assembly."""

from dataclasses import replace
from typing import TYPE_CHECKING

from cad.messages import Message
from cad.parts.details.detail import Detail
from cad.parts.shapes import Part, Plate
from camwright._framework.schema import Machining
from camwright._framework.study import Study

# matplotlib is slow to import, so it waits until a drawing is wanted.
if TYPE_CHECKING:
    from cad.drafting.paper.frame import Titles


def titles_of(design: str, machining: Machining, material: str = "") -> "Titles":
    """A part of a `material` of its own doesn't take the design's hardness."""
    from cad.drafting.paper.frame import Titles

    m = machining
    material = material or m.material
    hardness = m.hardness.strip() * (material == m.material)
    return Titles(design, material, m.unit, m.profile_tolerance, m.bore_fit, m.roughness, hardness)


def pdf_bytes(design: str, study: Study, part: Part, plate: Plate, machining: Machining) -> bytes:
    from cad.drafting.plate.drawing import drawing_pdf

    annotations = study.annotations_of(part, machining.unit)
    if machining.kerf and not machining.mills:
        offset = Message(
            "{}.dxf is a laser's path: it lies {:g mm} into the waste.",
            part.name,
            machining.kerf / 2,
        )
        annotations = replace(annotations, notes=[offset, *annotations.notes])
    return drawing_pdf(part, plate, titles_of(design, machining, annotations.material), annotations)


def detail_bytes(design: str, detail: Detail, machining: Machining) -> bytes:
    """The drawing of a turned part, a spring or an assembly."""
    from cad.drafting.details import detail_pdf

    titles = titles_of(design, machining, detail.material)
    hardness = [f"Hardness: {titles.hardness}"] if titles.hardness else []
    return detail_pdf(replace(detail, notes=[*detail.notes, *hardness]), titles)
