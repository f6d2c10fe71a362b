"""The designs that ship as starters."""

from pathlib import Path

from camwright._errors import InputError, OutputError, suggestion

_FOLDER = Path(__file__).with_name("examples")


def examples() -> dict[str, str]:
    """Each example's name, and the first line of its comment."""
    paths = sorted(_FOLDER.glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: path.read_text("utf-8").splitlines()[0].lstrip("# ") for path in paths}


def example_bytes(name: str) -> bytes:
    stem = name.lower().removesuffix(".toml")
    if stem not in examples():
        raise InputError(f'there is no example "{name}"; {suggestion(stem, examples())}')
    return (_FOLDER / f"{stem}.toml").read_bytes()


def write_example(name: str, path: Path | None) -> Path:
    data = example_bytes(name)
    if path is None or path.is_dir():
        path = (path or Path()) / f"{name.lower().removesuffix('.toml')}.toml"
    try:
        with path.open("xb") as file:
            file.write(data)
    except FileExistsError:
        raise OutputError(f"{path} exists and is left as it is; give another file name") from None
    except OSError as error:
        raise OutputError(f"can't write {path}: {error.strerror}") from None
    return path
