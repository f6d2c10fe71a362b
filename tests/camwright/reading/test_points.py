"""One ellipse, in every form that people save it."""

import numpy as np
import openpyxl
import pytest
from pytest import approx

import camwright
from camwright._reading.cells.headers import MEASURED
from camwright._reading.options import Reading
from camwright._reading.points.reader import read_points
from tests.support import EXAMPLES, check, evaluated

ANGLES = np.arange(0, 360, 7.5)
RADII = (
    60 * 40 / np.hypot(40 * np.cos(np.radians(ANGLES)), 60 * np.sin(np.radians(ANGLES)))
).round(6)
POINTS = RADII * np.exp(1j * np.radians(ANGLES))


def rows(form, comma=False):
    values = [
        {"n": n + 1, "x": p.real, "y": p.imag, "r": r, "a": a, "rad": np.radians(a)}
        | {"d": int(a), "m": round(a % 1 * 60), "xi": p.real / 25.4, "yi": p.imag / 25.4}
        for n, (p, r, a) in enumerate(zip(POINTS, RADII, ANGLES, strict=True))
    ]
    rounded = [
        {k: f"{v:.8f}" if isinstance(v, float) else v for k, v in row.items()} for row in values
    ]
    text = "".join(form.format(**row) + "\n" for row in rounded)
    return text.replace(".", ",") if comma else text


FORMS = {
    "csv": "x,y\n" + rows("{x},{y}"),
    "no header": rows("{x},{y}"),
    "comma and space": rows("{x}, {y}"),
    "tsv": "X\tY\n" + rows("{x}\t{y}"),
    "aligned": "   X      Y\n" + rows("  {x}    {y}"),
    "spaces and decimal commas": rows("{x} {y}", True),
    "spaces and units": "Angle (°) Radius (mm)\n" + rows("{a} {r}"),
    "spaces and russian units": "X, мм  Y, мм\n" + rows("{x}  {y}", True),
    "semicolons": "X, мм;Y, мм\n" + rows("{x};{y}", True),
    "cyrillic letters": "№;У, мм;Х, мм\n" + rows("{n};{y};{x}", True),
    "excel's separator line": "sep=;\nx;y\n" + rows("{x};{y}", True),
    "quoted": '"X, mm","Y, mm"\n'
    + "".join(f'"{p.real:.7f}"|"{p.imag:.7f}"\n' for p in POINTS)
    .replace(".", ",")
    .replace("|", ","),
    "titles and gaps": "Cam 12, rev 3\nMeasured 2024\n\nx,y\n\n"
    + rows("{x},{y}\n,")
    + "End of data\n",
    "comments": "# cam 7\n# x y\n" + rows("{x} {y}") + "# 48 points\n",
    "further columns": "Point,Note,Y (mm),Z (mm),X (mm),Load\n" + rows("P{n},ok,{y},5,{x},{r}"),
    "numbered": rows("{n} {x} {y}"),
    "labelled": rows("P{n};{x};{y};0"),
    "trailing separator": "x;y;\n" + rows("{x};{y};"),
    "a row of units": "X;Y\nin;in\n" + rows("{xi};{yi}"),
    "inches": "x [in],y [in]\n" + rows("{xi},{yi}"),
    "english": "RADIUS (MM),ANGLE (°)\n" + rows("{r},{a}"),
    "ukrainian": "Кулачок\nКут, град;Радіус, мм\n" + rows("{a};{r}", True),
    "russian": "Радиус-вектор, мм;Полярный угол, °\n" + rows("{r};{a}", True),
    "german": "Maße der Kurvenscheibe\nWinkel [Grad];Radius in mm\n" + rows("{a};{r}", True),
    "german axes": "X-Koordinate;Y-Koordinate\n" + rows("{x};{y}", True),
    "greek": "φ,ρ\n" + rows("{a},{r}"),
    "radians": "theta (rad),r\n" + rows("{rad},{r}"),
    "a turn of radians": "angle,radius\n" + rows("{rad},{r}"),
    "a turn of degrees": rows("{a}\t{r}"),
    "minutes": "Угол;Радиус\n" + rows("{d}°{m}′;{r}", True),
    "seconds": rows("{r},{d}°{m}'00\""),
    "spaced minutes": rows("{d}° {m}′ {r}"),
    "solidworks": rows("{x}mm {y}mm 0mm"),
    "solidworks in inches": rows("{xi}in\t{yi}in\t0in"),
    "spaced units": rows("{x} mm {y} mm"),
    "long headings": "Point No.   X   Y   Z\n" + rows("{n} {x} {y} 0"),
    "long headings and single spaces": "Point No. X Y\n" + rows("{n} {x} {y}"),
    "two words each": "Cam angle Pitch radius\n" + rows("{a} {r}"),
    "spaced inches": "X in Y in\n" + rows("{xi} {yi}"),
    "minutes in a column": "Deg,Min,Radius\n" + rows("{d},{m},{r}"),
    "diameters": "Angle,Diameter\n"
    + "".join(f"{a},{2 * r}\n" for a, r in zip(ANGLES, RADII, strict=True)),
    "another plane": "X,Y,Z\n" + rows("{x},0,{y}"),
    "a true minus": "x;y\n" + rows("{x};{y}").replace("-", "−"),
    "brackets": rows("({x}, {y})"),
    "named points in brackets": rows("P{n} = ({x}, {y}, 0.0)"),
    "labels": rows("P{n}, Y={y}, X={x}, Z=-3.0, I={r}"),
    "labels and spaces": rows("Y {y} X {x}"),
    "labels and decimal commas": rows("P{n}  R: {r}  Winkel: {a}", True),
    "a note of two lines": "Point,X,Y,Note\n" + rows('{n},{x},{y},"rise,\n2nd ""line"""'),
    "a commented header": "# y [in], x [in]\n" + rows("{yi}\t{xi}"),
    "a repeated header": "x,y\n" + rows("{x},{y}").replace("\n-60.", "\n\nx,y\n-60."),
    "polar script": "PLINE\n" + rows("{r}<{a}") + "C\n",
    "script": "; cam\nOSMODE 0\n_.PLINE " + rows("{x},{y}") + "\nZOOM E\n",
    "script with minutes": "_spline\n" + rows("{r}<{d}d{m}'"),
}


def read(tmp_path, data, **options):
    path = tmp_path / "points.txt"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    how = Reading(**options)
    return read_points(path, how).points, "; ".join(how.account)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_points(form, tmp_path):
    assert read(tmp_path, FORMS[form])[0] == approx(POINTS, abs=1e-5)


@pytest.mark.parametrize("ends", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("form", "encoding", "name"),
    [
        ("ukrainian", "utf-8", "UTF-8"),
        ("ukrainian", "utf-8-sig", "UTF-8"),
        ("russian", "utf-16", "UTF-16"),
        ("minutes", "utf-16-be", "UTF-16-BE"),
        ("tsv", "utf-16-le", "UTF-16-LE"),
        ("ukrainian", "cp1251", "Windows-1251"),
        ("cyrillic letters", "cp1251", "Windows-1251"),
        ("german", "cp1252", "Windows-1252"),
        ("english", "cp1252", "Windows-1252"),
    ],
)
def test_encodings_and_line_ends(form, encoding, name, ends, tmp_path):
    points, account = read(tmp_path, FORMS[form].replace("\n", ends).encode(encoding))
    assert points == approx(POINTS, abs=1e-5)
    assert f"text in {name}" in account


def test_it_says_how_it_read(tmp_path):
    account = read(tmp_path, FORMS["ukrainian"])[1]
    for words in ("semicolons", "decimal commas", 'the angle is "Кут, град"', "degrees", "line 3"):
        assert words in account
    assert "left out as text: line 102" in read(tmp_path, FORMS["titles and gaps"])[1]
    assert "as no unit is given" in read(tmp_path, FORMS["csv"])[1]


def test_relative_points_of_a_script(tmp_path):
    assert read(tmp_path, "PLINE\n1,1\n@2,0\n@3<90\n")[0] == approx([1 + 1j, 3 + 1j, 3 + 4j])


def test_thousands(tmp_path):
    points = read(tmp_path, "x;y\n1.234,5;1\n999,25;2\n1 100,5;4\n")[0]
    assert points.real == approx([1234.5, 999.25, 1100.5])


def workbook(tmp_path, *sheets):
    book = openpyxl.Workbook()
    book.active.append(["Nothing here"])
    for name in sheets:
        sheet = book.create_sheet(name)
        for row in [["Cam 7"], [], [None, "Angle (°)", "Radius, мм"]]:
            sheet.append(row)
        for index, (angle, radius) in enumerate(zip(ANGLES, RADII, strict=True)):
            sheet.append([None, angle, radius if index % 2 else str(radius)])
    book.save(tmp_path / "book.xlsx")
    return (tmp_path / "book.xlsx").read_bytes()


def test_a_workbook(tmp_path):
    assert read(tmp_path, workbook(tmp_path, "Cam"))[0] == approx(POINTS)
    with pytest.raises(camwright.InputError, match=r"Old, New.*--sheet"):
        read(tmp_path, workbook(tmp_path, "Old", "New"))
    assert read(tmp_path, workbook(tmp_path, "Old", "New"), sheet="new")[0] == approx(POINTS)


@pytest.mark.parametrize(
    ("text", "flag", "options", "first"),
    [
        ("0 40\n10 41\n20 43\n30 44\n", "--columns angle,radius", {"columns": "angle,radius"}, 40),
        ("0 40\n10 41\n20 43\n30 44\n", "--columns x,y", {"columns": "x,y"}, 40j),
        ("3 1 7\n1 2 5\n4 5 2\n", "--columns", {"columns": "-,y,x"}, 7 + 1j),
        ("x1,y1,x2,y2\n1,2,3,4\n2,1,4,3\n0,5,6,6\n", "--columns", {"columns": "x2,y2"}, 3 + 4j),
        ("x,y,x,y\n1,2,3,4\n2,1,4,3\n0,5,6,6\n", '"-,-,x,y"', {"columns": "-,-,x,y"}, 3 + 4j),
        ("angle,r\n1,5\n2,5\n3,5\n", "--angle-unit", {"angle_unit": "rad"}, 5 * np.exp(1j)),
        ("x;y\n1,250;2.5\n3.5;1\n7;4\n", "--decimal", {"decimal": "point"}, 1250 + 2.5j),
        ("Units: inch\nx,y\n1,2\n2,1\n0,0\n", "--length-unit", {"length_unit": "in"}, 25.4 + 50.8j),
        ("Units: cm\nx,y\n1,2\n2,1\n0,0\n", "--length-unit", {"length_unit": "cm"}, 10 + 20j),
        ("x (px),y (px)\n1,2\n2,1\n0,0\n", "--length-unit", {"length_unit": "cm"}, 10 + 20j),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(text, flag, options, first, tmp_path):
    with pytest.raises(camwright.InputError, match=flag):
        read(tmp_path, text)
    assert read(tmp_path, text, **options)[0][0] == approx(first)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n1,2\n3,\n5,1\n7,2\n", "line 3: a cell is empty"),
        ("x,y\n1O,2\n3,4\n5,1\n7,2\n", "line 2: '1O' is not a number"),
        ("1O,2\n3,4\n-5,1\n7,-2\n", "line 1: '1O' is not a number"),
        ("1.5;2\n3,4\n-5,1\n7,-2\n", "line 1"),
        ("x,y\n1,2\n3,4\nnext part\n5,1\n7,2\n", "line 4"),
        ("x,y\n1,2\n3,4\n#N/A,3\n5,1\n", "line 4: '#N/A'"),
        ("x,y\n1,2\n3,4\n5,1\n7\n", "line 5: a cell is empty"),
        ("x,y\n1,2\nnan,4\n5,1\n", "line 3: 'nan' is no usable number"),
        ("x,y\n1,5,2,5\n3,5,4,5\n5,5,1,5\n", "semicolons"),
        ("x y\n1mm 2\n3in 4\n5mm 1\n", "mixes mm and in"),
        ("angle;r\n10°75′;5\n20°;5\n30°;5\n", "line 2"),
        ("PLINE\n1,1\n2,3\nA\n4,4\n", "line 4: 'A' stands between"),
        ("", "no two columns"),
        ("just words\n", "no two columns"),
        (b"PK\x03\x04 and nothing more", "no xlsx workbook"),
        (b"\xd0\xcf\x11\xe0", "save it as xlsx"),
        ("0\nSECTION\n2\nENTITIES\n0\nENDSEC\n0\nEOF\n", "has no lines"),
        ("1,2\n" * 4_000_001, "more than 1,000,000 points"),
        pytest.param("1,2\n" * 1_000_001, "more than 1,000,000 points", marks=pytest.mark.thorough),
    ],
    ids=lambda value: repr(value[:12]),
)
def test_no_row_is_dropped(text, message, tmp_path):
    with pytest.raises(camwright.InputError, match=message):
        read(tmp_path, text)


def test_the_table_law_reads_a_file_beside_its_design(tmp_path):
    angles = np.arange(0, 91, 3)
    lifts = (angles / 90 - np.sin(np.radians(4 * angles)) / (2 * np.pi)) * 2
    text = "Закон\nПодъём, см;Угол, °\n" + "".join(
        f"{s:.7f};{a}\n" for a, s in zip(angles, lifts, strict=True)
    )
    (tmp_path / "rise.csv").write_bytes(text.replace(".", ",").encode("cp1251"))
    source = (EXAMPLES / "disc-cam.toml").read_text("utf-8")
    design = source.replace('law = "cycloidal"', 'law = "table"\nfile = "rise.csv"', 1)
    (tmp_path / "cam.toml").write_text(design)
    result = camwright.evaluate(camwright.load(tmp_path / "cam.toml"))
    assert result.figures["max_pressure_angle_deg"] == approx(23.2330, abs=1e-3)
    assert "31 rows; text in Windows-1251" in check(result, "table file").message
    (tmp_path / "rise.csv").unlink()
    assert camwright.evaluate(camwright.load(result.design.to_dict())).figures == result.figures
    with pytest.raises(camwright.InputError, match=r"rise\.csv: can't be read"):
        camwright.load(tmp_path / "cam.toml")


def test_two_contours_under_the_same_headings_are_told_apart(tmp_path):
    with pytest.raises(camwright.InputError, match=r'2 pairs.*"x,y,-,-" or --columns "-,-,x,y"'):
        read(tmp_path, "base,,cam,\nx,y,x,y\n" + rows("{xi},{yi},{x},{y}"), columns="x,y")
    with pytest.raises(camwright.InputError, match="second table starts at line 50"):
        read(tmp_path, 2 * FORMS["csv"])


@pytest.mark.parametrize("header", ["", "angle radius\n"])
def test_radians_may_run_past_a_turn(header, tmp_path):
    angles = np.radians(np.arange(10, 371, 10))
    radii = 32 + 2 * np.cos(angles)
    text = header + "".join(f"{a:.5f} {r:.5f}\n" for a, r in zip(angles, radii, strict=True))
    assert read(tmp_path, text)[0] == approx(radii * np.exp(1j * angles), abs=1e-3)


@pytest.mark.parametrize(
    "form",
    [
        "P{n} NOM X={xi} Y={yi} ACT X={x} Y={y}",
        "P{n}, NOM, X={xi}, Y={yi}\nP{n}, ACT, X={x}, Y={y}",
        "P{n},NOM,{xi},{yi}\nP{n},ACT,{x},{y}",
    ],
)
def test_inspection_takes_the_measured_rows(form, tmp_path):
    assert read(tmp_path, rows(form), prefer=MEASURED)[0] == approx(POINTS)


def test_a_polar_table_without_a_header_may_wrap_round(tmp_path):
    lines = FORMS["a turn of degrees"].splitlines(keepends=True)
    assert read(tmp_path, "".join([*lines[9:], *lines[:10]]))[0][:-1] == approx(np.roll(POINTS, -9))


@pytest.mark.parametrize(
    "header",
    [
        "Angle,Nominal radius,Actual",
        "Angle,Radius,Measured",
        "Angle,R nom,R act",
        "Winkel,Soll R,R",
    ],
)
def test_inspection_takes_the_measured_column(header, tmp_path):
    text = f"{header}\n" + rows("{a},50,{r}")
    assert read(tmp_path, text, prefer=MEASURED)[0] == approx(POINTS)


@pytest.mark.parametrize(
    ("name", "key"), [("groove-cam", "stroke_mm"), ("conjugate-cam", "stroke_deg")]
)
@pytest.mark.thorough
def test_the_table_law_reads_our_own_motion_csv(name, key, output):
    steps = [{"law": "table", "file": str(output(name, "motion.csv"))}]
    assert evaluated(name, motion=steps).figures[key] == approx(
        evaluated(name).figures[key], abs=1e-3
    )
