"""The command line: a thin layer over the Python API."""

import atexit
import gc
import io
import sys
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import camwright
from camwright._errors import CamwrightError, InputError
from camwright._examples import examples, write_example
from camwright._files import FORMATS, chosen_formats, json_bytes
from camwright._points.options import Reading
from camwright._schema import LONGEST, checked_number
from camwright._survey import Survey
from camwright._terminal import print_checks, print_error, print_figures, progress_bar

FAILED, BAD_INPUT = 1, 2

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key, as in plate.thickness=16."),
]
Output = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Where to write.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print what report.json holds.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"camwright {camwright.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Exact cams from a short TOML file. Start with `camwright new`.

    Exit codes: 0 done, 1 a check fails, 2 bad input or a file can't be written.
    """


@app.command()
def new(
    example: Annotated[str | None, typer.Argument(help="The example's name.")] = None,
    file: Annotated[Path | None, typer.Argument(help="By default EXAMPLE.toml.")] = None,
) -> None:
    """List the examples, or write one as a starter."""
    if example is not None:
        path = write_example(example, file)
        typer.echo(f"Wrote {path}. Edit it, then run: camwright build {path}")
        return
    width = max(map(len, examples()))
    for name, summary in examples().items():
        typer.echo(f"{name:{width}}  {summary}")
    typer.echo("\nStart from one with: camwright new EXAMPLE [FILE]")


@app.command()
def check(
    design: Annotated[Path, typer.Argument(help="A design file.")],
    as_json: AsJson = False,
    settings: Settings = None,
) -> None:
    """Print a design's figures and checks. Writes nothing."""
    evaluation = camwright.evaluate(camwright.load(design, _overrides(settings)))
    if as_json:
        typer.echo(json_bytes(evaluation.to_dict()).decode(), nl=False)
    else:
        print_figures(evaluation.figures)
        print_checks(evaluation.design.name, evaluation.checks)
    raise typer.Exit(0 if evaluation.passed else FAILED)


@app.command()
def build(
    designs: Annotated[list[Path], typer.Argument(help="One or more design files.")],
    output: Output = Path("outputs"),
    formats: Annotated[
        str | None, typer.Option(metavar="LIST", help=f"Any of {','.join(FORMATS)}. Default: all.")
    ] = None,
    settings: Settings = None,
    force: Annotated[
        bool, typer.Option("--force", help="Write the shop's files even if a check fails.")
    ] = False,
) -> None:
    """Write each design's parts and report into DIR/<its name>/."""
    wanted, overrides = chosen_formats(formats), _overrides(settings)
    stems: dict[str, Path] = {}
    for path in designs:
        if (first := stems.setdefault(path.stem.casefold(), path)) != path:
            raise InputError(f"{first} and {path} would share an output folder; rename one")
    code = 0
    for path in stems.values():
        try:
            design = camwright.load(path, overrides)
            with progress_bar(design.name) as progress:
                built = camwright.build(
                    design, output, formats=wanted, force=force, progress=progress
                )
        except CamwrightError as error:
            print_error(error)
            code = BAD_INPUT
            continue
        print_checks(design.name, built.checks, passes=False)
        count = len(built.files)
        typer.echo(f"Wrote {count} file{'s' * (count > 1)} to {output / design.name}")
        if not built.passed:
            code = max(code, FAILED)
            held = "None is for cutting; --force writes those too."
            typer.echo("They are forced: read the report before cutting." if force else held)
    raise typer.Exit(code)


Points = Annotated[Path, typer.Argument(help="CSV, text, xlsx, an AutoCAD script or a DXF.")]
Columns = Annotated[
    str | None, typer.Option(metavar="LIST", help="Two headings, or roles as in -,angle,radius.")
]
LengthUnit = Annotated[str | None, typer.Option(metavar="UNIT", help="mm, cm, m, um or in.")]
AngleUnit = Annotated[Literal["deg", "rad"] | None, typer.Option(help="Of polar points.")]
Decimal = Annotated[Literal["point", "comma"] | None, typer.Option(help="The decimal mark.")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="A workbook's sheet.")]
Contour = Annotated[int | None, typer.Option(metavar="N", min=1, help="A DXF's contour, from 1.")]


def _length(flag: str, text: str, least: float) -> float:
    try:
        return checked_number(text, "mm", least, LONGEST)
    except ValueError as error:
        raise InputError(f"{flag}: {text} {error}") from None


@app.command()
def curvature(
    points: Points,
    roller_diameter: Annotated[
        str | None, typer.Option(metavar="D", help="Take the points as a pitch curve.")
    ] = None,
    side: Annotated[
        Literal["inner", "outer", "both"] | None, typer.Option(help="The flanks that must hold.")
    ] = None,
    thickness: Annotated[str, typer.Option(metavar="T", help="Of the flanks' solids.")] = "10",
    closed: Annotated[
        bool | None, typer.Option("--closed/--open", help="Join the ends, or not.")
    ] = None,
    output: Output = Path("outputs"),
    as_json: AsJson = False,
    columns: Columns = None,
    length_unit: LengthUnit = None,
    angle_unit: AngleUnit = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    contour: Contour = None,
) -> None:
    """Find the radius of curvature at each of a profile's points."""
    from camwright._curvature import curvature_survey
    from camwright._point_flanks import Roller

    roller = None
    if roller_diameter is not None:
        diameter = _length("--roller-diameter", roller_diameter, 0.01)
        roller = Roller(diameter, side, _length("--thickness", thickness, 0.1))
    how = Reading(columns, length_unit, angle_unit, decimal, sheet, contour, closed, ("pitch",))
    _finish(curvature_survey(points, how, roller), output, as_json)


@app.command()
def inspect(
    design: Annotated[Path, typer.Argument(help="A design file.")],
    points: Points,
    part: Annotated[
        str | None, typer.Option(metavar="NAME", help="By default the nearest.")
    ] = None,
    probe_diameter: Annotated[
        str, typer.Option(metavar="D", help="The points are this probe's centres.")
    ] = "0",
    tolerance: Annotated[
        str | None, typer.Option(metavar="T", help="To each side. Default: the drawing's.")
    ] = None,
    fit: Annotated[bool, typer.Option("--fit", help="Shift and turn the points to fit.")] = False,
    output: Output = Path("outputs"),
    as_json: AsJson = False,
    settings: Settings = None,
    columns: Columns = None,
    length_unit: LengthUnit = None,
    angle_unit: AngleUnit = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    contour: Contour = None,
) -> None:
    """Compare measured points with the exact part."""
    from camwright._inspection import Inspection, inspection_survey

    limit = None if tolerance is None else _length("--tolerance", tolerance, 1e-6)
    asked = Inspection(part, _length("--probe-diameter", probe_diameter, 0), limit, fit)
    evaluation = camwright.evaluate(camwright.load(design, _overrides(settings)))
    how = Reading(columns, length_unit, angle_unit, decimal, sheet, contour)
    _finish(inspection_survey(evaluation, points, how, asked), output, as_json)


@app.command()
def serve(
    design: Annotated[Path | None, typer.Argument(help="A design file to start from.")] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 for any.")] = 8765,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Open the live designer, a page that only this machine can reach."""
    from camwright._live import server

    server.serve(design, port, not no_browser, lambda url: typer.echo(f"Open {url} (Ctrl-C stops)"))


def _finish(survey: Survey, output: Path, as_json: bool) -> None:
    report = survey.written(output)
    if as_json:
        typer.echo(json_bytes(report).decode(), nl=False)
    else:
        print_figures(report["figures"])
        print_checks(survey.name, survey.checks)
        typer.echo(f"Wrote {len(report['files'])} files to {output / survey.name}")
    raise typer.Exit(0 if survey.passed else FAILED)


def _overrides(settings: list[str] | None) -> dict[str, Any]:
    overrides = {}
    for setting in settings or ():
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals):
            raise InputError(f"--set {setting}: write KEY=VALUE, as in plate.thickness=16")
        try:
            overrides[key] = tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            overrides[key] = text
    return overrides


def main() -> None:
    # Importing the CAD libraries makes millions of objects that live to the end. Searching them
    # for garbage, on the way and again at exit, would take a fifth of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        # A console that lacks ° or · must still get the message.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="camwright")
    except CamwrightError as error:
        print_error(error)
        sys.exit(BAD_INPUT)
