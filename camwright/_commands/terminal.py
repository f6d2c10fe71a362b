"""What the command line prints."""

import shutil
import sys
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import typer

from camwright._checks import Check, verdict
from camwright._files import Progress
from camwright._quantities import figure_text, label_and_unit

_COLOURS = {"pass": "green", "warn": "yellow", "fail": "red"}


def print_figures(figures: Mapping[str, float | None]) -> None:
    rows = [(*label_and_unit(name), value) for name, value in figures.items()]
    width = max((len(label) for label, _, _ in rows), default=0)
    for label, unit, value in rows:
        typer.echo(
            f"  {label:{width}} {figure_text(value):>12} {unit * (value is not None)}".rstrip()
        )
    typer.echo()


def print_checks(name: str, checks: Sequence[Check], passes: bool = True) -> None:
    """The checks and the verdict. Lines are wrapped for a terminal, and left whole for a pipe."""
    width = shutil.get_terminal_size().columns - 9 if sys.stdout.isatty() else 10_000
    for check in checks:
        if passes or check.status != "pass":
            status = typer.style(check.status.upper(), _COLOURS[check.status], bold=True)
            lines = textwrap.wrap(f"{check.name}: {check.message}", max(width, 30))
            typer.echo(f"  {status}  " + "\n        ".join(lines))
    status, words = verdict(checks)
    typer.echo(f"{name}: {typer.style(words.lower(), _COLOURS[status])}")


def print_error(error: Exception) -> None:
    for line in str(error).splitlines():
        typer.echo(f"{typer.style('error:', 'red', bold=True)} {line}", err=True)


@contextmanager
def progress_bar(name: str) -> Iterator[Progress | None]:
    """A bar on a terminal. A log or a pipe gets none."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    label = progress.TextColumn("{task.description}", markup=False)
    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), label)
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(name, total=None)
        yield lambda file, done, total: bar.update(
            task, description=f"{name}: {file}", completed=done, total=total, refresh=True
        )
