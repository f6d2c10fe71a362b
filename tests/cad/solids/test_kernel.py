"""What the user is told when cadquery can't be loaded."""

import pytest

from cad.errors import KernelUnavailableError
from cad.solids import kernel


@pytest.mark.parametrize(
    ("error", "remedy"),
    [
        (ImportError("libGL.so.1: cannot open shared object file: No such file"), "libgl1"),
        (ImportError("libGL.so.1: failed to map segment from shared object"), "GB of memory"),
        (ImportError("cannot import name 'IVtkOCC_Shape' from 'OCP.IVtkOCC'"), "GB of memory"),
        (MemoryError(), "GB of memory"),
        (ModuleNotFoundError("No module named 'cadquery'"), "Install camwright again"),
    ],
)
def test_the_remedy_suits_the_cause(error, remedy, monkeypatch):
    def fail(name):
        raise error

    monkeypatch.setattr(kernel.importlib, "import_module", fail)
    with pytest.raises(KernelUnavailableError, match=remedy) as raised:
        kernel.load_kernel()
    assert ("libgl1" in str(raised.value)) == (remedy == "libgl1")
