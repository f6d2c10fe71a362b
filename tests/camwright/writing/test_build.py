import json
import os
import shutil
import signal
from pathlib import Path

import pytest

import camwright
from camwright._writing.output_folder import write_folder
from tests.support import EXAMPLES, built, example, run
from tests.tiers import tiered


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.thorough
@pytest.mark.parametrize(
    "names", tiered([["groove-cam"], ["folder-guide-moving", "spring-coupling"]], [["groove-cam"]])
)
def test_another_process_writes_the_same_bytes(names, output, tmp_path):
    designs = [EXAMPLES / f"{name}.toml" for name in names]
    result = run("build", *designs, "-o", tmp_path, env=os.environ | {"PYTHONHASHSEED": "7"})
    assert result.returncode == 0
    assert "Statistics" not in result.stdout
    for name in names:
        first, second = contents(output(name)), contents(tmp_path / name)
        assert [file for file in first | second if first.get(file) != second.get(file)] == []


@pytest.mark.thorough
def test_the_count_of_cores_changes_no_byte(tmp_path):
    options = ["--formats", "dxf", "--set", "machining.tolerance=0.00005"]
    for count in "12":
        environment = os.environ | {"OPENBLAS_NUM_THREADS": count}
        run("build", EXAMPLES / "cart-cam.toml", *options, "-o", tmp_path / count, env=environment)
    first, second = (contents(tmp_path / count / "cart-cam") for count in "12")
    assert "cam.dxf" in first
    assert first == second


@pytest.fixture(scope="module")
def first_build(tmp_path_factory):
    return built(example("folder-guide"), tmp_path_factory.mktemp("first"), "dxf,csv")[1]


@pytest.fixture
def earlier(first_build, tmp_path):
    folder = shutil.copytree(first_build, tmp_path / first_build.name)
    (folder / "notes.dxf").write_text("mine")
    return folder


def rebuild(folder, formats="dxf,html", **options):
    return built(
        example("folder-guide", mechanism__roller_diameter=16), folder.parent, formats, **options
    )


def test_an_interrupt_while_files_are_made_leaves_the_earlier_output(earlier):
    def interrupt(name, done, total):
        if done == 2:
            raise KeyboardInterrupt

    before = contents(earlier)
    with pytest.raises(KeyboardInterrupt):
        rebuild(earlier, progress=interrupt)
    assert contents(earlier) == before


@pytest.fixture(scope="module")
def second_contents(tmp_path_factory):
    return contents(rebuild(tmp_path_factory.mktemp("second") / "folder-guide")[1])


@pytest.mark.parametrize("failing", range(5))
@pytest.mark.parametrize("error", [PermissionError(13, "Permission denied"), KeyboardInterrupt()])
def test_a_failure_during_the_swap_is_rolled_back(
    earlier, second_contents, monkeypatch, failing, error
):
    before, replace, calls = contents(earlier), Path.replace, iter(range(99))

    def flaky(source, target):
        if next(calls) == failing:
            raise error
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", flaky)
    with pytest.raises((camwright.OutputError, KeyboardInterrupt)):
        write_folder(earlier, second_contents, "folder-guide")
    assert contents(earlier) == before


def test_ctrl_c_waits_for_the_swap(earlier, monkeypatch):
    replace = Path.replace
    monkeypatch.setattr(
        Path, "replace", lambda a, b: (signal.raise_signal(signal.SIGINT), replace(a, b))
    )
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        rebuild(earlier)
    signal.signal(signal.SIGINT, previous)
    report = json.loads((earlier / "report.json").read_text())
    assert set(contents(earlier)) == {*report["files"], "notes.dxf"}
    assert report["design"]["mechanism"]["roller_diameter"] == 16


def test_stale_files_go_and_the_user_s_stay(earlier):
    built(example("folder-guide", mechanism__roller_diameter=26), earlier.parent, "dxf,html")
    assert set(contents(earlier)) == {"report.html", "report.json", "notes.dxf"}


def test_a_file_of_the_user_s_is_not_overwritten(earlier):
    (earlier / "report.html").write_text("mine")
    before = contents(earlier)
    with pytest.raises(camwright.OutputError, match=r"report\.html is in the way"):
        rebuild(earlier)
    assert contents(earlier) == before


def test_an_edited_report_cannot_delete_outside_its_folder(earlier):
    (outside := earlier.parent / "precious.txt").write_text("mine")
    report = json.loads((earlier / "report.json").read_text())
    report["files"] += ["../precious.txt", str(outside)]
    (earlier / "report.json").write_text(json.dumps(report))
    rebuild(earlier)
    assert outside.read_text() == "mine"


def test_a_report_or_a_dict_gives_the_same_design(earlier):
    design = example("folder-guide")
    assert camwright.load(earlier / "report.json", name=design.name) == design
    assert camwright.load(design.to_dict()) == design
    with pytest.raises(camwright.InputError, match="can't name an output folder"):
        camwright.load(design.to_dict(), name="../up")


def test_a_part_as_a_solid():
    design = example("folder-guide")
    assert camwright.solid(design, "guide").BoundingBox().xlen == pytest.approx(330, abs=0.01)
    with pytest.raises(camwright.InputError, match="did you mean closing-cam"):
        camwright.solid(design, "closing_cam")
    with pytest.raises(camwright.OutputError, match="undercuts"):
        camwright.solid(example("folder-guide", mechanism__roller_diameter=26), "guide")
