"""Exact cams from a short TOML file. The names in `__all__` are the whole public interface."""

import importlib
from typing import TYPE_CHECKING

from camwright._reading.errors import CamwrightError, InputError, OutputError
from camwright._version import __version__

__all__ = [
    "CamwrightError",
    "Check",
    "Design",
    "Evaluation",
    "InputError",
    "OutputError",
    "Recovery",
    "__version__",
    "build",
    "evaluate",
    "load",
    "recover",
    "solid",
]

# The rest loads on first use, so that the command line has charge of Ctrl-C before numpy starts to.
_PYTHON = "camwright._interfaces.python"

if TYPE_CHECKING:
    from camwright._framework.checks import Check
    from camwright._interfaces.python import (
        Design,
        Evaluation,
        Recovery,
        build,
        evaluate,
        load,
        recover,
        solid,
    )
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'camwright' has no attribute {name!r}")
        return getattr(importlib.import_module(_PYTHON), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
