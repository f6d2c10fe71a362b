"""Loading cadquery, which is slow and needs system libraries."""

import importlib

from cad.errors import KernelUnavailableError


def load_kernel() -> None:
    """Call this before importing `cad.solids` or `cad.step`: it explains a failure."""
    try:
        importlib.import_module("cadquery")
    except (ImportError, OSError) as error:
        raise KernelUnavailableError(
            f"cadquery, which makes the solids, can't be loaded ({error}). On Debian or Ubuntu run "
            "`apt-get install libgl1 libx11-6 libexpat1`. "
            "Formats without solids still work: --formats dxf,csv,gcode,pdf,html"
        ) from error
