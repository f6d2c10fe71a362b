"""A law's family is the one source of its keys."""

import pytest

from camwright._framework.relevance import conditions_of
from camwright._kinds import spec_class
from camwright._kinds._cams.motion.step_keys import LAWS_OF_KEY, DiscStep


def test_each_key_of_a_step_is_common_or_belongs_to_a_family():
    common = {"law", "angle", "until", "time", "lift", "to"}
    assert DiscStep.model_fields.keys() == common | LAWS_OF_KEY.keys()


@pytest.mark.parametrize("kind", ["disc-cam", "linear-cam", "barrel-cam"])
@pytest.mark.parametrize(("key", "laws"), [("ramp", ("optimal", "table")), ("keep", ("optimal",))])
def test_a_key_needs_a_law_that_takes_it(kind, key, laws):
    (condition,) = conditions_of(spec_class(kind), f"motion.{key}")
    assert (condition.key, condition.words) == ("law", laws)
