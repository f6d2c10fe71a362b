"""A design file on its way to the page."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from camwright._evaluating.loading import design_data, kind_of, parsed, read_design, validated
from camwright._framework.scope import errors_under
from camwright._interfaces.comments import is_tables, without_nulls
from camwright._interfaces.live.editing.edits import keys_for
from camwright._kinds._cams.motion.table.file import READ_KEYS, READER_KEYS
from camwright._kinds.camshaft.cam_files import with_file_read
from camwright._kinds.camshaft.spec import MOST_CAMS
from camwright._reading.errors import reading
from camwright._reading.text import decode


def opened(name: str, content: bytes) -> dict[str, Any]:
    """A design file as the page takes it: its data, its source and its kind's keys.

    Only the kind must be right. The page shows any other error at its field.
    """
    data, source = parsed(content), decode(content).text
    keys = keys_for(kind_of(data))
    return {
        "name": name,
        "data": _plain(data),
        "source": "" if source.lstrip().startswith("{") else source,
        "keys": keys,
    }


def opened_file(path: Path) -> dict[str, Any]:
    """The design that the command line names. Its files are read now, and never again."""
    with reading(path):
        document = opened(path.stem, read_design(path))
        data = document["data"]
        if is_tables(cams := data.get("cams")) and len(cams) <= MOST_CAMS:
            for index, cam in enumerate(cams):
                with errors_under(f"cams.{index}"):
                    cams[index] = _plain(with_file_read(cam, path.parent, design_data))
        if any("file" in step for step in _steps(data)):
            whole = validated(data, path.parent, []).model_dump(mode="json")
            for step, read in zip(_steps(data), _steps(whole), strict=True):
                if step.pop("file", None):
                    for key in READER_KEYS:
                        step.pop(key, None)
                    step |= {key: read[key] for key in READ_KEYS if read.get(key) is not None}
    return document


def _steps(design: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The steps of a design's motion, and of its cams'."""
    if is_tables(design.get("motion")):
        yield from design["motion"]
    for cam in design["cams"] if is_tables(design.get("cams")) else ():
        yield from _steps(cam)


def _plain(data: dict[str, Any]) -> dict[str, Any]:
    """JSON has no dates and no NaN, so they go as text."""
    return json.loads(json.dumps(without_nulls(data), default=str), parse_constant=str)
