"""How the command line ends: its exit codes, Ctrl-C, and errors that nothing else caught.

This is loaded before anything slow, so it imports only the standard library.
"""

import atexit
import contextlib
import errno
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from types import FrameType
from typing import Any, NoReturn

from camwright._reading.errors import CamwrightError

FAILED, BAD_INPUT, INTERNAL_ERROR = 1, 2, 3
# What a shell reports of a program that SIGINT or SIGPIPE has ended.
INTERRUPTED, PIPE_CLOSED = 130, 141

# Run even if the process ends without unwinding, to show the cursor again for example.
exit_hooks: list[Callable[[], object]] = []


class _CtrlC:
    """The first Ctrl-C unwinds the stack, which cleans up. A second one ends the process at once.

    So does one during an import: a compiled library that is stopped as it starts may crash.
    """

    pressed = False

    def __call__(self, number: int, frame: FrameType | None) -> None:
        files = (caller.f_code.co_filename for caller, _ in traceback.walk_stack(frame))
        if self.pressed or any(file.startswith("<frozen importlib") for file in files):
            _end_at_once()
        self.pressed = True
        # Python would print and then drop an interrupt that meets a finalizer.
        sys.unraisablehook = _end_at_once
        raise KeyboardInterrupt


def _end_at_once(*_: Any) -> NoReturn:
    try:
        while exit_hooks:
            exit_hooks.pop()()
    finally:
        os._exit(INTERRUPTED)


@contextlib.contextmanager
def handle_exits() -> Iterator[None]:
    """Turn whatever is raised inside into a line of text and an exit code, which is never 1."""
    ctrl_c = _CtrlC()
    installed = threading.current_thread() is threading.main_thread()
    if installed := installed and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, ctrl_c)
        atexit.register(signal.signal, signal.SIGINT, signal.SIG_IGN)
    try:
        try:
            yield
        except Exception as error:
            sys.exit(INTERRUPTED if ctrl_c.pressed else report_error(error))
        finally:
            _drop_unwritten()
            if installed and not ctrl_c.pressed:
                signal.signal(signal.SIGINT, signal.default_int_handler)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def report_error(error: Exception) -> int:
    """Print an error on standard error if possible, and return its exit code."""
    if isinstance(error, BrokenPipeError):
        return PIPE_CLOSED
    code, text = _code_and_text(error)
    with contextlib.suppress(OSError, AttributeError):
        for line in text.splitlines():
            _print_error(line)
    return code


def _print_error(line: str) -> None:
    """In colour, unless it is typer itself that can't be loaded."""
    if typer := sys.modules.get("typer"):
        typer.echo(f"{typer.style('error:', 'red', bold=True)} {line}", err=True)
    else:
        print(f"error: {line}", file=sys.stderr)


def _code_and_text(error: Exception) -> tuple[int, str]:
    if isinstance(error, CamwrightError):
        return BAD_INPUT, str(error)
    if isinstance(error, MemoryError):
        return BAD_INPUT, "there is not enough memory for this input"
    if isinstance(error, OSError) and error.filename:
        return BAD_INPUT, f"{error.filename}: {error.strerror}"
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return BAD_INPUT, f"can't write to standard output: {error.strerror}"
    frames = traceback.extract_tb(error.__traceback__)
    place = "".join(f" in {Path(last.filename).name}, line {last.lineno}" for last in frames[-1:])
    what = " ".join(f"{type(error).__name__}{place}: {error}".split())[:300]
    return INTERNAL_ERROR, f"camwright has a fault ({what}). Please report it, with your input"


def _drop_unwritten() -> None:
    """Discard output that can't be flushed. Python would retry at exit, and alter the exit code."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with contextlib.suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
