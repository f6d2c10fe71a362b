"""Exact cams from a short TOML file. The names in `__all__` are the whole public interface."""

from camwright._build import build, solid
from camwright._checks import Check
from camwright._design import Design, load
from camwright._errors import CamwrightError, InputError, OutputError
from camwright._evaluation import Evaluation, evaluate
from camwright._version import __version__

__all__ = [
    "CamwrightError",
    "Check",
    "Design",
    "Evaluation",
    "InputError",
    "OutputError",
    "__version__",
    "build",
    "evaluate",
    "load",
    "solid",
]
