"""The form hides a key exactly where `check` calls it unused."""

import pytest

import camwright
from camwright._framework.key_list import keys_of
from camwright._framework.schema import needs_of, section_in
from camwright._kinds import kind_names, spec_class
from tests.support import check, evaluated, example


@pytest.mark.parametrize(
    ("name", "key", "value", "cause"),
    [
        ("disc-cam", "plate.groove_depth", 5, 'cam.closure = "spring"'),
        ("disc-cam", "plate.bolt_angle", 30, "a design without plate.bolt_count"),
        ("disc-cam", "follower.static_rating", 900, "a design without [load]"),
        ("linear-cam", "plate.running_clearance", 0.1, 'cam.closure = "spring"'),
        ("barrel-cam", "machining.process", "laser", "a design with no plate"),
        (
            "barrel-cam",
            "machining.breakthrough",
            1,
            'a design without drum.groove_depth = "through"',
        ),
    ],
)
def test_a_key_with_no_effect_is_named_with_the_cause(name, key, value, cause):
    result = evaluated(name, **{key: value})
    assert check(result, "unused keys").message == f"{cause} doesn't use {key}"
    table, own = key.split(".")
    (keys,) = [k["keys"] for k in keys_of(spec_class(result.design.kind)) if k["name"] == table]
    assert next(k for k in keys if k["name"] == own)["needs"]


def test_keys_with_one_cause_are_named_together_and_in_full_on_a_shaft():
    keys = {"cams.0.follower.arm_length": 80, "cams.0.follower.face_offset": 3}
    data = example("camshaft").to_dict()
    data["cams"][0] |= example("disc-cam").to_dict() | {"plate": {}}
    del data["cams"][0]["kind"], data["cams"][0]["format"]
    result = camwright.evaluate(camwright.load(data, keys))
    (found,) = [own for own in result.checks if own.name.endswith("unused keys")]
    cause = 'cams.0.follower.type = "translating-roller"'
    assert found.message == f"{cause} doesn't use {' and '.join(keys)}"


def test_a_drum_is_milled_whatever_its_process_says():
    result = evaluated("barrel-cam", machining={"process": "laser", "feed": 200})
    assert "machining.feed" not in check(result, "unused keys").message


def test_every_condition_names_a_key_of_some_kind():
    def fields(section, path=""):
        for name, field in section.model_fields.items():
            yield path, name, field
            if inner := section_in(field.annotation):
                yield from fields(inner, f"{path}{name}.")

    found = [own for kind in kind_names() for own in fields(spec_class(kind))]
    known = {path + name for path, name, _ in found} | {"shape"}
    for path, _, field in found:
        assert all({other, path + other} & known for other in needs_of(field))
