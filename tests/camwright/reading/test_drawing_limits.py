"""A small file that stands for a vast drawing is refused, in little memory and time."""

import subprocess
import sys

import pytest

from cad.errors import GeometryError
from cad.points.drawn.svg.reader import read_svg
from tests.drawings import add_cam, assert_is_the_cam, new, saved
from tests.support import EXAMPLES
from tests.tiers import tiered

resource = pytest.importorskip("resource")


def blocks(depth, copies=1, grid=1, circles=0):
    document, space = new()
    add_cam(block := document.blocks.new("B0"))
    for _ in range(circles):
        block.add_circle((0, 0), 5)
    for level in range(1, depth):
        block = document.blocks.new(f"B{level}")
        for _ in range(copies):
            block.add_blockref(f"B{level - 1}", (0, 0))
    space.add_blockref(block.name, (0, 0)).grid((grid, grid), (99, 99))
    return document


def copies(depth, count):
    uses = (f'<g id="g{n + 1}">' + f'<use href="#g{n}"/>' * count + "</g>" for n in range(depth))
    body = f'<defs><circle id="g0" r="9"/>{"".join(uses)}</defs><use href="#g{depth}"/>'
    return f"<svg>{body}</svg>"


def entities(*values, uses=1):
    declared = "".join(f'<!ENTITY e{n} "{value}">' for n, value in enumerate(values))
    return f"<!DOCTYPE svg [{declared}]><svg>{f'&e{len(values) - 1};' * uses}</svg>"


VAST = {
    "fan of blocks": (lambda: blocks(30, 10), "200,000 entities"),
    "grid of blocks": (lambda: blocks(1, grid=30_000), "200,000 entities"),
    "deep blocks": (lambda: blocks(1500), "100 deep"),
    "many points": (lambda: blocks(1, grid=40, circles=100), "5,000,000 points"),
    "fan of copies": (lambda: copies(12, 10), "200,000 elements"),
    "deep copies": (lambda: copies(1500, 1), "100 deep"),
    "deep groups": (lambda: f"<svg>{'<g>' * 50_000}{'</g>' * 50_000}</svg>", "100 deep"),
    "nested entities": (lambda: entities("ha", *(f"&e{n};" * 10 for n in range(12))), "entities"),
    "long entity": (lambda: entities("a" * 100_000, uses=100_000), "50,000,000 characters"),
}


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (1500 << 20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


@pytest.mark.parametrize("name", tiered(VAST, ["fan of blocks"]))
def test_a_vast_drawing_is_refused(name, tmp_path):
    make, words = VAST[name]
    command = [sys.executable, "-m", "camwright", "curvature", saved(make(), tmp_path)]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=capped, timeout=120)
    assert (done.returncode, words in " ".join(done.stderr.split())) == (2, True), done.stderr


@pytest.mark.parametrize("name", ["deep copies", "deep groups", "nested entities"])
def test_the_svg_reader_itself_refuses(name):
    make, words = VAST[name]
    with pytest.raises(GeometryError, match=words):
        read_svg(make().encode())


def test_blocks_as_deep_as_the_limit_are_read(tmp_path):
    assert_is_the_cam(blocks(100), tmp_path)


def test_a_check_loads_no_library_for_drawings():
    script = (
        "import sys, camwright, camwright._cli, camwright._reading.points.reader;"
        "camwright.evaluate(camwright.load(sys.argv[1]));"
        "print(*{'ezdxf', 'svgelements', 'cssselect2', 'tinycss2'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, EXAMPLES / "disc-cam.toml"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.split() == []
