"""The line of contact is never longer than the flank is high."""

import pytest

from camwright._framework.checks import advice_of
from tests.support import check, evaluated

LOAD = {"follower_mass": 0.5, "spring_preload": 200}


@pytest.mark.parametrize(
    ("name", "speed"),
    [("disc-cam", "speed_rpm"), ("barrel-cam", "speed_rpm"), ("linear-cam", "speed")],
)
def test_a_follower_wider_than_the_flank_lowers_no_stress(name, speed):
    plain = evaluated(name, load=LOAD | {speed: 100})
    wide = evaluated(name, load=LOAD | {speed: 100, "contact_width": 200})
    assert wide.figures["max_contact_stress_mpa"] == plain.figures["max_contact_stress_mpa"]
    assert check(wide, "contact width").status == "warn"


def test_a_tight_crown_is_advised_to_be_flatter_however_far_that_is():
    load = LOAD | {"speed_rpm": 100}
    stress = evaluated("disc-cam", load=load, follower__crown_radius=600).figures
    limit = stress["max_contact_stress_mpa"]
    tight = evaluated("disc-cam", load=load, follower__crown_radius=3, limits__contact_stress=limit)
    settings = advice_of(check(tight, "contact stress")).settings
    assert settings == {"follower.crown_radius": pytest.approx(600, rel=0.01)}
