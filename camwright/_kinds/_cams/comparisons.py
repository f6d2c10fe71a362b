"""Constraints that allow nothing for rounding, unlike `at_most` and `at_least`."""

from camwright._framework.constraints import Constraint, at_least, at_most


def below(id: str, value: float, limit: float, place: float | None = None) -> Constraint:
    return at_most(id, value, limit, place).strict


def above(id: str, value: float, limit: float, place: float | None = None) -> Constraint:
    return at_least(id, value, limit, place).strict


def not_above(id: str, value: float, limit: float, place: float | None = None) -> Constraint:
    return at_most(id, value, limit, place)._replace(slack=0.0)


def not_below(id: str, value: float, limit: float, place: float | None = None) -> Constraint:
    return at_least(id, value, limit, place)._replace(slack=0.0)
