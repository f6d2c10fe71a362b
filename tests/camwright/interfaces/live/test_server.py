"""The server's routes and guards."""

import json
import re
import socket
import tomllib

import httpx
import pytest

from camwright._interfaces.comments import toml_text
from camwright._interfaces.live.documents import open_design_file
from tests.support import EXAMPLES, example

DESIGN = EXAMPLES / "disc-cam.toml"
STAGES = ("/preview", "/checks", "/advice", "/mechanism", "/detail")


@pytest.fixture
def client(address):
    with httpx.Client(base_url=address, trust_env=False, timeout=60) as client:
        yield client


def request_body(**changes):
    return {"name": "cam", "data": example("disc-cam", **changes).to_dict()}


@pytest.mark.parametrize(
    "header", [{"Host": "cams.example"}, {"Origin": "http://cams.example"}, {"Origin": "null"}]
)
def test_a_foreign_host_or_origin_is_refused(client, header):
    assert client.get("/", headers=header).status_code == 403
    for route in ("/results", *STAGES):
        assert client.post(route, json=request_body(), headers=header).status_code == 403


def test_the_released_routes_answer_as_they_did(client):
    for route in ("/", "/live.css", "/live.js", "/form.js", "/report.css", "/motion.js"):
        assert client.get(route).status_code == 200
    document = client.get("/open", params={"name": "disc-cam"}).json()
    assert document["data"] == tomllib.loads(document["source"])
    answer = client.post("/results", json=document).json()
    assert answer.keys() == {"html", "lead", "blocks", "passed", "files"}
    assert ("The mechanism" in answer["lead"], "Follower position" in answer["blocks"]) == (1, 1)
    assert re.search(r'(?s)class="lead"></div>.*class="blocks"></div>', answer["html"])
    advised = client.post("/results", json=request_body(cam__base_radius=20) | {"advice": True})
    assert "set cam.base_radius to" in advised.json()["html"]
    assert client.post("/toml", json=document).text == document["source"]


def test_bad_requests_are_refused(client):
    assert client.post("/results", content=b" " * 2_000_001).status_code == 413
    assert client.post("/results", content=iter([b" " * 1_000_000] * 3)).status_code == 413
    for body in (
        b"[]",
        b"{",
        b"[" * 100_000,
        b'{"name": 1, "data": {}}',
        b'{"name": "\\ud800", "data": {}}',
    ):
        assert client.post("/results", content=body).status_code == 400
    for route in STAGES:
        assert client.post(route, content=b" " * 2_000_001).status_code == 413
        for more in ({"edits": [{"do": "read"}]}, {"held": [0]}, {"known": []}):
            assert client.post(route, json=request_body() | more).status_code == 400


def test_no_path_in_a_request_is_read_or_written(client, tmp_path):
    (tmp_path / "rise.csv").write_text("angle,lift\n0,0\n45,10\n90,20\n")
    body = request_body()
    body["data"]["motion"][0] = {"law": "table", "file": str(tmp_path / "rise.csv")}
    for route in ("/results", *STAGES):
        assert "no file is read here" in client.post(route, json=body).text
    assert (
        "no such file" in client.post("/download", json=request_body() | {"file": str(DESIGN)}).text
    )
    assert (
        "can't name" in client.post("/download", json=request_body() | {"name": str(tmp_path)}).text
    )
    assert "no example" in client.get("/open", params={"name": str(DESIGN)}).text


def test_a_failing_design_gives_no_cutting_file(client):
    answer = client.post("/download", json=request_body(cam__base_radius=20) | {"file": "cam.dxf"})
    assert list(json.loads(answer.text)) == ["problems"]


def test_a_port_in_use(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, error = cli("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert (code, "is in use; choose another with --port" in error) == (2, True)


def test_a_table_s_file_is_inlined_when_the_server_starts(tmp_path):
    (tmp_path / "rise.csv").write_text("angle,lift\n0,0\n45,10\n90,20\n")
    text = DESIGN.read_text().replace('law = "cycloidal"', 'law = "table"\nfile = "rise.csv"', 1)
    (tmp_path / "cam.toml").write_text(text)
    document = open_design_file(tmp_path / "cam.toml")
    saved = toml_text(document["data"], document["source"])
    assert "points = [[0.0, 0.0], [45.0, 10.0], [90.0, 20.0]]" in saved
    assert "rise.csv" not in saved


def test_steps_keep_their_comments_when_they_move():
    document = open_design_file(EXAMPLES / "swing-arm-cam.toml")
    steps = document["data"]["motion"]
    steps[:] = [{"law": "dwell", "angle": 10}, *steps[::-1]]
    saved = toml_text(document["data"], document["source"])
    assert saved.rstrip().endswith("lift = 18  # degrees, for an arm")
    assert "# cam axis to pivot" in saved
