"""Evaluating a design without the slow search for advice, for tests that don't read the advice."""

from camwright._evaluating.loading import LoadedDesign, validate_design
from camwright._evaluating.outcome import quick_outcome
from tests.support import example


def outcome_of(data):
    return quick_outcome(LoadedDesign("unadvised", validate_design(data, None)))


def unadvised(name, **overrides):
    return outcome_of(example(name, **overrides).to_dict())
