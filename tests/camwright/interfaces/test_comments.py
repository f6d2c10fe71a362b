"""A saved design keeps its file's comments."""

import tomllib

import pytest

from camwright._interfaces.comments import toml_text, unnumbered
from camwright._interfaces.live.editing.edits import Edit, apply_edit


def after(data, do, key="", **more):
    return apply_edit(data, Edit(do=do, key=key, **more)).data


def typed(data, key, value):
    return after(data, "set", key, value=value)


def numbered(text):
    data = tomllib.loads(text)
    for index, step in enumerate(data["motion"]):
        step["#"] = index
    return data


HEAD = '# A pusher\nkind = "disc-cam"\nfollower = { roller_diameter = 2e1, offset = 3 }  # INA\n'
INLINE = """motion = [  # from the diagram
  { law = "cycloidal", angle = 90, lift = 20 },  # push
  # the glue sets
  { law = "dwell", angle = 90 },  # hold
  { law = "cycloidal", angle = 90, lift = -20 },  # back
  { law = "dwell", angle = 90 },  # wait
]
"""
TABLES = """
[[motion]]  # push
law = "cycloidal"
angle = 90
lift = 20

# the glue sets
[[motion]]
law = "dwell"
angle = 90  # hold

[[motion]]
law = "cycloidal"  # back
angle = 90
lift = -20

[[motion]]
law = "dwell"
angle = 90  # wait

# the blank
[plate]
bore = 20
"""


@pytest.mark.parametrize("steps", [INLINE, TABLES], ids=["inline", "tables"])
def test_comments_survive_and_stay_with_their_steps(steps):
    data = numbered(source := HEAD + steps)
    assert toml_text(data, source) == source
    data = typed(data, "motion.0.angle", 100)
    moved = source.replace("angle = 90", "angle = 100", 1).replace("angle = 90", "angle = 80", 1)
    assert toml_text(data, source) == moved
    data = after(after(data, "move", "motion.1", by=1), "split", "motion.3")
    data = typed(typed(data, "follower.offset", None), "motion.0.steady_share", 0.5)
    data = typed(data, "cam.base_radius", 60)
    text = toml_text(data, source)
    assert tomllib.loads(text) == unnumbered(data)
    order = [
        "A pusher",
        "= 2e1 }  # INA",
        "# push",
        "# back",
        "the glue",
        "= 80",
        "# hold",
        "# wait",
    ]
    places = [text.index(words) for words in order]
    assert places == sorted(places)
    assert text.count("#") == source.count("#")
    assert steps is INLINE or "# the blank\n[plate]" in text
