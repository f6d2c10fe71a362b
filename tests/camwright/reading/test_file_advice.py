"""Evidence that disagrees is asked about, and each value that a message advises works."""

import io
import re
import shlex
import tomllib

import numpy as np
import openpyxl
import pytest
from pytest import approx

import camwright
from camwright import InputError
from camwright._reading.options import Reading
from tests.camwright.reading import test_points
from tests.camwright.reading.test_lift_files import DOUBTED, REFUSED, TABLE, read, rows

SETTING = re.compile(r'\b(?:columns|sheet|decimal|\w+_unit|turn) = (?:"(?:[^"\\]|\\.)*"|\d+)')


def loaded(folder, settings=()):
    """The step's rows, or None; and the settings that an error or a warning advises."""
    step = ", ".join(['law = "table"', 'file = "lift.txt"', *settings])
    design = f'kind = "disc-cam"\nfollower = {{ roller_diameter = 16 }}\nmotion = [{{ {step} }}]'
    (folder / "cam.toml").write_text(design, "utf-8")
    try:
        return np.array(camwright.load(folder / "cam.toml").to_dict()["motion"][0]["points"]), []
    except InputError as error:
        return None, SETTING.findall(str(error))


def outcomes(folder, settings=()):
    """The rows at the end of every chain of advice. None may end in an error."""
    points, advised = loaded(folder, settings)
    if points is not None:
        return [points]
    assert advised, settings
    return [found for more in advised for found in outcomes(folder, (*settings, more))]


def sheets(**grids):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for name, grid in grids.items():
        sheet = book.create_sheet(name)
        for row in grid:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


TWO_LIFTS = [["Angle", "Intake", "Exhaust"], *([a, s, s / 2] for a, s in TABLE.tolist())]
ASKED = {
    "heading and title": "Lift in inches\nAngle,Lift (mm)\n" + rows("{a},{inch}"),
    "title and heading": "Units: mm\nAngle,Lift (in)\n" + rows("{a},{s}"),
    "cells and heading": "Angle,Lift (in)\n" + rows("{a},{s} mm"),
    "cells and title": "Lift in inches\n" + rows("{a};{s}mm"),
    "radians in a title": "Angles in radians\nAngle (deg),Lift\n" + rows("{a},{s}"),
    "degrees in a title": "Angles in degrees\nAngle (rad),Lift\n" + rows("{rad},{s}"),
    "degrees under radians": "Angle (rad),Lift\n" + rows("{a},{s}"),
    "radians under degrees": "Angle (deg),Lift\n" + rows("{rad},{s}"),
    "swapped headings": "Lift,Angle\n" + rows("{a},{s}"),
    "no header": rows("{v} {e} {a} {s}"),
    "labels before a profile's headings": "Name,Angle,Radius\n" + rows("P{n},{a},{s}"),
    "quotes in headings": 'Angle\tLift "A"\tLift "B"\n' + rows("{a}\t{s}\t{e}"),
    "sheets, then columns": sheets(Sizes=[[5, 1], [2, 7], [9, 3], [1, 1]], Lifts=TWO_LIFTS),
} | {repr(text[:24]): text for text, *_ in REFUSED}


@pytest.mark.one_in(3)
@pytest.mark.parametrize("name", ASKED)
def test_all_advice_works_and_some_gives_the_right_rows(name, tmp_path):
    data = ASKED[name]
    (tmp_path / "lift.txt").write_bytes(data if isinstance(data, bytes) else data.encode())
    assert loaded(tmp_path)[0] is None
    found = outcomes(tmp_path)
    assert all((np.diff(points[:, 0]) > 0).all() for points in found)
    assert any(points == approx(TABLE, abs=1e-4) for points in found)


WARNED = [text for text, *_ in DOUBTED] + [
    "Angle,Lift (m)\n" + rows("{a},{s}"),
    "Angle,Lift (mm)\n" + rows("{a},{m}"),
    "Name,Time (s),Lift\n" + rows("P{n},{a},{s}"),
]


@pytest.mark.parametrize("text", WARNED, ids=lambda text: repr(text[:20]))
def test_a_warning_s_advice_ends_it(text, tmp_path):
    message = read(tmp_path, text)[1].message
    results = [read(tmp_path, text, **tomllib.loads(line)) for line in SETTING.findall(message)]
    assert not any(message.split(" (settle")[0] in check.message for _, check in results)
    passed = [table.rows for table, check in results if check.status == "pass"]
    assert any(found == approx(TABLE, abs=1e-4) for found in passed)


def test_advice_that_fails_is_not_given(tmp_path):
    text = "Angle,Intake,Exhaust\n" + rows("{a},{s},{e}").replace(",8.0000", ",8.OOOO")
    (tmp_path / "lift.txt").write_text(text)
    assert loaded(tmp_path)[1] == ['columns = "Angle,Intake"']
    (tmp_path / "lift.txt").write_text(text.replace(",10.0000", ",1O"))
    with pytest.raises(InputError, match="columns doesn't help, for then line 20"):
        camwright.load(tmp_path / "cam.toml")


def test_a_doubt_that_remains_is_recognised_in_any_words():
    reading = Reading(
        flags=False, reread=lambda trial: trial.warn("reworded", "sheet"), most_trials=9
    )
    reading.warn("a guess", "sheet", "A")
    assert reading.doubts == ["a guess (sheet doesn't help, for then the doubt remains)"]


def test_a_file_too_large_to_try_gets_a_question(tmp_path):
    (tmp_path / "lift.txt").write_text(ASKED["heading and title"] + " " * 3_000_000)
    assert len(loaded(tmp_path)[1]) == 2
    with pytest.raises(InputError, match=r'is it length_unit = "mm" or length_unit = "inches"\?'):
        camwright.load(tmp_path / "cam.toml")


@pytest.mark.parametrize(
    "text",
    [
        "Angle Radius\n" + test_points.rows("{a} {r} {x}"),
        "Units: inch\nx (mm),y (mm)\n" + test_points.rows("{x},{y}"),
        "Name,Lift,Angle\n" + test_points.rows("P{n},{r},{a}"),
    ],
    ids=lambda text: repr(text[:20]),
)
def test_advised_flags_work_as_a_shell_reads_them(text, tmp_path):
    with pytest.raises(InputError) as error:
        test_points.read(tmp_path, text)
    found = []
    for choice in str(error.value).split("settle it with ")[1].split(" or "):
        flag, value = shlex.split(choice)
        found.append(test_points.read(tmp_path, text, **{flag[2:].replace("-", "_"): value})[0])
    assert any(points == approx(test_points.POINTS, abs=1e-5) for points in found)
