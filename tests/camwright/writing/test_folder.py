"""The output folder: its lock, what Windows needs of it, and CSV with semicolons."""

import csv
import json
import os
import re
import tempfile
from concurrent.futures import ThreadPoolExecutor

import pytest

import camwright
from camwright._framework.blocks import Table
from camwright._writing import lock
from camwright._writing.csv_tables import csv_bytes
from camwright._writing.output_folder import write_folder
from tests.support import EXAMPLES, built, example, script


def contents(mark):
    files = {name: mark.encode() for name in ("cam.dxf", f"{mark}.csv", "cam.nc")}
    report = {"design": {}, "files": [*files, "report.json"]}
    return files | {"report.json": json.dumps(report).encode()}


def folder_contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.thorough
def test_writers_at_once_leave_no_mix(tmp_path):
    with ThreadPoolExecutor(6) as pool:
        for _ in range(15):
            list(pool.map(lambda mark: write_folder(tmp_path, contents(mark), "cam"), "abcdef"))
            assert folder_contents(tmp_path) == contents((tmp_path / "cam.dxf").read_text())


HALF_WAY = """
import pathlib, time
from camwright._cli import main
replace = pathlib.Path.replace
def halting(source, target):
    replace(source, target)
    print(flush=True)
    time.sleep(60)
pathlib.Path.replace = halting
main()
"""


@pytest.mark.thorough
def test_a_writer_keeps_others_out_until_it_is_killed(tmp_path, monkeypatch):
    arguments = ("build", EXAMPLES / "disc-cam.toml", "--formats", "csv", "-o", tmp_path)
    other = example("disc-cam", plate__bore=16, tables__divisions=5)
    monkeypatch.setattr(lock, "MOST_WAIT", 0.2)
    with script(HALF_WAY, *arguments) as writer:
        try:
            writer.stdout.readline()
            with pytest.raises(camwright.OutputError, match="another camwright has been writing"):
                built(other, tmp_path)
        finally:
            writer.kill()
    (tmp_path / "disc-cam/notes.txt").write_text("mine")
    result, folder = built(other, tmp_path, "gcode")
    assert set(folder_contents(folder)) == {*result.files, "notes.txt"}
    assert list(tmp_path.iterdir()) == [folder]


def test_a_report_on_points_waits_for_the_lock_too(cli, tmp_path, monkeypatch):
    (tmp_path / "arc.csv").write_text("x,y\n10,0\n8,6\n6,8\n0,10\n-6,8\n-8,6\n")
    assert cli("curvature", "arc.csv")[0] == 0
    monkeypatch.setattr(lock, "MOST_WAIT", 0.1)
    with lock.locked(next((tmp_path / "outputs").iterdir())):
        code, _, error = cli("curvature", "arc.csv")
    assert (code, "another camwright" in error) == (2, True)


def test_a_denied_folder_is_refused_at_the_first_try(tmp_path, monkeypatch):
    tries = []

    def refuse(path, *_, **__):
        tries.append(path)
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(os, "open", refuse)
    with pytest.raises(camwright.OutputError, match=r"can't write to .*Permission denied.*-o"):
        built(example("disc-cam"), tmp_path)
    assert len(tries) == 1


def test_no_file_passes_through_a_private_folder(tmp_path, monkeypatch):
    """On Windows a folder made with the mode 0o700 gets an ACL that its files take with them."""
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(
        os, "mkdir", lambda path, mode=0o777: modes.append(mode) or mkdir(path, mode)
    )
    for name in ("TemporaryFile", "NamedTemporaryFile", "TemporaryDirectory", "mkstemp", "mkdtemp"):
        monkeypatch.delattr(tempfile, name)
    folder = built(example("disc-cam"), tmp_path, "csv")[1]
    (tmp_path / "plain").write_text("")
    assert set(modes) == {0o777}
    assert len({path.stat().st_mode for path in (tmp_path / "plain", *folder.iterdir())}) == 1


@pytest.mark.one_in(3)
@pytest.mark.parametrize(
    "name", ["conjugate-cam", "linear-cam", "cart-cam", "folder-guide", "spring-coupling"]
)
def test_every_table_takes_semicolons_and_decimal_commas(name, files, tmp_path):
    plain = files(name, "csv")
    other = built(example(name, tables__csv="semicolon"), tmp_path / "other", "csv")[1]
    assert list(plain.glob("*.csv"))
    for path in plain.glob("*.csv"):
        rows = csv.reader(path.read_text("utf-8").splitlines())
        text = (other / path.name).read_text("utf-8-sig")
        wanted = [[re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in rows]
        assert list(csv.reader(text.splitlines(), delimiter=";")) == wanted


def test_text_stays_text_among_semicolons():
    table = Table("", {"part": ["Ø1.5; hard", "=1"], "mass_kg": [0.5, 2.0]})
    text = '\ufeffpart;mass_kg\n"Ø1.5; hard";0,5000000\n\'=1;2,0000000\n'
    assert csv_bytes(table, semicolons=True) == text.encode()
