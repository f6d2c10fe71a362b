"""Evaluating a design without the slow search for advice, for tests that don't read the advice."""

from camwright._evaluating.loading import Loaded, validated
from camwright._evaluating.outcome import quick_outcome
from tests.support import example


def outcome_of(data):
    return quick_outcome(Loaded("unadvised", validated(data, None)))


def unadvised(name, **overrides):
    return outcome_of(example(name, **overrides).to_dict())
