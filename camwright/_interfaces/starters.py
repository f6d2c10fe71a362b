"""The designs that ship as starters."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from cad.signals import defer_signals
from camwright._reading.errors import InputError, OutputError
from camwright._reading.wording import suggestion

_FOLDER = Path(__file__).parent.parent / "examples"
_FILE_KEY = re.compile(r'\bfile = "([^"]+)"')


def examples() -> dict[str, str]:
    """Each example's name, and the first line of its comment."""
    paths = sorted(_FOLDER.glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: path.read_text("utf-8").splitlines()[0].lstrip("# ") for path in paths}


def example_path(name: str) -> Path:
    stem = name.lower().removesuffix(".toml")
    if stem not in examples():
        raise InputError(f'there is no example "{name}"; {suggestion(stem, examples())}')
    return _FOLDER / f"{stem}.toml"


def write_example(name: str, path: Path | None) -> Path:
    """Copy an example, and beside it the files that it names."""
    source = example_path(name)
    if path is None or path.is_dir():
        path = (path or Path()) / source.name
    files = _destinations(source, path)
    # Files shared with another example may exist already. They are reused if unchanged.
    shared = [copy for copy, original in files.items() if original.stem != source.stem]
    contents = {copy: _with_new_names(original, files) for copy, original in files.items()}
    for copy in shared:
        if _has_content(copy, contents[copy]):
            del contents[copy]
    write_new(contents)
    return path


def _destinations(source: Path, path: Path) -> dict[Path, Path]:
    """Where an example and its files go. Under another name, their names start with that."""
    stem, copies = path.name.removesuffix(".toml"), {path: source}
    for original in _referenced_files(source):
        if original.stem == source.stem:
            name = stem + original.suffix
        else:
            name = original.name if stem == source.stem else f"{stem}-{original.name}"
        copies[path.with_name(name)] = original
    return copies


def _referenced_files(example: Path) -> Iterator[Path]:
    """The files that an example names, and those that they name in turn."""
    if example.suffix == ".toml":
        for name in _FILE_KEY.findall(example.read_text("utf-8")):
            yield _FOLDER / name
            yield from _referenced_files(_FOLDER / name)


def _with_new_names(original: Path, copies: Mapping[Path, Path]) -> bytes:
    """A file's bytes, with the copies' names in place of the originals'."""
    if original.suffix != ".toml":
        return original.read_bytes()
    names = {old.name: json.dumps(new.name, ensure_ascii=False) for new, old in copies.items()}
    text = original.read_bytes().decode()
    return _FILE_KEY.sub(lambda found: f"file = {names[found[1]]}", text).encode()


def _has_content(path: Path, data: bytes) -> bool:
    try:
        return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data
    except OSError:
        return False


def refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        raise OutputError(f"{path} exists and is left as it is; give another file name") from None


def write_new(files: Mapping[Path, bytes]) -> None:
    """Write all of the files or none, and never overwrite one."""
    created = []
    with defer_signals():
        try:
            for path, data in files.items():
                with path.open("xb") as file:
                    created.append(path)
                    file.write(data)
        except OSError as error:
            for partial in created:
                partial.unlink(missing_ok=True)
            if isinstance(error, FileExistsError):
                refuse_existing(path)
            raise OutputError(f"can't write {path}: {error.strerror}") from None
