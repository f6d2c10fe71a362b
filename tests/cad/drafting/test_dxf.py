import io

import ezdxf
import numpy as np
import pytest

from cad.drafting.dxf import Dialect, Layer, dxf_bytes
from cad.units import INCH, MILLIMETRE
from tests.cad.plates import PLATE


def read(dialect):
    layer = Layer("CUT", (*PLATE.contours, *PLATE.holes))
    return ezdxf.read(io.StringIO(dxf_bytes([layer], 0.001, dialect).decode("cp1252")))


@pytest.mark.parametrize(("unit", "codes"), [(MILLIMETRE, (4, 1)), (INCH, (1, 0))])
def test_a_dxf_states_its_units(unit, codes):
    document = read(Dialect(unit))
    assert (document.header["$INSUNITS"], document.header["$MEASUREMENT"]) == codes
    assert not document.audit().has_errors


@pytest.mark.parametrize("unit", [MILLIMETRE, INCH])
@pytest.mark.parametrize("r12", [False, True])
@pytest.mark.parametrize("separate", [False, True])
def test_every_dialect_holds_the_same_contours(unit, r12, separate):
    document = read(Dialect(unit, r12, separate))
    space = document.modelspace()
    polyline = "POLYLINE" if r12 else "LWPOLYLINE"
    assert document.dxfversion == ("AC1009" if r12 else "AC1015")
    assert {e.dxftype() for e in space} == {
        "CIRCLE",
        *(["LINE", "ARC"] if separate else [polyline]),
    }
    assert {e.dxf.layer for e in space} == {"CUT"}
    plain = (
        list(space)
        if separate
        else [p for e in space.query(polyline) for p in e.virtual_entities()]
    )
    arcs = [e for e in plain if e.dxftype() == "ARC"]
    assert all(arc.dxf.extrusion.z == 1 for arc in arcs)
    points = np.array([v.xyz for arc in arcs for v in arc.flattening(0.01 / unit.mm)]) * unit.mm
    x, y = points[:, 0], points[:, 1]
    off = [np.abs(np.hypot(x / a, y / b) - 1) * b for a, b in [(200, 90), (100, 60), (80, 40)]]
    assert np.min(off, axis=0).max() < 0.001
