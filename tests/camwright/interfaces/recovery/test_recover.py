"""`recover`: from a worn cam's measurement to its designer's laws."""

import json
import tomllib

import numpy as np
import pytest

import camwright
from camwright import InputError
from tests.followers import lift_of
from tests.old_cams import WITHIN, same_laws, surface, trial
from tests.support import check, example, read_csv

STEPS = [
    {"law": "modified-sine", "angle": 110, "lift": 20},
    {"law": "dwell", "angle": 50},
    {"law": "cycloidal", "angle": 120, "lift": -20},
    {"law": "dwell", "angle": 80},
]
X = np.arange(0, 360, 3.0)
TRUE = lift_of(STEPS, X)
SCATTER = np.random.default_rng(0).normal(size=(240, 2)) @ [1, 1j]
DISC = {"kind": "disc-cam", "cam": {"base_radius": 60}, "follower": {"roller_diameter": 16}}


def dent(middle, width, depth=0.1):
    return depth * np.cos(np.pi / 2 * np.minimum(np.abs(X - middle) / (width / 2), 1)) ** 2


def gauge_rows(lifts):
    noisy = lifts + 0.002 * np.random.default_rng(0).normal(size=len(X))
    return np.stack([X, noisy.round(3)], axis=1).tolist()


def recovered(lifts, keys=DISC, file=None):
    return camwright.recover(
        keys | {"motion": [{"law": "table", "points": gauge_rows(lifts)}]}, file
    )


def flank(keys, count):
    return surface(camwright.evaluate(camwright.load(keys | {"motion": STEPS})), STEPS, count)


def outline_design(keys, points):
    rows = np.stack([points.real, points.imag], axis=1).round(4).tolist()
    return keys | {"cam": {}, "motion": [{"law": "profile", "points": rows}]}


def motion(recovery):
    return tomllib.loads(recovery.text)["motion"]


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("seeds", "gauge", "least_sure"),
    [
        ([227, 228], False, 2),
        pytest.param(range(225, 230), False, 4, marks=pytest.mark.thorough),
        pytest.param(range(300, 310), True, 6, marks=pytest.mark.thorough),
    ],
)
def test_random_worn_cams_are_right_or_unsure_and_mostly_sure(seeds, gauge, least_sure, tmp_path):
    """Five seeds in a row have the five followers."""
    sure = 0
    for seed in seeds:
        design, recovery, error = trial(seed, tmp_path, gauge)
        assert error <= WITHIN or "unsure" in check(recovery, "recovery").message
        if recovery.sure:
            sure += 1
            assert same_laws(design, recovery)
            assert error <= recovery.figures["doubt_mm"] + 0.001
            assert recovery.figures["max_wear_mm"] == pytest.approx(0.1, abs=0.02)
    assert sure >= least_sure


def test_a_dent_with_steep_sides_has_its_true_depth_under_a_flat_face():
    keys = DISC | {"follower": {"type": "translating-flat"}}
    points, normals = flank(keys, 180)
    points[148:162] -= 0.1 * normals[148:162]
    found = camwright.recover(outline_design(keys, points + 0.002 * SCATTER[:180]))
    assert (found.sure, motion(found)) == (True, STEPS)
    assert found.figures["max_wear_mm"] == pytest.approx(0.1, abs=0.01)


@pytest.mark.one_in(2)
@pytest.mark.parametrize(("width", "must_be_sure"), [(30, True), (90, False)])
def test_broad_wear_is_not_taken_for_an_inflection(width, must_be_sure):
    found = recovered(TRUE - dent(55, width))
    assert found.sure or not must_be_sure
    assert not found.sure or motion(found) == STEPS


@pytest.mark.thorough
def test_a_move_that_no_law_fits_stays_a_table_and_builds_from_a_new_folder(tmp_path):
    k = np.clip(X / 110, 0, 1)
    true = TRUE + 60 * k**3 * (1 - k) ** 4
    found = recovered(true, file=(path := tmp_path / "spares" / "line 3" / "new.toml"))
    assert [step["law"] for step in motion(found) if step["law"] != "dwell"] == [
        "table",
        "cycloidal",
    ]
    assert not found.sure
    assert "no law fits" in check(found, "recovery").message
    camwright.build(camwright.load(path), tmp_path, formats=["csv"])
    positions = read_csv(tmp_path / found.design.name / "motion.csv")["position_mm"]
    assert positions[:360:3] == pytest.approx(true, abs=0.006)


def test_an_axis_that_is_off_and_a_size_that_is_missing_are_unsure():
    step = {
        "law": "table",
        "points": gauge_rows(TRUE + 0.02 * np.sin(np.radians(X))),
        "smoothing": 0.02,
    }
    found = camwright.recover(DISC | {"cam": {}, "motion": [step]})
    assert [step["law"] for step in motion(found) if "lift" in step] == [
        "modified-sine",
        "cycloidal",
    ]
    assert "misses the rows" in check(found, "recovery").message
    assert "give cam.base_radius" in check(found, "recovery").message


@pytest.mark.thorough
def test_an_axis_that_is_off_is_found():
    points = flank(DISC, 240)[0] + 0.02 - 0.01j + 0.002 * SCATTER
    found = camwright.recover(outline_design(DISC, points))
    assert not found.sure
    centre = json.loads(check(found, "axis").message.split(" to ")[1])
    assert centre == pytest.approx([0.02, -0.01], abs=0.002)


def test_a_linear_cam():
    steps = [{"law": "dwell", "length": 30}, {"law": "harmonic", "length": 200, "lift": -12}]
    steps.append({"law": "dwell", "length": 127})
    keys = {"kind": "linear-cam", "follower": DISC["follower"]}
    found = recovered(lift_of(steps, X) - dent(120, 30), keys)
    assert (found.sure, motion(found)) == (True, steps)


@pytest.mark.thorough
def test_an_outline_gives_the_laws_at_the_tool(tmp_path):
    true = example("lever-slider")
    camwright.build(true, tmp_path, formats=["dxf"])
    step = {"law": "profile", "file": str(tmp_path / "lever-slider" / "cam.dxf")}
    found = camwright.recover(true.to_dict() | {"cam": {}, "motion": [step]})
    assert found.sure
    assert found.design.to_dict() == true.to_dict()


def test_radii_from_a_dividing_head_with_a_speck_of_dirt(tmp_path):
    follower = {"roller_diameter": 20, "mounting_angle": -90}
    cam = {"base_radius": 50, "rotation": "cw"}
    true = camwright.load(DISC | {"cam": cam, "follower": follower, "motion": STEPS})
    points, normals = surface(camwright.evaluate(true), STEPS)
    ball = points + 1.5 * normals
    radii = np.interp(X, np.degrees(np.angle(ball)), np.abs(ball), period=360)
    radii[17] += 0.12
    rows = "".join(f"{x:g};{r:.3f}\n" for x, r in zip(X, radii, strict=True)).replace(".", ",")
    (tmp_path / "head.csv").write_text(f"Angle;Radius\n{rows}")
    step = {"law": "profile", "file": str(tmp_path / "head.csv"), "probe_diameter": 3}
    found = camwright.recover(true.to_dict() | {"cam": {"rotation": "cw"}, "motion": [step]})
    assert (found.sure, found.design.to_dict()) == (True, true.to_dict())
    assert check(found, "slips").status == "warn"


@pytest.mark.thorough
def test_the_command_keeps_comments_and_overrides_and_never_overwrites(cli, tmp_path):
    """The readings have two slips, and wear that runs across 0°."""
    errors = 0.5 * (X == 90) - 0.3 * (X == 165) - dent(0, 30) - dent(360, 30)
    (tmp_path / "old.toml").write_text(
        '# Line 3\nkind = "disc-cam"\n[cam]\nbase_radius = 60\n'
        f'[[motion]]\nlaw = "table"\npoints = {gauge_rows(np.roll(TRUE, 10) + errors)}\n\n'
        '# As delivered\n[follower]\nroller_diameter = "5/8 in"  # a needle roller\n'
    )
    code, printed, _ = cli("recover", "old.toml", "--json", "--set", "plate.bore=20")
    text = (tmp_path / "old-recovered.toml").read_text()
    data, folder = tomllib.loads(text), tmp_path / "outputs" / "old-recovery"
    assert (code, data["motion"], data["plate"]) == (0, STEPS, {"bore": 20})
    assert data["cam"] == {"base_radius": 60, "start_angle": 30}
    assert all(words in text for words in ("# Line 3", "# As delivered", '"5/8 in"  # a needle'))
    assert json.loads(printed) == json.loads((folder / "report.json").read_text())
    assert "Measured against exact" in (folder / "report.html").read_text("utf-8")
    rows = read_csv(folder / "deviation.csv")
    assert rows["deviation_mm"] == pytest.approx(errors, abs=0.008)
    messages = {entry["name"]: entry["message"] for entry in json.loads(printed)["checks"]}
    assert "unsure" not in messages["recovery"]
    assert "at 90° and 165°" in messages["slips"]
    assert "mm at 0°" in messages["wear"]
    code, _, error = cli("recover", "old.toml")
    assert (code, (tmp_path / "old-recovered.toml").read_text()) == (2, text)
    assert "exists and is left as it is" in error
    assert cli("recover", "old.toml", "fresh/", "--set", "plate.bore=20")[0] == 0
    assert tomllib.loads((tmp_path / "fresh" / "old-recovered.toml").read_text()) == data


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (DISC | {"motion": STEPS}, "has no measurement"),
        (DISC | {"motion": [{"law": "table", "points": [[0, 0], [180, 9], [360, 0]]}]}, "give 12"),
        (example("cart-cam"), "only a disc-cam or a linear-cam"),
    ],
)
def test_what_can_not_be_recovered_is_refused(design, words):
    with pytest.raises(InputError, match=words):
        camwright.recover(design)
