"""The axis of a drawn cam, a cam with an open slot, and the advice about either."""

import math
import re
import tomllib
from itertools import cycle
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from pytest import approx

import camwright
from camwright import InputError
from camwright._kinds._cams.copying.outline_file import outline_keys
from camwright._reading.options import Reading
from tests.support import built, check, dxf_contours

SAMPLES = Path(__file__).parents[4] / "samples"
ANGLES = np.radians(np.arange(0, 360, 2))
TURN = np.exp(1j * ANGLES)
POINT = {"type": "translating-point"}


def cycloid(start, end):
    x = ((np.degrees(ANGLES) - start) / (end - start)).clip(0, 1)
    return x - np.sin(2 * np.pi * x) / (2 * np.pi)


# A shape is its points, or a circle's centre and radius. Each cam turns about 0.
TWO_DWELLS = (40 + 18 * (cycloid(20, 150) - cycloid(210, 340))) * TURN
ONE_DWELL = (40 + 18 * (cycloid(40, 180) - cycloid(180, 320))) * TURN
NO_DWELL = (49 - 9 * TURN.real) * TURN
ELLIPSE = 58 * TURN.real + 40j * TURN.imag
ECCENTRIC = (9, 49)
KEYED = np.append(10 * TURN[9:172], [12.5 - 3.1j, 12.5 + 3.1j])
KIDNEY = -30 + 6 * TURN.real + 16j * TURN.imag + 4 * TURN.imag**2


def pattern(count, radius=14, size=2.75):
    return [(radius * np.exp(0.35j + 2j * np.pi * k / count), size) for k in range(count)]


def drawing(shapes, folder, axis=100 + 80j, turn=0.0, form="mm"):
    """A file of the shapes, with the cam's axis moved to a place. Two points make a line."""
    size, path = (25.4 if form == "in" else 1.0), folder / "old.drawing"
    document, body = ezdxf.new(units=1 if form == "in" else 4), ""
    for shape in shapes:
        own = np.atleast_1d(shape[0] if isinstance(shape, tuple) else shape)
        points = ((own * np.exp(1j * turn) + axis) / size).round(3 if form == "svg" else 6)
        rows = [(z.real, z.imag) for z in points.tolist()]
        if isinstance(shape, tuple):
            document.modelspace().add_circle(rows[0], shape[1] / size)
            body += f'<circle cx="{rows[0][0]}" cy="{-rows[0][1]}" r="{shape[1]}"/>'
        else:
            document.modelspace().add_lwpolyline(rows, close=len(rows) > 2)
            tag = "polygon" if len(rows) > 2 else "polyline"
            body += f'<{tag} points="{" ".join(f"{x},{-y}" for x, y in rows)}"/>'
    document.saveas(path)
    if form == "svg":
        page = 'xmlns="http://www.w3.org/2000/svg" width="300mm" viewBox="0 0 300 300"'
        path.write_text(f"<svg {page}>{body}</svg>")
    return path


def design(path, follower=POINT, **keys):
    step = {"law": "profile", "file": str(path), **keys}
    return camwright.load({"kind": "disc-cam", "follower": follower, "motion": [step]})


def axis_of(path):
    """The axis that is taken, without the work of a whole evaluation."""
    notes = []
    step = {"file": path.name, "centre": None, "smoothing": None}
    return complex(*outline_keys(step, path, Reading(flags=False), notes)["centre"]), notes[0]


def refusal(*arguments, **keys):
    with pytest.raises(InputError) as caught:
        camwright.evaluate(design(*arguments, **keys))
    return str(caught.value)


def advised(message, key):
    """Each value that a message offers for a key."""
    found = re.findall(rf'\b{key} = (\[[-\d., ]+\]|"[^"]*"|[-\w.]+)', message)
    return [tomllib.loads(f"value = {text}")["value"] for text in found]


def test_a_bolt_hole_is_not_the_axis():
    evaluation = camwright.evaluate(camwright.load(SAMPLES / "bolt-holes.toml"))
    assert evaluation.figures["stroke_mm"] == approx(18, abs=2e-4)
    assert evaluation.figures["base_radius_mm"] == approx(40, abs=2e-4)
    found = check(evaluation, "profile file")
    assert (found.status, "pattern of holes, at (100, 80)" in found.message) == ("pass", True)


SETTLED = {
    "dwells alone": [TWO_DWELLS],
    "base circle alone": [ONE_DWELL],
    "three bolts": [NO_DWELL, *pattern(3)],
    "six bolts and a bore of their size": [NO_DWELL, (0, 2.75), *pattern(6)],
    "two bolt circles": [ONE_DWELL, *pattern(4, 25, 4), *pattern(3)],
    "counterbored bolts": [NO_DWELL, *pattern(4, 20), *pattern(4, 20, 5)],
    "two bolts": [ONE_DWELL, *pattern(2)],
    "two bolts and a bore": [NO_DWELL, (0, 6), *pattern(2)],
    "lightening hole": [ONE_DWELL, (0, 5), (-32, 12)],
    "lightening hole and a small bore": [TWO_DWELLS, (0, 3), (-32, 12)],
    "lightening hole and no bore": [TWO_DWELLS, (-32, 12)],
    "lightening holes all round": [NO_DWELL, (0, 5), *pattern(5, 25, 9)],
    "cutout": [NO_DWELL, (0, 5), KIDNEY],
    "dowel and no bore": [TWO_DWELLS, (20j, 2)],
    "dowel and bore": [NO_DWELL, (0, 10), (20j, 2)],
    "keyway": [NO_DWELL, KEYED, (-35, 14)],
    "key drawn by itself": [NO_DWELL, (0, 10), 10 + 5 * 1j ** np.arange(0.5, 4)],
    "D bore": [NO_DWELL, 5 * TURN[20:161], (-32, 12)],
    "hexagon": [NO_DWELL, 8 * TURN[::30], (-32, 12)],
    "hub": [NO_DWELL, (0, 6), (0, 15), (-35, 12)],
    "centre mark": [NO_DWELL, np.array([-70, 50]), np.array([-60j, 60j])],
    "ellipse": [ELLIPSE, (0, 6)],
    "eccentric": [ECCENTRIC, (0, 6)],
    "eccentric with bolts": [ECCENTRIC, *pattern(4)],
}


@pytest.mark.parametrize(("name", "form"), list(zip(SETTLED, cycle(["mm", "in", "svg"]))))
def test_clues_that_agree_give_the_axis(name, form, tmp_path):
    random = np.random.default_rng(len(name))
    axis = complex(*random.uniform(70, 200, 2))
    found, note = axis_of(drawing(SETTLED[name], tmp_path, axis, random.uniform(0, 6), form))
    assert found == approx(axis, abs=0.003), note.message


OPEN = {
    "two holes that may be the bore": [NO_DWELL, (0, 5), (-32, 12)],
    "a hole off the base circle's centre": [ONE_DWELL, (-32, 12)],
    "a dowel off the base circle's centre": [ONE_DWELL, (20j, 2)],
    "two bolts alone": [NO_DWELL, *pattern(2)],
    "a bore off the pattern's centre": [NO_DWELL, (-35, 8), *pattern(3)],
    "an ellipse alone": [ELLIPSE],
}


@pytest.mark.parametrize("name", OPEN)
def test_clues_that_disagree_are_a_question_whose_choices_work(name, tmp_path):
    choices = advised(refusal(path := drawing(OPEN[name], tmp_path)), "centre")
    assert [100, 80] in choices
    assert camwright.evaluate(design(path, centre=choices[0])).figures["stroke_mm"] > 0


@pytest.mark.parametrize("shapes", [[ECCENTRIC], [NO_DWELL], [NO_DWELL, KIDNEY]])
def test_with_no_clue_only_the_origin_will_do(shapes, tmp_path):
    assert "doesn't settle where the cam turns" in refusal(drawing(shapes, tmp_path))
    assert axis_of(drawing(shapes, tmp_path, 0j))[0] == 0


def test_one_of_a_row_of_fitted_arcs_is_no_base_circle(tmp_path):
    steps = [{"law": "harmonic", "angle": a, "lift": h} for a, h in ((140, 15), (220, -15))]
    keys = {"cam": {"base_radius": 40}, "follower": {"roller_diameter": 16}, "motion": steps}
    folder = built(camwright.load({"kind": "disc-cam", **keys}), tmp_path, "dxf")[1]
    axis, note = axis_of(folder / "cam.dxf")
    assert (axis, note.status) == (0, "pass")


def test_a_weak_clue_is_a_warning(tmp_path):
    assert axis_of(drawing([NO_DWELL, (0, 2)], tmp_path))[1].status == "warn"
    assert axis_of(drawing([NO_DWELL, (0, 8)], tmp_path))[1].status == "warn"


def test_a_table_off_the_origin_is_offered_the_centre_of_its_dwells(tmp_path):
    rows = (f"{z.real:.6f},{z.imag:.6f}\n" for z in TWO_DWELLS + 100 + 80j)
    (path := tmp_path / "old.csv").write_text("x,y\n" + "".join(rows))
    [centre] = advised(refusal(path), "centre")
    assert camwright.evaluate(design(path, centre=centre)).figures["stroke_mm"] == approx(18, 1e-5)


@pytest.mark.parametrize(
    ("follower", "dip"),
    [
        ({"roller_diameter": 30}, 60 - math.sqrt(45**2 - 5**2) - math.sqrt(15**2 - 5**2)),
        ({"type": "translating-flat"}, 45 - math.sqrt(45**2 - 5**2)),
    ],
    ids=["roller", "flat"],
)
def test_a_follower_bridges_an_open_slot(follower, dip, tmp_path):
    evaluation, folder = built(design(SAMPLES / "slip-on.dxf", follower), tmp_path, "dxf")
    assert evaluation.figures["stroke_mm"] == approx(20 + dip, abs=2e-4)
    message = check(evaluation, "slot").message
    assert "rises 20 mm over a base radius of 45 mm" in message
    assert float(re.search(r"dips (\S+) mm", message)[1]) == approx(dip, abs=6e-4)
    assert np.abs(dxf_contours(folder / "cam.dxf")[0].points).min() == approx(5, abs=1e-3)


ARM = {"type": "oscillating-roller", "roller_diameter": 30, "pivot_distance": 300, "arm_length": 50}


@pytest.mark.parametrize(
    ("follower", "words"),
    [
        (POINT, "drop into the slot"),
        ({"roller_diameter": 8}, "drop into the slot"),
        ({"roller_diameter": 10}, "drop into the slot"),
        ({"roller_diameter": 30, "offset": 70}, "comes no nearer"),
        ({"roller_diameter": 12, "offset": 35}, "overhangs"),
        (ARM, "reaches only"),
    ],
)
def test_the_follower_that_is_advised_can_follow(follower, words):
    message = refusal(SAMPLES / "slip-on.dxf", follower)
    changes = {key: advised(message, key)[0] for key in re.findall(r"follower\.(\w+) =", message)}
    assert words in message
    assert changes
    assert camwright.evaluate(design(SAMPLES / "slip-on.dxf", follower | changes)).figures


def test_each_unit_that_is_offered_gives_the_size_that_is_named(tmp_path):
    path = drawing([(0.2, 1.5), (0, 0.25)], tmp_path, 0j)
    path.write_text(path.read_text().replace("$INSUNITS\n 70\n4", "$INSUNITS\n 70\n0"))
    message = axis_of(path)[1].message
    sizes = re.findall(r"([\d.]+) mm across \(", message)
    assert advised(message, "length_unit") == ["mm", "cm", "in"]
    for unit, size in zip(advised(message, "length_unit"), sizes, strict=True):
        figures = camwright.evaluate(design(path, length_unit=unit)).figures
        assert 2 * figures["base_radius_mm"] + figures["stroke_mm"] == approx(float(size))
