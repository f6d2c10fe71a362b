"""An error in a member names every key as the camshaft's file has it."""

import pytest

import camwright
from tests.support import example

TABLE = {"law": "table", "points": [[0, 0], [20, 1], [40, 3], [60, 6]]}
BLEND = {"law": "polynomial", "angle": 100, "lift": "auto"}


def error_of(follower, motion):
    cam = {"name": "a", "z": 0, "follower": follower, "motion": motion}
    design = camwright.load({"kind": "camshaft", "shaft": {"diameter": 16}, "cams": [cam]})
    with pytest.raises(camwright.InputError) as caught:
        camwright.evaluate(design)
    return str(caught.value)


def test_the_follower_that_can_follow_a_profile():
    cam = example("tangent-cam", follower__offset=500).to_dict()
    assert error_of(cam["follower"], cam["motion"]).endswith("with cams.0.follower.offset = 0")


def test_the_table_that_a_blend_meets():
    motion = [TABLE, BLEND, {"law": "cycloidal", "angle": 200, "to": 0}]
    assert "the table of cams.0.motion.0;" in error_of({"roller_diameter": 20}, motion)
