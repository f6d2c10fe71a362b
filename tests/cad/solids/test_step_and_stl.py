import io

import numpy as np
import pytest
import trimesh

from cad.parts.shapes import Coil, Part, Plate, Turned
from cad.solids.stl import stl_bytes
from profiles.curve import Curve
from tests.cad.plates import PLATE, VOLUME
from tests.support import step_solids


def test_a_step_file_holds_one_solid_with_true_faces(tmp_path):
    from cad.solids.step import part_step

    (tmp_path / "p.step").write_bytes(part_step(Part("plate", PLATE), 0.001))
    (solid,) = step_solids(tmp_path / "p.step")
    assert solid.isValid()
    assert solid.Volume(1e-9) == pytest.approx(VOLUME, rel=1e-5)
    kinds = [face.geomType() for face in solid.Faces()]
    assert (kinds.count("CYLINDER"), kinds.count("EXTRUSION")) == (2, 3)
    assert "PRODUCT('plate'" in (tmp_path / "p.step").read_text()


def mesh_of(recipe, tolerance):
    mesh = trimesh.load_mesh(io.BytesIO(stl_bytes(recipe, tolerance)), "stl")
    assert mesh.is_volume
    return mesh


def test_a_plate_s_mesh_is_watertight_and_has_its_volume():
    assert mesh_of(PLATE, 0.001).volume == pytest.approx(VOLUME, rel=1e-4)


@pytest.mark.parametrize(
    ("recipe", "tolerance"),
    [(Plate(Curve.circle(200), 5), 0.001), (Turned(Curve.polygon([0, 200, 200 + 5j, 5j])), 0.02)],
)
def test_the_mesh_tolerance_is_absolute(recipe, tolerance):
    mesh = mesh_of(recipe, tolerance)
    rim = mesh.vertices[mesh.faces[np.abs(mesh.face_normals[:, 2]) < 0.1]]
    middles = (rim + np.roll(rim, 1, axis=1)) / 2
    assert 200 - np.hypot(middles[..., 0], middles[..., 1]).min() <= tolerance


@pytest.mark.one_in(3)
@pytest.mark.parametrize("right_handed", [True, False])
@pytest.mark.parametrize("ends", [{}, {"leg_length": 6}, {"ground": True}])
def test_a_coil_s_mesh_lies_on_its_solid(right_handed, ends):
    import cadquery

    from cad.solids.modelling import solid

    coil = Coil(3, 12, 5, 2.3, right_handed, **ends)
    mesh, body = mesh_of(coil, 0.02), solid(coil, 0.001)
    assert mesh.volume == pytest.approx(body.Volume(1e-6), rel=0.012)
    for point in mesh.triangles_center[:: len(mesh.faces) // 12]:
        assert body.Shells()[0].distance(cadquery.Vertex.makeVertex(*point)) <= 0.02
