"""Putting a build's files into its folder: all of them or none, and over nothing but our own.

The folder's report.json lists what the last build wrote. Every other file there is the user's.
"""

import contextlib
import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path

from camwright._errors import OutputError
from camwright._files import REPORT


def check_writable(folder: Path) -> None:
    """Refuse at once what would only fail after the slow work."""
    with _explained(folder):
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise NotADirectoryError(0, f"{nearest} is a file, not a folder")
        with tempfile.TemporaryFile(dir=nearest):
            pass


def write_folder(folder: Path, contents: Mapping[str, bytes], kind: str) -> None:
    with _explained(folder):
        earlier = _earlier_files(folder, kind)
        for name, data in contents.items():
            path = folder / name
            ours = path.is_file() and (name in earlier or path.read_bytes() == data)
            if os.path.lexists(path) and not ours:
                raise OutputError(
                    f"{path} is in the way, and no {REPORT} there lists it as camwright's. "
                    "Move it, or choose another folder with -o"
                )
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".camwright-", dir=folder) as staging:
            new, old = Path(staging, "new"), Path(staging, "old")
            new.mkdir()
            old.mkdir()
            for name, data in contents.items():
                (new / name).write_bytes(data)
            # Stale files go first and the report last, so it never stands beside one of them.
            names = [*sorted(earlier - set(contents)), *contents]
            for name in names:
                if (folder / name).is_file():
                    shutil.copy2(folder / name, old / name)
            with _signals_held():
                _swap(folder, new, old, names)


def _swap(folder: Path, new: Path, old: Path, names: list[str]) -> None:
    def take(source: Path, name: str) -> None:
        if (source / name).exists():
            (source / name).replace(folder / name)
        else:
            (folder / name).unlink(missing_ok=True)

    touched = []
    try:
        for name in names:
            touched.append(name)
            take(new, name)
    except BaseException:
        for name in touched:
            with contextlib.suppress(OSError):
                take(old, name)
        raise


def _earlier_files(folder: Path, kind: str) -> set[str]:
    try:
        report = json.loads((folder / REPORT).read_bytes())
        listed = {name for name in report["files"] if isinstance(name, str)}
        # A design's output is not cleared away by a report on points, nor the other way round.
        if (report["design"] is None) != (kind in ("curvature", "inspection")):
            raise OutputError(
                f"{folder} holds the output of a {report['kind']}; choose another folder with -o"
            )
    except (FileNotFoundError, ValueError, KeyError, TypeError, RecursionError):
        return set()
    # Only what really lies in the folder, whatever paths the report has been edited to name.
    return {path.name for path in folder.iterdir() if path.name in listed and path.is_file()}


@contextlib.contextmanager
def _signals_held() -> Iterator[None]:
    """Ctrl-C and a request to terminate wait for the few milliseconds of the swap."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM)
    handlers = [signal.signal(n, lambda number, _: caught.append(number)) for n in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, handlers, strict=True):
            signal.signal(number, handler)
        for found in caught:
            signal.raise_signal(found)


@contextlib.contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise OutputError(
            f"can't write to {folder}: {cause}. Close its files in other programs, "
            "or choose another folder with -o"
        ) from None
