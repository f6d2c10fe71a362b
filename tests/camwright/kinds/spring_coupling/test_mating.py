"""Whether the coupling's parts can be made, bought and put together."""

import math
import random

import numpy as np
import pytest
from pytest import approx

from cad.parts.standard.fits import deviations
from camwright._evaluating.loading import load_design
from camwright._kinds.spring_coupling import joints
from camwright._kinds.spring_coupling.sizes import Sizes
from tests.programs import header_of
from tests.readers import rs274
from tests.support import check, dxf_circles, evaluated, example, read_csv

NAME = "spring-coupling"


def sizes(**changes):
    return Sizes(load_design(example(NAME, **changes).to_dict(), {}).spec)


def test_the_nut_s_program_leaves_metal_for_the_thread(output):
    assert [2 * radius for _, radius in dxf_circles(output(NAME, "nut.dxf"))] == approx([46.5])
    cuts = [m.points for m in rs274(output(NAME, "nut.nc")) if not m.rapid and m.z < 0]
    radii = np.abs(np.concatenate(cuts))
    assert "and then thread M48x1.5-6H" in header_of(output(NAME, "nut.nc"))
    assert "6 mm for nut" in check(evaluated(NAME), "cutter").message
    assert 2 * radii[radii < 24].max() + 6 == approx(46.5, abs=0.002)


def test_bolts_and_balls_pass_their_holes(output):
    def circles(part):
        return sorted({round(2 * r, 6) for _, r in dxf_circles(output(NAME, f"{part}.dxf"))})

    assert circles("flange") == [6.6, 16, 48, 124]
    assert circles("holder-disc") == [12.1, 99]


def test_each_part_is_standard_or_has_a_drawing(output):
    table = read_csv(output(NAME, "parts.csv"))
    supply = dict(zip(table["part"], table["supply"], strict=True))
    bought = {part: words for part, words in supply.items() if "to be made" not in words}
    assert bought == {
        "bolt": "ISO 4762 M6x20-8.8",
        "key": "DIN 6885 A 8x7x16",
        "retaining-ring": "DIN 472 37x1.5",
    }
    for part in supply.keys() - bought.keys():
        assert output(NAME, supply[part].removeprefix("to be made: ")).is_file()


def test_the_strength_of_the_bolts_and_keys():
    figures = evaluated(NAME).figures
    assert figures["bolt_force_n"] == approx((20_000 / 110 / 0.12 + 180.946) / 6, rel=1e-5)
    for end in ("hub", "tail"):
        assert figures[f"{end}_key_crushing_mpa"] == approx(10_000 / 9 / (2.5 * (28 - 6)))
    assert figures["bearing_pressure_mpa"] == approx(180.946 / (math.pi * (30**2 - 24**2)), 1e-5)
    assert figures["bearing_friction_nm"] == approx(0.1 * 160.779 * 0.027, rel=1e-5)


def test_a_derived_hub_and_tail_grow_with_the_torque():
    changes = {"load__torque": 60, "key__length": 24, "pin__diameter": 10.5}
    result, grown = evaluated(NAME, **changes), sizes(**changes)
    assert result.passed
    assert (grown.hub_length, grown.tail) == (36, 45)
    assert result.figures["hub_key_crushing_mpa"] == approx(60_000 / 9 / (2.5 * 30))


def test_what_is_not_standard_is_said():
    result = evaluated(NAME, dimensions__bolt_diameter=7, detent__flank_angle=70)
    assert "the bolts are M6" in check(result, "bolt size").message
    assert check(result, "bearing friction").status == "warn"
    # These are the sizes that the example had before it took a standard ring.
    for given in ({"dimensions__ring_thickness": 1.2}, {"dimensions__trunnion_length": 104}):
        made = sizes(**given)
        assert not made.faults
        assert (made.ring.standard, made.ring.groove) == (False, approx(39.4))


def test_a_hub_that_nothing_centres_warns():
    result = evaluated(NAME, dimensions={"hub_bore": 60, "hub_diameter": 90})
    assert result.passed
    assert "dial gauge" in check(result, "hub bore").message


@pytest.mark.parametrize("size", [2, 5, 18, 48, 130, 480])
def test_what_must_move_has_play_and_the_pin_is_tight(size):
    def play(pair):
        hole, shaft = deviations(size, pair.outer_class), deviations(size, pair.inner_class)
        return hole.lower - shaft.upper, hole.upper - shaft.lower

    moving = "PILOT BEARING BEARING_OUTSIDE FLANGE DISCS DISC_KEYWAY BUSH JOURNAL SLOT SHAFT_COLLAR"
    assert all(play(getattr(joints, name))[0] > 0 for name in moving.split())
    assert play(joints.PIN)[1] <= 0.004


def test_at_any_size_the_standard_parts_fit():
    draw, standard = random.Random(19), 0
    for _ in range(40):
        k = math.exp(draw.uniform(-0.9, 1.8))
        lengths = {"spring__wire_diameter": 4, "spring__mean_diameter": draw.uniform(28, 34)}
        lengths |= {"key__seat_diameter": 32, "key__width": 8, "key__height": 7}
        lengths |= {"key__seat_depth": 4, "key__length": 16, "shaft__diameter": 18}
        s = sizes(
            **{key: round(k * length, 1) for key, length in lengths.items()},
            load__torque=10 * k**3 * draw.uniform(0.3, 8),
            detent__flank_angle=draw.uniform(30, 72),
            detent__bolt_count=draw.randint(2, 8),
        )
        assert not s.faults
        standard += s.ring.standard
        assert s.ring.bore == s.collar >= 2 * abs(s.coil.legs[0]) + s.coil.wire_diameter + 1
        assert s.ring.groove + 1 < s.thread.root < s.thread.diameter <= s.trunnion
        assert s.spec.shaft.diameter < s.ring.groove - 2 * s.ring.breadth < s.collar
        assert s.bush_collar - s.bush_length >= s.foot - 1e-9
        assert s.spring_seat + s.lift <= s.thread_start <= s.nut_seat - 2 * s.thread.pitch
        assert s.bolt_circle - s.screw.head > s.disc
        assert s.bolt_length - s.flange >= min(1.5 * s.screw.thread.diameter, s.rim)
        assert s.clamp_force(s.bolt_circle) <= s.preload
        for joint in (s.hub_key, s.tail_key):
            assert joint.crushing(1000 * s.spec.load.torque) <= 100 + 1e-9
    assert standard >= 36
