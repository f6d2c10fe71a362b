"""Formulas in workbooks, and workbooks that are past the limits."""

import io
import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from camwright import InputError
from camwright._reading.lifts.reader import read_lifts
from camwright._reading.options import Reading
from tests.tiers import tiered

SHEET = "xl/worksheets/sheet1.xml"
ROWS = [[0, 0], [30, 2], [60, 7], [90, 10]]


def saved(tmp_path, rows, edit=lambda xml: xml, part=SHEET):
    """A workbook, with the XML of one part changed."""
    book, plain = openpyxl.Workbook(), io.BytesIO()
    for row in [["Angle", "Lift"], *rows]:
        book.active.append(row)
    book.save(plain)
    path = tmp_path / "book.xlsx"
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            xml = old.read(name).decode()
            new.writestr(name, edit(xml) if name == part else xml)
    return path


def lifts(path):
    return read_lifts(path, "°", "mm", Reading(flags=False)).rows.tolist()


def with_value(value):
    return lambda xml: re.sub(r"<v ?/>|<v></v>", f"<v>{value}</v>", xml)


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([*ROWS, ["=A5+30", "=B4"]], "A6"),
        ([*ROWS[:2], ["=A3+30", "=B3"], *ROWS[3:]], "A4"),
        ([[angle, "=1+1"] for angle, _ in ROWS], "B2"),
        ([["=1+1", "=1+1"]] * 4, "A2"),
    ],
)
@pytest.mark.parametrize("edit", [str, with_value(0)], ids=["none", "a zero stands in"])
def test_a_formula_with_no_saved_value_is_named(rows, cell, edit, tmp_path):
    with pytest.raises(InputError, match=f"cell {cell} .* recalculate it and save"):
        lifts(saved(tmp_path, rows, edit))


def test_formulas_that_are_saved_or_dont_matter(tmp_path):
    assert lifts(saved(tmp_path, [*ROWS[:3], [90, "=5+5"]], with_value(10))) == ROWS
    assert lifts(saved(tmp_path, [[*row, "=1+1"] for row in ROWS])) == ROWS
    assert lifts(saved(tmp_path, [*ROWS, ["Max", "=MAX(B2:B5)"]])) == ROWS
    empty = '<row r="6"><c r="A6" t="str"><f>""</f><v></v></c></row></sheetData>'
    assert lifts(saved(tmp_path, ROWS, lambda xml: xml.replace("</sheetData>", empty))) == ROWS


def appended(rows):
    return lambda xml: xml.replace("</sheetData>", f"{rows()}</sheetData>")


CAPPED = """
import resource, sys
from pathlib import Path
from camwright import InputError
from camwright._reading.options import Reading
from camwright._reading.points.reader import read_points
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
try:
    read_points(Path(sys.argv[1]), Reading())
except InputError as error:
    print(error)
"""
HUGE = {
    "row": (appended(lambda: '<row r="2000000000"><c r="A2000000000"/></row>'), SHEET),
    "column": (appended(lambda: '<row r="9"><c r="ZZZ9"><v>1</v></c></row>'), SHEET),
    "cells": (
        appended(lambda: "".join(f'<row><c r="XFD{n}"/></row>' for n in range(6, 10**5))),
        SHEET,
    ),
    "packing": (appended(lambda: "<row/>" * 4 * 10**6), SHEET),
    "styles": (lambda xml: xml + " " * 41 * 10**6, "xl/styles.xml"),
}


@pytest.mark.thorough
@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize("kind", tiered(HUGE, ["row", "packing"]))
def test_a_workbook_past_a_limit_is_refused_within_caps(kind, tmp_path, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    command = [sys.executable, "-c", CAPPED, saved(tmp_path, ROWS, *HUGE[kind])]
    assert "the limit" in subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_no_rival(state, tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    old = book.create_sheet("Old", 0)
    old.sheet_state = state
    for angle, lift in ROWS:
        old.append([angle, 2 * lift])
        book["Sheet"].append([angle, lift])
    book.active = 1
    book.save(path)
    assert lifts(path) == ROWS
    assert read_lifts(path, "°", "mm", Reading(sheet="old")).rows[-1, 1] == 20
    book["Sheet"].delete_rows(1, len(ROWS))
    book.save(path)
    assert read_lifts(path, "°", "mm", how := Reading()).rows[-1, 1] == 20
    assert "only the hidden sheet" in how.doubts[0]


def test_strict_open_xml(tmp_path):
    usual = r"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006/"
    path = tmp_path / "strict.xlsx"
    with zipfile.ZipFile(saved(tmp_path, ROWS)) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            xml = re.sub(usual, r"http://purl.oclc.org/ooxml/\1/", old.read(name).decode())
            new.writestr(name, xml.replace("<workbook ", '<workbook conformance="strict" '))
    assert lifts(path) == ROWS


@pytest.mark.parametrize("part", [SHEET, "xl/workbook.xml", "[Content_Types].xml"])
@pytest.mark.parametrize("edit", [lambda xml: xml[:-40], lambda xml: ""], ids=["cut", "empty"])
def test_a_damaged_workbook_names_the_cure(part, edit, tmp_path):
    with pytest.raises(InputError, match=r"save it as an Excel Workbook \(xlsx\) or as CSV$"):
        lifts(saved(tmp_path, ROWS, edit, part))
