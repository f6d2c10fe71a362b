"""Our tables and formulas against rows of published tables."""

import pytest
from pytest import approx

from cad.parts.standard.keyways import key_designation
from cad.parts.standard.rings import RINGS, standard_ring
from cad.parts.standard.screws import SCREWS, screw_length, standard_screw
from cad.parts.standard.threads import FINE_THREADS, fine_thread


@pytest.mark.parametrize(
    ("size", "pitch_diameter", "root", "area", "drill", "hole"),
    [
        (3, 2.675, 2.387, 5.03, 2.5, 3.4),
        (4, 3.545, 3.141, 8.78, 3.3, 4.5),
        (6, 5.350, 4.773, 20.1, 5, 6.6),
        (8, 7.188, 6.466, 36.6, 6.8, 9),
        (12, 10.863, 9.853, 84.3, 10.2, 13.5),
        (20, 18.376, 16.933, 245, 17.5, 22),
    ],
)
def test_coarse_threads(size, pitch_diameter, root, area, drill, hole):
    screw = standard_screw(size)
    thread = screw.thread
    assert (thread.pitch_diameter, thread.root) == approx((pitch_diameter, root), abs=6e-4)
    assert thread.stress_area == approx(area, rel=2e-3)
    assert (thread.tap_drill, screw.clearance_hole) == (drill, hole)


def test_a_tap_drill_leaves_a_full_thread_and_a_head_covers_its_hole():
    for thread in (*FINE_THREADS, *(screw.thread for screw in SCREWS)):
        minor = thread.diameter - 1.0825 * thread.pitch
        assert minor <= thread.tap_drill <= minor + 0.15 * thread.pitch
    assert all(s.thread.diameter < s.clearance_hole <= 0.75 * s.head for s in SCREWS)


def test_the_nearest_size_is_on_the_side_that_fits():
    assert [fine_thread(size).name for size in (48, 54, 84.5)] == ["M48×1.5", "M52×1.5", "M82×2"]
    assert standard_screw(6.35).designation(screw_length(18)) == "ISO 4762 M6×20-8.8"
    assert standard_ring(43).designation == "DIN 472 45×1.75"
    assert standard_ring(301) is standard_ring(7) is None
    assert [key_designation(8, 7, n) for n in (16, 17)] == ["DIN 6885 A 8×7×16", ""]


@pytest.mark.parametrize(
    "row", [(19, 1, 20, 1.1, 1.5), (37, 1.5, 39, 1.6, 3), (80, 2.5, 83.5, 2.65, 5.3)]
)
def test_rings(row):
    ring = standard_ring(row[0])
    assert (*ring[:3], ring.groove_width, ring.margin) == approx(row)


def test_the_table_of_rings_has_no_typing_error():
    for column in (
        [ring.thickness for ring in RINGS],
        [round(ring.groove - ring.bore, 6) for ring in RINGS],
        [ring.breadth for ring in RINGS],
    ):
        assert column == sorted(column)
    assert all(ring.opening < ring.groove - 2 * ring.breadth < ring.bore for ring in RINGS)
