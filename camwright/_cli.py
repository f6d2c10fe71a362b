"""The command line's entry point."""

import atexit
import gc
import io
import sys
from typing import Annotated

import typer

import camwright
from camwright._commands import designs, points
from camwright._commands.common import BAD_INPUT
from camwright._commands.terminal import print_error
from camwright._errors import CamwrightError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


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


for command in (
    designs.new,
    designs.check,
    designs.build,
    points.curvature,
    points.inspect,
    designs.serve,
):
    app.command()(command)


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
