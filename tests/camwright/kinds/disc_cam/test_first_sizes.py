"""The sizes that are guessed for a follower and a linkage after a change of type."""

import cmath
import math

import pytest

from camwright._kinds import first_sizes_of

BASE_RADIUS = 40


def guesses(follower_type, kind="disc-cam", degrees_per_mm=1.0, sizes=(), **tables):
    design = {"follower": {"type": follower_type, **dict(sizes)}, **tables}
    before = repr(design)
    found = list(first_sizes_of(kind, design, BASE_RADIUS, degrees_per_mm))
    assert repr(design) == before
    return found


@pytest.mark.parametrize(
    ("follower_type", "keys"),
    [
        ("translating-point", set()),
        ("translating-roller", {"roller_diameter"}),
        ("oscillating-flat", {"pivot_distance"}),
        ("oscillating-roller", {"roller_diameter", "pivot_distance", "arm_length"}),
    ],
)
def test_a_follower_gets_only_the_sizes_that_it_needs(follower_type, keys):
    for guess in guesses(follower_type):
        assert guess["follower"].keys() == {"type", *keys}


def test_an_arm_s_end_travels_as_far_as_the_slide_did():
    arm = guesses("oscillating-roller", degrees_per_mm=0.2)[0]["follower"]["arm_length"]
    assert arm * math.radians(0.2) == pytest.approx(1, rel=0.02)


def test_a_stated_size_is_kept_and_the_arm_suits_it():
    for guess in guesses("oscillating-roller", sizes={"pivot_distance": 145.0}):
        assert (guess["follower"]["pivot_distance"], guess["follower"]["arm_length"]) == (145, 100)


def test_an_arm_on_a_drum_ends_over_the_axis():
    for guess in guesses("oscillating-roller", "barrel-cam", sizes={"roller_width": 8}):
        assert guess["follower"]["arm_length"] == guess["follower"]["pivot_distance"]


def lever_of(guess):
    """The pivot, and the lever as a vector. It lies along the arm, whose roller is on the cam."""
    pivot, arm = guess["follower"]["pivot_distance"], guess["follower"]["arm_length"]
    pitch = BASE_RADIUS + guess["follower"]["roller_diameter"] / 2
    x = (pitch**2 - arm**2 + pivot**2) / (2 * pivot)
    roller = complex(x, math.sqrt(pitch**2 - x**2))
    return pivot, (roller - pivot) * guess["linkage"]["lever_length"] / arm


def test_a_slider_lies_along_a_link_that_is_square_to_the_lever():
    guess = guesses("oscillating-roller", linkage={"type": "slider"})[0]
    (pivot, lever), linkage = lever_of(guess), guess["linkage"]
    link = cmath.rect(linkage["link_length"], math.radians(linkage["slide_direction"]))
    assert abs(cmath.phase(link / lever)) == pytest.approx(math.pi / 2, abs=0.01)
    assert complex(*linkage["slide_point"]) == pytest.approx(pivot + lever + link, abs=2)


def test_a_rocker_makes_a_parallelogram():
    guess = guesses("oscillating-roller", linkage={"type": "rocker"})[0]
    (pivot, lever), linkage = lever_of(guess), guess["linkage"]
    rocker = cmath.rect(linkage["rocker_length"], math.radians(linkage["rocker_angle"]))
    assert rocker == pytest.approx(lever, abs=0.6)
    frame = complex(*linkage["rocker_pivot"]) - pivot
    assert abs(frame) == pytest.approx(linkage["link_length"], abs=0.8)


def test_a_linkage_on_a_slide_gets_no_sizes():
    for guess in guesses("translating-roller", linkage={"type": "slider"}):
        assert guess["linkage"] == {"type": "slider"}
