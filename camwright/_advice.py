"""The number that mends a failed check. No number is offered before it has been tried."""

import itertools
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from camwright._checks import Finding, ImpossibleError, Remedy
from camwright._design import overridden, validated
from camwright._errors import InputError
from camwright._explain import section_at
from camwright._quantities import amount, rounded
from camwright._schema import Spec, limits_of, types_in

# Shares of the way to a remedy's limit that are tried in turn, before halving between two of them.
_RUNGS = (0.004, 0.02, 0.06, 0.15, 0.3, 0.5, 0.75, 1.0)

Failures = frozenset[str] | None  # None where the design can't even be evaluated


class Adviser:
    """Advice for one design. `findings` runs every check that a trial design has to pass."""

    def __init__(self, spec: Spec, findings: Callable[[Spec], Sequence[Finding]]) -> None:
        self._spec, self._findings = spec, findings
        self._data = spec.model_dump(mode="json")
        self._failures = cache(self._trial)

    def advised(self, finding: Finding, failing: frozenset[str]) -> str:
        """The finding's message, with a value that passes every check if there is one."""
        goals: list[Callable[[frozenset[str]], bool]] = [
            lambda left: not left,
            lambda left: left <= failing - {finding.name},
            lambda left: finding.name not in left,
        ]
        for last_resort, goal in itertools.product((False, True), goals):
            for remedy in (r for r in finding.remedies if r.last_resort == last_resort):
                # What just mends this check may lie in a window that a search for more would miss.
                value = self._search(remedy, goals[-1])
                if value is not None and not goal(self._failures(remedy.key, value) or frozenset()):
                    value = self._search(remedy, goal)
                if value is not None:
                    left = sorted((self._failures(remedy.key, value) or frozenset()) - failing)
                    rest = f" (then see the checks: {', '.join(left)})" if left else ""
                    return f"{finding.message}; {self._worded(remedy, value)}{rest}"
        keys = " or of ".join(dict.fromkeys(remedy.key for remedy in finding.remedies))
        return (
            f"{finding.message}; no value of {keys} alone mends this" if keys else finding.message
        )

    def _trial(self, key: str, value: float) -> Failures:
        try:
            spec = validated(overridden(self._data, {key: value}), None)
            return frozenset(f.name for f in self._findings(spec) if f.status == "fail")
        except (InputError, ImpossibleError):
            return None

    def _start(self, remedy: Remedy) -> float:
        if remedy.start is not None:
            return remedy.start
        value: Any = self._data
        for name in remedy.key.split("."):
            value = value[int(name) if name.isdigit() else name]
        return float(value)

    def _field(self, key: str) -> tuple[dict[str, Any], bool]:
        *parents, name = key.split(".")
        field = section_at(type(self._spec), parents).model_fields[name]
        return limits_of(field), int in types_in(field.annotation)

    def _search(self, remedy: Remedy, goal: Callable[[frozenset[str]], bool]) -> float | None:
        """The value nearest to the present one that meets the goal, to three digits."""
        limits, whole = self._field(remedy.key)
        bad = self._start(remedy)
        limit = min(max(remedy.limit, limits["minimum"]), limits["maximum"])
        up = remedy.limit > bad

        def tidy(value: float) -> float:
            if whole:
                return math.ceil(value) if up else math.floor(value)
            return rounded(value, up)

        def works(value: float) -> bool:
            left = self._failures(remedy.key, value)
            return left is not None and goal(left)

        if remedy.guess is not None and min(bad, limit) <= remedy.guess <= max(bad, limit):
            bad = tidy(remedy.guess)
            if works(bad):
                return bad
        for good in [tidy(_between(bad, limit, share)) for share in _RUNGS]:
            if works(good):
                break
            bad = good
        else:
            return None
        for _ in range(12):
            if (middle := tidy((bad + good) / 2)) in (bad, good):
                break
            bad, good = (bad, middle) if works(middle) else (middle, good)
        return good

    def _worded(self, remedy: Remedy, value: float) -> str:
        limits = self._field(remedy.key)[0]
        way = " or more" if remedy.limit > self._start(remedy) else " or less"
        way *= limits["minimum"] < value < limits["maximum"]
        return (remedy.wording or f"set {remedy.key} to {{}}").format(
            amount(value, limits["unit"]) + way
        )


def _between(start: float, end: float, share: float) -> float:
    """Sizes are searched by ratio, for a limit may be many times the start."""
    if start * end > 0:
        return start * (end / start) ** share
    return start + (end - start) * share
