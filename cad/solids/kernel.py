"""Loading cadquery, which is slow and needs system libraries."""

import contextlib
import importlib
import signal

from cad.errors import KernelUnavailableError
from cad.signals import defer_signals


def load_kernel() -> None:
    """Import cadquery, or explain why that fails. Call it before `modelling` or `step`."""
    # A KeyboardInterrupt inside the kernel's start-up comes out as an ImportError, or crashes it.
    # A program with a handler of its own keeps its own handling of Ctrl-C.
    raises = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    try:
        with defer_signals() if raises else contextlib.nullcontext():
            importlib.import_module("cadquery")
    except (ImportError, OSError, MemoryError) as error:
        if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            raise KeyboardInterrupt from None
        raise KernelUnavailableError(
            f"cadquery, which makes the solids, can't be loaded ({str(error) or 'out of memory'}). "
            f"{_remedy(error)}. Formats without solids still work: --formats dxf,csv,gcode,pdf,html"
        ) from error


def _remedy(error: Exception) -> str:
    """A shortage of memory shows as one of several errors, and some of them don't name it."""
    if "cannot open shared object file" in str(error):
        return "On Debian or Ubuntu run `apt-get install libgl1 libx11-6 libexpat1`"
    if isinstance(error, ModuleNotFoundError):
        return "Install camwright again"
    return "It needs about 1.2 GB of memory; if this process may use that much, install it again"
