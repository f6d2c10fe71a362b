"""Which files a design gives, and their bytes. Nothing here touches the disk."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from cad.errors import GeometryError, KernelUnavailableError
from cad.parts.shapes import Part, Placement, plates_in
from cad.parts.spatial.drum import drums_in
from cad.solids.kernel import load_kernel
from cad.units import Unit
from camwright._evaluating.outcome import Outcome
from camwright._framework.blocks import Table
from camwright._framework.schema import Machining, Spec
from camwright._framework.study import Study
from camwright._reading.errors import InputError, OutputError
from camwright._reading.wording import suggestion
from camwright._writing.csv_tables import csv_bytes
from camwright._writing.part_files.drawings import detail_bytes, pdf_bytes
from camwright._writing.part_files.drums import drum_gcode, drum_pdf
from camwright._writing.part_files.flat import (
    layout_dxf,
    plate_dxf,
    plate_svg,
    sketch_dxf,
    sketch_svg,
)
from camwright._writing.part_files.milling import boring_table, gcode_bytes
from camwright._writing.part_files.solids import with_solids
from camwright._writing.part_files.worms import is_drawn, worm_pdf
from camwright._writing.report_json import REPORT, json_bytes, report_of

FORMATS = ("dxf", "svg", "step", "stl", "csv", "gcode", "pdf", "html")

Progress = Callable[[str, int, int], None]


class File(NamedTuple):
    """A file that a build may write, and how to make its bytes.

    `for_shop` marks a file that steel could be cut from. One that is not `usual` is written only
    if its format is asked for by name.
    """

    name: str
    format: str
    for_shop: bool
    make: Callable[[], bytes]
    usual: bool = True


def chosen_formats(formats: Iterable[str] | None) -> frozenset[str] | None:
    """None stands for all that the design usually has."""
    if formats is None:
        return None
    words = formats.split(",") if isinstance(formats, str) else formats
    chosen = frozenset(word.strip().lower() for word in words) - {"", "json"}
    for word in sorted(chosen.difference(FORMATS)):
        raise InputError(f'the format "{word}" is not known; {suggestion(word, FORMATS)}')
    return chosen


def planned(outcome: Outcome, formats: frozenset[str] | None, force: bool = False) -> list[File]:
    """The files to write, report.json last. A design that fails gives none for the shop."""
    study, spec = outcome.study, outcome.design.spec
    name, files = outcome.design.name, list[File]()
    for scope, stem, own in study.members:
        files += _own_files(name, own, scope.spec, f"{stem}-")
    files += _own_files(name, study, spec)
    files.append(File("report.html", "html", False, lambda: _page(with_solids(outcome, names))))
    files = [f for f in files if (f.usual if formats is None else f.format in formats)]
    files = [f for f in files if outcome.passed or force or not f.for_shop]
    names = [*(file.name for file in files), REPORT]
    return [*files, File(REPORT, "json", False, lambda: json_bytes(report_of(outcome, names)))]


def made(files: list[File], progress: Progress | None = None) -> dict[str, bytes]:
    contents = {}
    for done, file in enumerate(files):
        if progress:
            progress(file.name, done, len(files))
        try:
            contents[file.name] = file.make()
        except (GeometryError, KernelUnavailableError, OSError) as error:
            raise OutputError(f"{file.name} can't be made: {error}") from error
    return contents


def _own_files(design: str, study: Study, spec: Spec, prefix: str = "") -> Iterator[File]:
    """The files of a study, less its members'. Those not named after a part get the `prefix`."""
    yield from _flat_files(study, spec.machining, prefix)
    yield from _solid_files(study, spec.machining.tolerance, prefix)
    yield from _shop_files(design, study, spec)
    yield from (file._replace(name=prefix + file.name) for file in _tables(study, spec))


def _shop_files(design: str, study: Study, spec: Spec) -> Iterator[File]:
    machining = spec.machining
    for part, plate in plates_in(study.parts):
        if machining.mills:
            program = partial(gcode_bytes, design, study, part, plate)
            yield File(f"{part.name}.nc", "gcode", True, program)
        yield File(
            f"{part.name}.pdf",
            "pdf",
            True,
            partial(pdf_bytes, design, study, part, plate, machining),
        )
        if machining.mills:
            table = partial(boring_table, part, plate, machining)
            yield _design_table(f"{part.name}-boring", table, spec)._replace(for_shop=True)
    for detail in study.details():
        drawn = partial(detail_bytes, design, detail, machining)
        yield File(f"{detail.name}.pdf", "pdf", True, drawn)
    for part in filter(is_drawn, study.parts):
        drawing = partial(worm_pdf, design, study, part, machining)
        yield File(f"{part.name}.pdf", "pdf", True, drawing)
    for part, drum in drums_in(study.parts):
        program = partial(drum_gcode, design, part, drum, machining)
        yield File(f"{part.name}.nc", "gcode", True, program)
        drawing = partial(drum_pdf, design, study, part, drum, machining)
        yield File(f"{part.name}.pdf", "pdf", True, drawing)


def _flat_files(study: Study, machining: Machining, prefix: str) -> Iterator[File]:
    for part, plate in plates_in(study.parts):
        name, cut = part.name, study.cuts[plate]
        yield File(f"{name}.dxf", "dxf", True, partial(plate_dxf, cut))
        yield File(f"{name}.svg", "svg", True, partial(plate_svg, name, cut), not machining.mills)
    for stem, contours in (sketch for part in study.parts for sketch in part.sketches):
        yield File(f"{stem}.dxf", "dxf", True, partial(sketch_dxf, contours, machining))
        yield File(
            f"{stem}.svg", "svg", True, partial(sketch_svg, stem, contours, machining), False
        )
    if study.parts:
        yield File(f"{prefix}layout.dxf", "dxf", True, partial(layout_dxf, study, machining))


# The modules of the solids take seconds to import, so each waits until its file is wanted.
def step_bytes(shown: Part | Sequence[Placement], tolerance: float) -> bytes:
    load_kernel()
    from cad.solids.step import assembly_step, part_step

    return (
        part_step(shown, tolerance) if isinstance(shown, Part) else assembly_step(shown, tolerance)
    )


def _stl_bytes(part: Part, tolerance: float) -> bytes:
    from cad.solids.stl import stl_bytes

    return stl_bytes(part.shape, tolerance)


def _solid_files(study: Study, tolerance: float, prefix: str) -> Iterator[File]:
    for part in study.parts:
        yield File(f"{part.name}.step", "step", True, partial(step_bytes, part, tolerance))
        yield File(f"{part.name}.stl", "stl", True, partial(_stl_bytes, part, tolerance))
    if study.parts:
        assembly = partial(step_bytes, study.assembly, tolerance)
        yield File(f"{prefix}assembly.step", "step", True, assembly)


def table_file(stem: str, table: Callable[[], Table], unit: Unit, semicolons: bool = False) -> File:
    return File(f"{stem}.csv", "csv", False, lambda: csv_bytes(table(), unit, semicolons))


def _design_table(stem: str, table: Callable[[], Table], spec: Spec) -> File:
    return table_file(stem, table, spec.machining.unit, spec.tables.csv == "semicolon")


def _tables(study: Study, spec: Spec) -> Iterator[File]:
    for pitch_table in study.pitch_tables:
        yield _design_table(f"{pitch_table.prefix}profile", pitch_table.coordinates, spec)
        yield _design_table(f"{pitch_table.prefix}curvature", pitch_table.curvatures, spec)
    yield from (_design_table(stem, table, spec) for stem, table in study.tables.items())


def _page(outcome: Outcome) -> bytes:
    from camwright._writing.report.design import design_page

    return design_page(outcome).html()
