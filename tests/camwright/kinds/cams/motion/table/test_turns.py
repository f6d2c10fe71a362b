"""How a table's rows make a turn: crank degrees, their zero, their closing, and their keys."""

import json

import numpy as np
import openpyxl
import pytest
from pytest import approx

import camwright
from tests.followers import lift_of
from tests.lift_tables import (
    EVERY_DEGREE,
    design_of,
    disc_cam,
    evaluated_positions,
    lobe,
    motion_positions,
    positions,
    text_of,
    warnings,
)
from tests.support import check

STEPS = lobe(start=40, half=100, lift=10)
WANTED = lift_of(STEPS, EVERY_DEGREE)
ANGLES = np.arange(0, 361, 2)
CRANK = "Crank angle [deg],Lift [mm]"


def table(angles, factor=1, header="angle_deg,lift_mm", ratio=1):
    return text_of(factor * angles, ratio * lift_of(STEPS, angles % 360), 4, header)


FORMS = {
    "a crank's degrees": (table(ANGLES, 2, CRANK), {}),
    "a crank's, about top dead centre": (table(ANGLES - 90, 2, CRANK), {}),
    "a crank's, by the key": (table(ANGLES, 2), {"turn": 720}),
    "a two-stroke's": (table(ANGLES, 1, CRANK), {"turn": 360}),
    "seconds": (table(ANGLES, 1 / 720, "time_s,lift_mm"), {"turn": 0.5}),
    "a rocker": (table(ANGLES, ratio=1.6), {"lift_ratio": 1.6}),
    "no closing row": (table(ANGLES[:-1]), {}),
    "no opening row": (table(ANGLES[1:]), {}),
    "a row too many": (table(np.arange(0, 364, 2)), {}),
    "from another angle": (table(ANGLES + 300), {}),
    "over the dial's zero": (table((ANGLES + 300) % 360), {}),
    "closed by a 0": (table(ANGLES % 360), {}),
    "backward": (table(ANGLES[::-1]), {}),
    "a row twice": (table(np.sort(np.append(ANGLES, 100))), {}),
    "rounded radians": (
        text_of(np.radians(ANGLES).round(4), lift_of(STEPS, ANGLES), 4, "angle_rad,lift_mm"),
        {},
    ),
    "an encoder's steps": (
        text_of(np.linspace(0, 360, 257).round(2), lift_of(STEPS, np.linspace(0, 360, 257)), 4),
        {},
    ),
    "keys for all": (
        "a;b;c\n"
        + "".join(f"{np.radians(a):.9f};7;{s / 25.4:.6f}\n" for a, s in enumerate(WANTED)).replace(
            ".", ","
        ),
        {"columns": "angle,-,lift", "angle_unit": "rad", "length_unit": "in", "decimal": "comma"},
    ),
}


@pytest.mark.one_in(4)
@pytest.mark.parametrize("form", FORMS)
def test_each_way_to_write_a_turn_gives_the_same_cam(form, tmp_path):
    text, keys = FORMS[form]
    result, found = evaluated_positions(design_of(tmp_path, text, **keys))
    assert found == approx(WANTED, abs=2e-4)
    assert warnings(result) == []
    again = camwright.load(json.loads(json.dumps(result.to_dict()))["design"])
    assert camwright.evaluate(again).figures == result.figures


def test_a_turn_that_starts_in_a_move_keeps_its_zero(tmp_path):
    result, found = motion_positions(design_of(tmp_path, table(ANGLES + 100)))
    assert found + WANTED[100] == approx(WANTED, abs=2e-4)
    assert "first row is at 100°" in check(result, "table").message


def test_typed_rows_count_from_the_first_unless_their_turn_is_stated():
    step = {"law": "table", "points": [[90, 0], [180, 5], [270, 10], [360, 5], [450, 0]]}
    assert motion_positions(disc_cam([step]))[1][[0, 180]] == approx([0, 10])
    assert motion_positions(disc_cam([step | {"turn": 360}]))[1][[90, 270]] == approx([0, 10])


def test_a_lobe_in_crank_degrees_asks_for_its_turn(tmp_path):
    text, dwell = table(np.arange(40, 241, 2), 2, CRANK), {"law": "dwell", "angle": 160}
    with pytest.raises(camwright.InputError, match=r"the crank's, and cover 400°; add turn = 720"):
        design_of(tmp_path, text, dwell)
    result, found = evaluated_positions(design_of(tmp_path, text, dwell, turn=720))
    assert (found[:320], warnings(result)) == (approx(WANTED[40:360], abs=2e-4), [])
    result, found = evaluated_positions(design_of(tmp_path, text, turn=720))
    assert found == approx(WANTED, abs=2e-4)
    assert "the rest of the turn is taken as a dwell" in check(result, "table").message
    assert warnings(result) == ["table"]


def test_half_a_turn_of_the_crank_is_no_turn_of_the_cam(tmp_path):
    with pytest.raises(camwright.InputError, match="add turn = 720"):
        design_of(tmp_path, table(ANGLES, 1, CRANK))


def test_many_rows_past_a_turn_may_be_a_crank_s(tmp_path):
    result = camwright.evaluate(design_of(tmp_path, table(np.arange(0, 391, 2))))
    assert warnings(result) == ["table"]
    assert "set motion.0.turn to 720" in check(result, "table").message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            table(ANGLES, 2),
            "360° too much; if the table is in a crank's degrees, set motion.0.turn",
        ),
        (table(np.arange(40, 241, 2)), 'add the step { law = "dwell", angle = 160 }'),
        (table(ANGLES) + table(ANGLES, header=""), "0 follows 360"),
        (table(ANGLES[:-1]) + "360,0.0500\n", "0.05 mm above its start, and the rows' noise"),
    ],
    ids=["crank", "lobe", "twice", "open"],
)
def test_rows_that_make_no_turn_are_refused(text, message, tmp_path):
    with pytest.raises(camwright.InputError, match=message):
        camwright.evaluate(design_of(tmp_path, text))


def test_a_turn_closes_within_its_noise(tmp_path):
    lifts = 5 - 5 * np.cos(np.radians(ANGLES))
    lifts[-1] = 0.01
    result = camwright.evaluate(design_of(tmp_path, text_of(ANGLES, lifts, 2)))
    assert (result.figures["stroke_mm"], warnings(result)) == (approx(10, abs=0.003), [])
    assert "the last row misses by 0.01 mm" in check(result, "table").message


def test_a_scattered_rise_closes_with_the_steps_after_it(tmp_path):
    angles = np.arange(40, 141)
    lifts = WANTED[angles] + np.random.default_rng(2).normal(0, 0.003, len(angles))
    others = {"law": "cycloidal", "angle": 100, "lift": -10}, {"law": "dwell", "angle": 160}
    result, found = evaluated_positions(design_of(tmp_path, text_of(angles, lifts), *others))
    assert found[:320] == approx(WANTED[40:360], abs=0.005)
    assert warnings(result) == []


def test_a_sheet_is_chosen_by_its_key(tmp_path):
    book = openpyxl.Workbook()
    for name, size in (("Inlet", 1), ("Exhaust", 0.8)):
        sheet = book.create_sheet(name)
        for row in [("Angle", "Lift"), *enumerate((size * WANTED).tolist())]:
            sheet.append(row)
    book.save(tmp_path / "cams.xlsx")
    step = {"law": "table", "file": str(tmp_path / "cams.xlsx")}
    with pytest.raises(camwright.InputError, match="settle it with sheet = "):
        disc_cam([step])
    result = camwright.evaluate(disc_cam([step | {"sheet": "exhaust"}]))
    assert result.figures["stroke_mm"] == approx(8)


def test_points_take_their_units_from_the_keys():
    points = [[0, 0], [np.pi / 2, 0.2], [np.pi, 0.5], [1.5 * np.pi, 0.2], [2 * np.pi, 0]]
    design = disc_cam(
        [{"law": "table", "points": points, "length_unit": "in", "angle_unit": "rad"}]
    )
    assert design.to_dict()["motion"][0]["points"][2] == approx([180, 12.7])
    assert camwright.load(design.to_dict()).to_dict() == design.to_dict()


@pytest.mark.parametrize("key", ["turn", "lift_ratio", "smoothing"])
def test_only_a_table_takes_a_table_s_keys(key):
    with pytest.raises(camwright.InputError, match=f'motion.1.{key}: only law = "table"'):
        camwright.evaluate(disc_cam([STEPS[0], STEPS[1] | {key: 2}, *STEPS[2:]]))


def test_the_example_brings_its_table(cli, tmp_path):
    assert cli("new", "lift-table", "my 'ü' cam.toml")[0] == 0
    result, found = positions(camwright.load(tmp_path / "my 'ü' cam.toml"), tmp_path)
    k = np.clip((EVERY_DEGREE - 145) / 180, 0, 1)
    assert (found, warnings(result)) == (approx(6.4 * 64 * (k * (1 - k)) ** 3, abs=4e-4), [])
    (tmp_path / "lift-table.csv").write_text("mine")
    assert cli("new", "lift-table")[0] == 2
    assert not (tmp_path / "lift-table.toml").exists()
    assert (tmp_path / "lift-table.csv").read_text() == "mine"


@pytest.mark.one_in(3)
@pytest.mark.parametrize(("count", "decimals"), [(1024, 1), (4096, 2), (144, 0)])
def test_equal_steps_whose_angles_are_rounded(count, decimals, tmp_path):
    even = np.linspace(0, 360, count + 1)
    # The lifts are those of the equal steps, or those of the angles as they are written.
    for true in (even, even.round(decimals)):
        text = text_of(even.round(decimals), lift_of(STEPS, true), 4)
        result, found = evaluated_positions(design_of(tmp_path, text))
        assert (found, warnings(result)) == (approx(WANTED, abs=2e-4), [])
