"""A shaft's raw data without references to its cams' files."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from camwright._framework.scope import errors_under
from camwright._kinds.camshaft.cam_files import with_file_read
from camwright._kinds.camshaft.spec import MOST_CAMS


def inline_members(design: dict[str, Any], folder: Path, read: Callable[[Path], Any]) -> None:
    cams = design.get("cams")
    if isinstance(cams, list) and len(cams) <= MOST_CAMS and all(isinstance(c, dict) for c in cams):
        for index, cam in enumerate(cams):
            with errors_under(f"cams.{index}"):
                cams[index] = with_file_read(cam, folder, read)
