"""Every run ends with a plain answer, and only a failed check with 1."""

import json
import os
import signal
from pathlib import Path

import pytest

import camwright
from tests.support import EXAMPLES, capped, script
from tests.tiers import tiered

DESIGN = EXAMPLES / "disc-cam.toml"
MAIN = "from camwright._cli import main; main()"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.mark.parametrize(
    ("error", "code", "text"),
    [
        (ZeroDivisionError("no\nway"), 3, "camwright has a fault (ZeroDivisionError in"),
        (EOFError(), 3, "camwright has a fault (EOFError"),
        (MemoryError(), 2, "not enough memory"),
    ],
)
def test_an_unexpected_exception_is_no_failed_check(cli, monkeypatch, error, code, text):
    def broken(*_):
        raise error

    monkeypatch.setattr("camwright._evaluating.outcome.study_of", broken)
    found, _, message = cli("check", DESIGN)
    assert (found, text in message, message.count("error:")) == (code, True, 1)


@pytest.mark.one_in(2)
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("arguments", [["check", DESIGN, "--json"], ["--help"]])
def test_a_full_disk_on_standard_output(arguments):
    with Path("/dev/full").open("w") as full:
        alone = script(MAIN, *arguments, stdout=full)
        both = script(MAIN, *arguments, stdout=full, stderr=full)
    message = "error: can't write to standard output: No space left on device\n"
    assert (alone.communicate()[1], alone.returncode, both.wait()) == (message, 2, 2)


@posix
def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    process = script(MAIN, "check", DESIGN, stdout=writing)
    os.close(writing)
    assert (process.communicate()[1], process.returncode) == ("", 141)


@posix
def test_new_on_a_full_disk_leaves_no_file(tmp_path):
    code, _, error = capped("RLIMIT_FSIZE", 100, "new", "disc-cam", cwd=tmp_path)
    assert (code, "can't write disc-cam.toml" in error, list(tmp_path.iterdir())) == (2, True, [])


@posix
def test_build_on_a_full_disk_says_so_and_loses_nothing(tmp_path):
    camwright.build(camwright.load(DESIGN), tmp_path, formats=["dxf"])
    before = {path: path.read_bytes() for path in (tmp_path / "disc-cam").iterdir()}
    arguments = ("build", DESIGN, "--formats", "csv", "-o", tmp_path)
    code, _, error = capped("RLIMIT_FSIZE", 4000, *arguments)
    assert (code, "Make room" in error, "other programs" in error) == (2, True, False)
    assert {path: path.read_bytes() for path in (tmp_path / "disc-cam").iterdir()} == before


# A compiled module turns whatever stops its start-up into an ImportError.
CTRL_C_IN_IMPORT = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Interrupted:
    def find_spec(self, name, *_):
        if name == {module!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                pass
            raise ImportError("initialization failed")
sys.meta_path.insert(0, Interrupted())
"""


@pytest.mark.one_in(3)
@pytest.mark.parametrize("module", ["numpy", "typer", "cadquery"])
def test_ctrl_c_during_an_import_ends_quietly(module, tmp_path):
    text = CTRL_C_IN_IMPORT.format(module=module) + MAIN
    process = script(text, "build", DESIGN, "--formats", "step", cwd=tmp_path)
    assert (process.communicate(), process.returncode) == (("", ""), 130)


def test_python_gets_its_keyboard_interrupt_from_the_kernel():
    text = (
        CTRL_C_IN_IMPORT.format(module="cadquery")
        + "import cad.solids.kernel as k; k.load_kernel()"
    )
    assert script(text).communicate()[1].splitlines()[-1] == "KeyboardInterrupt"


@posix
def test_ctrl_c_during_the_work_ends_quietly():
    text = f"""
import signal, time, camwright._evaluating.outcome as e
signal.signal(signal.SIGINT, signal.default_int_handler)
e.study_of = lambda _: (print(flush=True), time.sleep(60))
{MAIN}"""
    process = script(text, "check", DESIGN)
    process.stdout.readline()
    process.send_signal(signal.SIGINT)
    assert (process.communicate(), process.returncode) == (("", ""), 130)


DEEP = {
    "table": "[" + ".".join("a" * 900) + "]",
    "key": ".".join("a" * 900_000) + " = 1",
    "quoted key": " . ".join(['"a.#"'] * 200_000) + " = 1",
    "inline": "a = " + "{a = " * 200 + "1" + "}" * 200,
    "lists": "a = " + "[" * 900_000,
    "json": '{"kind": "disc-cam", "cam": ' + "[" * 600 + "]" * 600 + "}",
    "deeper json": '{"a":' * 300_000,
}


@posix
@pytest.mark.parametrize("shape", tiered(DEEP, ["key", "deeper json"]))
def test_deep_nesting_is_refused_in_little_time_and_memory(shape, tmp_path):
    start = "" if "json" in shape else 'kind = "disc-cam"\n'
    (tmp_path / "deep.toml").write_text(start + DEEP[shape])
    code, _, error = capped("RLIMIT_AS", 2**30, "check", tmp_path / "deep.toml")
    assert (code, error.count("\n"), "limit of 32 levels" in error) == (2, 1, True)


def test_deep_settings_and_dicts_are_refused(cli):
    for setting in (".".join("a" * 5000) + "=1", "cam={" + ".".join("a" * 5000) + "=1}"):
        code, _, error = cli("check", DESIGN, "--set", setting)
        assert (code, "limit of 32 levels" in error) == (2, True)
    endless = {"kind": "disc-cam"}
    endless["cam"] = [endless, endless]
    with pytest.raises(camwright.InputError, match="limit of 32 levels"):
        camwright.load(endless)


def test_dots_in_comments_and_strings_are_no_nesting(tmp_path):
    dots = ".".join("a" * 50)
    for quote in ('"', "'", '"""', "'''"):
        text = f"# it's {dots}\n{DESIGN.read_text('utf-8')}\n[machining]\nmaterial = "
        (tmp_path / "dots.toml").write_text(f"{text}{quote}{dots}{quote} # {dots}", "utf-8")
        assert camwright.load(tmp_path / "dots.toml").to_dict()["machining"]["material"] == dots


@pytest.mark.thorough
@posix
@pytest.mark.parametrize("shape", tiered(["steps", "keys"], ["steps"]))
def test_a_design_of_absurd_length_is_refused_in_little_time_and_memory(shape, tmp_path):
    data = camwright.load(DESIGN).to_dict() | {"motion": [{"law": "dwell"}] * 100_000}
    if shape == "keys":
        data = {"kind": "disc-cam"} | {f"key{n}": 1 for n in range(100_000)}
    (tmp_path / "long.json").write_text(json.dumps(data))
    code, _, error = capped("RLIMIT_AS", 2**30, "check", tmp_path / "long.json")
    assert (code, error.count("\n") <= 12) == (2, True)


@posix
def test_a_terminal_sees_the_search_and_json_stays_whole():
    ours, theirs = os.openpty()
    arguments = ("check", DESIGN, "--json", "--set", "cam.base_radius=20")
    process = script(MAIN, *arguments, stderr=theirs, env=os.environ | {"TERM": "xterm"})
    os.close(theirs)
    seen = b""
    while b"looking for advice" not in seen:
        seen += os.read(ours, 4096)
    assert json.loads(process.communicate()[0])["kind"] == "disc-cam"
    os.close(ours)
    assert process.returncode == 1
