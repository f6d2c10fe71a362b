"""One lift curve, in every form that people save it."""

import json

import numpy as np
import pytest
from pytest import approx

from camwright import InputError
from camwright._framework.checks import reading_check
from camwright._reading.lifts.reader import read_lifts
from camwright._reading.options import Reading

ANGLES = np.arange(0, 361, 10)
LIFTS = (5 * (1 - np.cos(np.radians(ANGLES)))).round(4)
TABLE = np.stack([ANGLES, LIFTS], axis=1)


def rows(form, comma=False, part=slice(None)):
    """Each row in this form: a is the angle, c the crank's, s the lift in mm and v its speed."""
    lines = [
        form.format(
            n=n + 1,
            a=a,
            c=2 * a,
            rad=f"{np.radians(a):.8f}",
            s=f"{s:.4f}",
            m=f"{s / 1000:.7f}",
            um=f"{s * 1000:.1f}",
            div=f"{s * 100:.2f}",
            inch=f"{s / 25.4:.8f}",
            thou=f"{s / 0.0254:.4f}",
            fortran=f"{s:.5E}".replace("E", "D"),
            v=f"{np.sin(np.radians(a)) / 11:.5f}",
            e=f"{0.8 * s:.4f}",
        )
        for n, (a, s) in enumerate(zip(ANGLES, LIFTS, strict=True))
    ]
    text = "".join(line + "\n" for line in lines[part])
    return text.replace(".", ",") if comma else text


def across(form):
    return rows(form).replace("\n", "")


def read(tmp_path, data, span="°", lift="mm", **options):
    path = tmp_path / "lift.txt"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    how = Reading(flags=False, **options)
    return read_lifts(path, span, lift, how), reading_check(how, "table file")


PAGE = "Cam 7, page {}\nAngle,Lift\ndeg,mm\n"
FORMS = {
    "bare": rows("{a} {s}"),
    "unknown words": "Foo;Bar\n" + rows("{a};{s}", True),
    "reversed": "Lift,Angle\n" + rows("{s},{a}"),
    "commented over tabs": "# angle [deg], lift [m]\n" + rows("{a}\t{m}"),
    "commented over spaces": "# angle [deg], lift [m]\n" + rows("{a} {m}"),
    "commented over commas": "% lift(in) angle(deg)\n" + rows("{inch},{a}"),
    "commented columns": "// Columns: theta_deg; lift_um\n// by the rig\n" + rows("{a} {um}"),
    "commented units": "# angle lift\n# [deg] [m]\n" + rows("{a} {m}"),
    "a title in reverse": "Valve lift vs cam angle\n" + rows("{a} {s}"),
    "a short title": "Lift table\n" + rows("{a} {s}"),
    "a unit in the title": "Lift in inches\nAngle,Lift\n" + rows("{a},{inch}"),
    "units in a comment": "# Units: deg, m\n" + rows("{a},{m}"),
    "a unit below": rows("{a},{thou}") + "All readings in thou\n",
    "radians in the title": "Angles in radians\n" + rows("{rad},{s}"),
    "a turn of radians": rows("{rad},{s}"),
    "a row of units": "Angle  Lift  Velocity\n[deg]  [in]  [in/deg]\n" + rows("{a}  {inch}  {v}"),
    "tight units": "Angle Lift\ndeg in\n" + rows("{a} {inch}"),
    "units under unknown words": "Foo,Bar\n(deg),(m)\n" + rows("{a},{m}"),
    "units alone": "deg,µm\n" + rows("{a},{um}"),
    "a unit amid words": "Angle,Lift [in] at the tappet\n" + rows("{a},{inch}"),
    "divisions": "Angle;Reading (0.01 mm)\n" + rows("{a};{div}"),
    "hundredths": "Winkel;Hub 1/100 mm\n" + rows("{a};{div}", True),
    "thousandths": 'Degrees\tLift (.001")\n' + rows("{a}\t{thou}"),
    "camel case": "CamAngle,ValveLiftInches\n" + rows("{a},{inch}"),
    "speeds": "Duration,Displacement(mm),Velocity(mm/degree)\n" + rows("{a},{s},{v}"),
    "speed first": "Angle,Lift rate,Lift,dLift/dθ\n" + rows("{a},{v},{s},{v}"),
    "letters": "theta,s,v,a\n" + rows("{a},{s},{v},{v}"),
    "coordinates": "Cam angle [deg],Lift [mm],Flank X,Flank Y\n" + rows("{a},{s},{v},{e}"),
    "pressure angle": "No.,Pressure angle,Angle,Lift\n" + rows("{n},{v},{a},{s}"),
    "time": "Time (s),Angle,Lift\n" + rows("{n},{a},{s}"),
    "position": "Position (deg),Lift (mm)\n" + rows("{a},{s}"),
    "an angular displacement": "time,angular displacement (degrees),Linear Displacement\n"
    + rows("{n},{a},{s},{e}"),
    "both units": "Angle,Lift (mm),Lift (in)\n" + rows("{a},{s},{inch}"),
    "both shafts": "Crank angle,Cam angle,Lift\n" + rows("{c},{a},{s}"),
    "both shafts in a word": "Crank,Cam,Lift\n" + rows("{c},{a},{s}"),
    "cam under a crank title": "Timing in crank degrees\nCam angle,Lift\n" + rows("{a},{s}"),
    "CAD in a title": "CAD export, 75 kW\nAngle,Lift\n" + rows("{a},{s}"),
    "numbered": rows("{n} {a} {s}"),
    "french": "Levée (mm);Angle de came (°)\n" + rows("{s};{a}", True),
    "spanish": "Alzada (µm);Ángulo\n" + rows("{um};{a}", True),
    "openfoam": "// lift [m]\n37\n(\n" + rows("    ({a} {m})") + ")\n// *** //\n",
    "openfoam in a line": "37(" + across("({a} {s}) ") + ");",
    "openfoam vectors": "(\n" + rows("({a} (0 0 {s}))") + ");\n",
    "brackets": rows("({a} {s})"),
    "python": "table = np.array([\n" + rows("    [{a}, {s}],  # row {n}") + "])\n",
    "numpy": str(TABLE.round(4).tolist()).replace("], ", "]\n ").replace(",", ""),
    "a named list in a line": f'plate(\n  lifts={TABLE.tolist()},\n  issue="2"\n);',
    "two arrays": f"angle = {ANGLES.tolist()}\nlift_m = np.array({(LIFTS / 1000).tolist()})\n",
    "json": json.dumps(TABLE.tolist(), indent=2),
    "json columns": json.dumps({"lift": LIFTS.tolist(), "angle": ANGLES.tolist()}, indent=1),
    "json records": json.dumps([{"lift_mm": s, "angle": a} for a, s in TABLE.tolist()], indent=1),
    "matlab": "T = [" + rows("{a} {s};") + "];\n",
    "matlab without semicolons": "T = [\n" + rows("{a}, {s}") + "];\n",
    "matlab in a line": "T = [" + across("{a}, {s}; ") + "];\n",
    "c": "double t[37][2] = {\n" + rows("  {{{a}, {s}}},") + "};\n",
    "fortran": rows("{a} {fortran}"),
    "markdown": "| **Angle** | **Lift (in)** |\n|:--|--:|\n" + rows("| {a} | {inch} |"),
    "ruled": "Angle   Lift\n-----   ----\n" + rows("{a}   {s}") + "=====\n",
    "a count": "Angle Lift\n37\n" + rows("{a} {s}"),
    "a summary": "Angle,Lift\n" + rows("{a},{s}") + "Max,10\n",
    "a total": "No,Angle,Lift\n" + rows("{n},{a},{s}") + "Total,6660,180\n",
    "dashes for units": "Duration,Lift,Velocity\n-,in,-\n" + rows("{a},{inch},{v}"),
    "a stray byte": ("Angle (°),Lift (µm),Größe\n" + rows("{a},{um}")).encode() + b"\xeb\n",
    "a title of plain words": "Lift at each degree\n" + rows("{a} {s}"),
    "a value in a heading": "Cam degrees (ATDC),Lift (in) at 0 deg\n" + rows("{a},{inch}"),
    "words for thou": "Angle,Lift (thousandths of an inch)\n" + rows("{a},{thou}"),
    "across": "Angle" + across(";{a}") + "\nLift (in)" + across(";{inch}"),
    "notebook": rows("{a}° - {s} mm", True),
    "notebook with colons": rows('{a}: {inch}"'),
    "notebook with units": rows("{a} deg {s} mm", True),
    "labelled": rows("lift = {inch} in, angle = {a}"),
    "a broken heading": '"Cam\nangle","Lift\n(in)"\n' + rows("{a},{inch}"),
    "ditto marks": "Angle,Lift,Note\n" + rows('{a},{s},"'),
    "pages": PAGE.format(1)
    + rows("{a},{s}", part=slice(20))
    + PAGE.format(2)
    + rows("{a},{s}", part=slice(20, None)),
    "blocks": "Angle,Lift,,Angle,Lift\n"
    + "".join(
        f"{a},{s},,{','.join(map(str, TABLE[n + 19])) if n < 18 else ','}\n"
        for n, (a, s) in enumerate(TABLE[:19])
    ),
}
CRANK_FORMS = {
    "heading": "Crank angle [deg],Lift [mm]\n" + rows("{c},{s}"),
    "words": "Crank angle Valve lift\n" + rows("{c} {s}"),
    "short": "CAD\tLift\n" + rows("{c}\t{s}"),
    "unit": "Angle (°CA),Lift\n" + rows("{c},{s}"),
    "top dead centre": "deg ATDC,Lift\n" + rows("{c},{s}"),
    "german": "Ventilhub [mm];Kurbelwinkel\n" + rows("{s};{c}", True),
    "a row of units": "Winkel;Hub\n°KW;mm\n" + rows("{c};{s}", True),
    "russian": "Угол, ° п.к.в.;Подъём, мм\n" + rows("{c};{s}", True),
    "title": "Valve lift against crank angle\nAngle,Lift\n" + rows("{c},{s}"),
    "russian title": "Угол поворота коленвала\n" + rows("{c};{s}", True),
    "comment": "# angles in deg CA\n" + rows("{c} {s}"),
    "two lines": "Crank  Valve\nAngle  Lift\n" + rows("{c}  {s}"),
    "solver": "# lift in metres\nTEMPORAL\nCYCLIC 720\ncrank x y z\n" + rows("{c} 0.0 0.0 {m}"),
    "cp866": ("Угол ПКВ;Подъем, мкм\n" + rows("{c};{um}")).encode("cp866"),
    "koi8": ("Угол ПКВ;Подъем, мкм\n" + rows("{c};{um}")).encode("koi8-r"),
    "gbk": ("气门升程(mm),曲轴转角\n" + rows("{s},{c}")).encode("gbk"),
    "shift-jis": ("クランク角,リフト\n" + rows("{c},{s}")).encode("cp932"),
    "dos": ("Winkel [°KW];Hub [µm]\n" + rows("{c};{um}")).encode("cp850"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_rows(form, tmp_path):
    table, check = read(tmp_path, FORMS[form])
    assert table.rows == approx(TABLE, abs=1e-5)
    assert (table.crank, check.status) == (False, "pass"), check.message


@pytest.mark.parametrize("form", CRANK_FORMS)
def test_crank_degrees_are_told(form, tmp_path):
    table, check = read(tmp_path, CRANK_FORMS[form])
    assert table.rows == approx(TABLE * [2, 1], abs=1e-5)
    assert (table.crank, check.status) == (True, "pass"), check.message


REFUSED = [
    ("Angle,Intake,Exhaust\n" + rows("{a},{s},{e}"), "columns", "Angle,Intake"),
    ("angle,lift_ex,lift_in\n" + rows("{a},{e},{s}"), "columns", "angle,lift_in"),
    ("Angle,Lift,Angle,Lift\n" + rows("{a},{e},{a},{s}"), "columns", "-,-,angle,lift"),
    ("Angle,Lift,Lift\n" + rows("{a},{e},{s}"), "columns", "angle,-,lift"),
    ("Кут, °;Впуск, мм;Випуск, мм\n" + rows("{a};{s};{e}"), "columns", "Кут, °;Впуск, мм"),
    (rows("{a} {s} {v}"), "columns", "angle,lift"),
    ("x,y\n" + rows("{a},{s}"), "columns", "angle,lift"),
    ("Angle,Lift (mil)\n" + rows("{a},{thou}"), "length_unit", "thou"),
    ("Angle,Lift (mm x 100)\n" + rows("{a},{div}"), "length_unit", "0.01 mm"),
    ("Lift in inches\nUnits: mm\n" + rows("{a},{inch}"), "length_unit", "in"),
]
DOUBTED = [
    (rows("{a},{m}"), "length_unit", "m"),
    (rows("{a},{inch}"), "length_unit", "in"),
    (rows("{a},{thou}"), "length_unit", "thou"),
    (rows("{a},{um}"), "length_unit", "um"),
    ("Base circle 1.2 in\n" + rows("{a},{s}"), "length_unit", "mm"),
    ("Angle,Lift (0.01 mm)\n" + rows("{a},{s}"), "length_unit", "mm"),
    ("Angle,Lift (%)\n" + rows("{a},{s}"), "length_unit", "mm"),
    ("Time (s),Lift\n" + rows("{a},{s}"), "columns", "angle,lift"),
    (rows("{s},{a}"), "columns", "lift,angle"),
    ("Angle,Lift,Valve lift\n" + rows("{a},{s},{e}"), "columns", "Angle,Lift"),
]


def assert_settled(tmp_path, text, key, value):
    table, check = read(tmp_path, text, **{key: value})
    assert (table.rows, check.status) == (approx(TABLE, abs=1e-5), "pass"), check.message


@pytest.mark.parametrize(("text", "key", "value"), REFUSED, ids=lambda text: repr(text[:20]))
def test_an_ambiguous_table_names_the_key_that_settles_it(text, key, value, tmp_path):
    with pytest.raises(InputError) as error:
        read(tmp_path, text)
    assert f'{key} = "{value * (key == "columns")}' in str(error.value)
    assert "--" not in str(error.value)
    assert_settled(tmp_path, text, key, value)


@pytest.mark.parametrize(("text", "key", "value"), DOUBTED, ids=lambda text: repr(text[:20]))
def test_a_guess_is_a_warning_until_a_key_settles_it(text, key, value, tmp_path):
    check = read(tmp_path, text)[1]
    assert (check.status, f'{key} = "{value}"' in check.message) == ("warn", True), check.message
    assert_settled(tmp_path, text, key, value)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("Lift (mm),Note,Angle (°)", "angle,lift"),
        ("Intake lift,Exhaust lift,Angle", "angle, intake"),
        ("A,B,C", "C,A"),
        ("A,B,C", "lift,-,angle"),
        ("A,B,C", "lift,velocity,angle"),
    ],
)
def test_columns_by_headings_or_roles(header, columns, tmp_path):
    assert_settled(tmp_path, f"{header}\n" + rows("{s},{e},{a}"), "columns", columns)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (2 * ("Angle,Lift\n" + rows("{a},{s}")), "second table starts at line 39"),
        ("# intake\n" + rows("{a} {s}") + "# exhaust\n" + rows("{a} {e}"), "second table"),
        ("Angle,Velocity (mm/deg)\n" + rows("{a},{v}"), "not a drive and a lift"),
        ("Angle,Radius\n" + rows("{a},{s}"), "a profile's points"),
        ("Angle,X,Y\n" + rows("{a},{s},{v}"), "a profile's points"),
        ("Lift,Duration\n1,280\n2,250\n3,210\n4,150\n", "how long each lift lasts"),
        ("No,Angle,Velocity\n" + rows("{n},{a},{v}"), "no column is headed as a lift"),
        ("Angle,Load,Lift\n" + rows("{a},{v},"), "line 2: a cell is empty"),
        ("Lift,Angle\n" + rows("{a},{s}"), "doesn't advance"),
        ("37 1\n" + rows("{a} {s}"), "count of the rest"),
        ("0;0\n10;670\n20;1,170\n30;1,786\n", 'decimal = "point"'),
        ("0,0\n1,2\n2,5\n3,6\n", 'angle_unit = "deg"'),
        ("(0 0)\n(10 1)\n(20 l.5)\n(30 4)\n(40 5)\n", "line 3"),
        ("angle=0 lift=0\nangle=10\nangle=20 lift=2\nangle=30 lift=3\n", "line 2: a cell is empty"),
    ],
    ids=lambda text: repr(text[:20]),
)
def test_what_is_no_one_motion_is_refused(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_a_missing_cell_between_spaces_is_a_warning(tmp_path):
    text = "Angle Lift Velocity\n" + rows("{a} {s} {v}").replace("90 5.0000", "90")
    assert "differs in line 11" in read(tmp_path, text)[1].message


def test_a_lift_that_starts_late_is_not_taken_for_a_constant(tmp_path):
    text = "".join(f"{n / 2} {max(n - 500, 0)} {min(n, 9)}\n" for n in range(700))
    with pytest.raises(InputError, match="3 columns hold numbers"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "span", "lift"),
    [
        ("Follower angle,Cam angle\n" + rows("{s},{a}"), "°", "°"),
        ("Angle,Lift (mm),Arm angle (deg)\n" + rows("{a},{e},{s}"), "°", "°"),
        ("φ,ψ (°)\n" + rows("{a},{s}"), "°", "°"),
        ("Position,Lift\n" + rows("{a},{s}"), "mm", "mm"),
        ("y (in),x (mm)\n" + rows("{inch},{a}"), "mm", "mm"),
        ("travel_mm;position_mm;speed_mm_mm\n" + rows("{a};{s};{v}", True), "mm", "mm"),
    ],
    ids=lambda text: repr(text[:20]),
)
def test_swinging_followers_and_linear_cams(text, span, lift, tmp_path):
    table, check = read(tmp_path, text, span, lift)
    assert (table.rows, check.status) == (approx(TABLE, abs=1e-5), "pass"), check.message
