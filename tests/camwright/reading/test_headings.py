"""A heading stays with its cell, whatever columns, gaps and quotes stand about it."""

import io
import itertools
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

import camwright
from camwright import InputError
from tests.camwright.reading.test_lift_files import ANGLES, LIFTS, TABLE, read, rows

SAMPLES = Path(__file__).parents[2] / "samples"


@pytest.mark.parametrize(
    ("name", "stroke"),
    [
        ("spare-column-silent", 16),
        ("spare-column", 14),
        ("mixed-gaps", 12),
        ("one-column", 8),
        ("quoted", 4),
    ],
)
def test_the_samples_give_their_strokes(name, stroke):
    figures = camwright.evaluate(camwright.load(SAMPLES / f"{name}.toml")).figures
    assert figures["stroke_mm"] == approx(stroke, abs=0.005)
    assert name != "quoted" or figures["base_radius_mm"] == approx(25, abs=0.005)


def workbook(grid, *merged):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in grid:
        book.active.append([cell if cell != "" else None for cell in row])
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(data)
    return data.getvalue()


def text(grid, mark, form="{}\n"):
    return "".join(form.format(mark.join(map(str, row))) for row in grid)


def trimmed(grid, mark):
    return "".join(line.rstrip(mark) + "\n" for line in text(grid, mark).splitlines())


WRITERS = {
    "xlsx": workbook,
    "csv": lambda grid: text(grid, ","),
    "trimmed csv": lambda grid: trimmed(grid, ","),
    "trimmed tsv": lambda grid: trimmed(grid, "\t"),
    "semicolons": lambda grid: trimmed(grid, ";").replace(".", ","),
    "markdown": lambda grid: text(grid, " | ", "| {} |\n"),
}
DRIVE, LIFT = ["shaft angle (deg)", *ANGLES.tolist()], ["slide lift (cm)", *(LIFTS / 10).round(5)]
OTHERS = {
    "spare": ["", *(0.75 * LIFTS).round(4)],
    "empty": [""] * len(DRIVE),
    "heading alone": ["Checked by", *[""] * len(ANGLES)],
}


@pytest.mark.parametrize("other", OTHERS)
@pytest.mark.parametrize("writer", WRITERS)
def test_another_column_may_stand_anywhere(writer, other, tmp_path):
    for columns in itertools.permutations([DRIVE, LIFT, OTHERS[other]]):
        table, check = read(tmp_path, WRITERS[writer](list(zip(*columns, strict=True))))
        assert (table.rows, check.status) == (approx(TABLE), "pass"), check.message


def test_a_merged_heading_stands_over_each_of_its_columns(tmp_path):
    header = [["Lift table of cam 7"], ["Cam angle", "Lift (cm)"]]
    grid = [*header, *([a, "", s / 10] for a, s in TABLE.tolist())]
    assert read(tmp_path, workbook(grid, "A1:C1", "B2:C2"))[0].rows == approx(TABLE)
    grid = [*header, *([a, s / 20, s / 10] for a, s in TABLE.tolist())]
    with pytest.raises(InputError, match="2 columns could be the lift"):
        read(tmp_path, workbook(grid, "B2:C2"))
    grid = [["Angle", "Lift"], ["deg", "in", "mm"], *([a, s / 25.4, s] for a, s in TABLE.tolist())]
    assert read(tmp_path, workbook(grid, "B1:C1"))[0].rows == approx(TABLE)


@pytest.mark.parametrize(
    "header",
    ["Angle Lift", "Cam angle   Lift", "Cam angle Lift", "Crank angle Lift", "Angle Valve lift"],
)
def test_headings_between_spaces_that_fit_no_columns_are_asked_about(header, tmp_path):
    data = f"{header}\n" + rows("{a} {s} {e}")
    with pytest.raises(InputError, match='columns = "angle,lift,-" or columns = "angle,-,lift"'):
        read(tmp_path, data)
    assert read(tmp_path, data, columns="angle,lift,-")[0].rows == approx(TABLE)


def test_row_numbers_with_no_heading_cell_are_asked_about(tmp_path):
    with pytest.raises(InputError, match='columns = "-,angle,lift"'):
        read(tmp_path, "Angle\tLift\n" + rows("{n}\t{a}\t{s}"))


@pytest.mark.parametrize("header", ["", "Cam angle\tValve lift\n", "Angle Lift\n"])
@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_spaces_and_tabs_may_be_mixed(header, share, tmp_path):
    odd = (1 - share) / 4
    gaps = np.random.default_rng(1).choice(
        ["\t", " ", "   ", "\t\t", " \t"], len(TABLE), p=[share, odd, odd, odd, odd]
    )
    data = "".join(f"{a:g}{gap}{s}\n" for (a, s), gap in zip(TABLE, gaps, strict=True))
    assert read(tmp_path, header + data)[0].rows == approx(TABLE)


@pytest.mark.parametrize("header", ["angle\tlift\tcheck", "angle\tintake lift\texhaust lift"])
def test_an_empty_cell_between_tabs_keeps_its_column(header, tmp_path):
    data = rows("{a}\t{s}", part=slice(25)) + rows("{a}\t\t{e}", part=slice(25, None))
    with pytest.raises(InputError, match="line 27: a cell is empty"):
        read(tmp_path, f"{header}\n{data}", columns=",".join(header.split("\t")[:2]))


READINGS = {
    "bare": rows("{s}"),
    "headed": "Lift\n" + rows("{s}"),
    "titled": "Cam 7\nDial (in)\n" + rows("{inch}") + "Max 0.3937\n",
    "a comma in the heading": "Lift, cm\n" + "".join(f"{s / 10:.5f}\n" for s in LIFTS),
    "decimal commas": "Hub\n" + rows("{s}", True),
    "units": rows("{inch} in"),
    "trailing separators": rows("{s};"),
    "workbook": workbook([[], ["", "Reading (mm)"], *(["", s] for s in LIFTS)]),
    "bare workbook": workbook([[s] for s in LIFTS]),
    "a number beside them": workbook([[LIFTS[0], "step", 10], *([s] for s in LIFTS[1:])]),
}


@pytest.mark.parametrize("form", READINGS)
def test_readings_with_no_angles_are_equal_steps(form, tmp_path):
    table, check = read(tmp_path, READINGS[form], turn=36)
    assert (table.rows * [10, 1], check.status) == (approx(TABLE, abs=1e-5), "pass"), check.message
    with pytest.raises(InputError, match=r"is it turn = 37 or turn = 36\?"):
        read(tmp_path, READINGS[form])


def test_no_reading_is_lost_in_silence(tmp_path):
    for data in ("Lift\nNaN\n" + rows("{s}"), rows("{s}") + "O.00\n"):
        assert "may be a reading" in read(tmp_path, data, turn=36)[1].message
    with pytest.raises(InputError, match="line 1: "):
        read(tmp_path, "0 " + rows("{s}"), turn=36)
    with pytest.raises(InputError, match=r"line 10: 'S\.0' is not a number"):
        read(tmp_path, rows("{s}").replace("5.0000", "S.0", 1), turn=36)
    assert read(tmp_path, rows("{s}").replace("5.0000", "", 1), turn=36)[1].status == "warn"


@pytest.mark.parametrize(
    "header", ['Cam "K7"\nAngle,Lift', 'name="7", issue="2"\nAngle,Lift', 'Angle\tLift "A"']
)
def test_quotes_round_a_name_are_no_inches(header, tmp_path):
    table, check = read(tmp_path, f"{header}\n" + rows("{a}\t{s}" if "\t" in header else "{a},{s}"))
    assert (table.rows, check.status) == (approx(TABLE), "pass"), check.message


def test_an_inch_mark_beside_a_quoted_name_still_counts(tmp_path):
    assert read(tmp_path, 'Cam "K7", base 1.2"\n' + rows("{a} {s}"))[1].status == "warn"
    assert read(tmp_path, 'Angle\tLift "A" (")\n' + rows("{a}\t{inch}"))[0].rows == approx(
        TABLE, abs=1e-5
    )
