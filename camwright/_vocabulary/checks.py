"""Checks: as a kind states them, and as a user reads them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from camwright._reading.errors import InputError
from camwright._reading.options import Reading
from camwright._vocabulary.constraints import Constraint

Status = Literal["pass", "warn", "fail"]


@dataclass(frozen=True)
class Check:
    """One thing that was checked. `status` is "pass", "warn" or "fail"."""

    name: str
    status: Status
    message: str


@dataclass(frozen=True)
class Remedy:
    """A key to change, and how far it may go. The engine finds a value and tries it.

    `guess` is the value at which the fault should just vanish, where a formula gives it. One that
    is slow to work out is given as a function.
    `start` is the value in use, where the design leaves the key to a default or to "auto".
    `wording` puts the value into a clause; by default it names the key.
    A `last_resort` changes the task, and so is offered only if no other remedy helps at all.
    """

    key: str
    limit: float
    guess: float | Callable[[], float | None] | None = None
    start: float | None = None
    wording: str = ""
    last_resort: bool = False


@dataclass(frozen=True)
class Change:
    """Keys to set together, each to a given value. None removes a key.

    `wording` is the advice as a clause; by default it names the keys.
    A `condition` is one that only the user can judge, as in "if the angles are a crank's". So such
    a change is named beside the best other one, if it works too.
    """

    settings: Mapping[str, Any]
    last_resort: bool = False
    wording: str = ""
    condition: str = ""


Cure = Remedy | Change


@dataclass(frozen=True)
class Finding:
    """A check whose advice is still to be worked out. Remedies come best first.

    `otherwise` says what to do if none of them works. A failure without remedies must have it.
    A `shunned` warning is one that advice for another check avoids as it would a failure.
    `constraint` has the numbers behind a check that compares a value with a limit.
    A `fatal` failure keeps the other checks from being made, so a trial with one mends nothing.
    `offer` has the settings that a warning names, so that the live page can apply them.
    `subject` is what the remedies are to mend, where findings of one name may differ in that.
    A warning with a subject may have remedies too, and names one that ends it and does no harm.
    """

    name: str
    status: Status
    message: str
    remedies: tuple[Cure, ...] = ()
    otherwise: str = ""
    shunned: bool = False
    fatal: bool = False
    offer: Mapping[str, Any] | None = None
    constraint: Constraint | None = None
    subject: str = ""

    @property
    def fault(self) -> str:
        """What a trial must no longer find."""
        return f"{self.name} ({self.subject})" if self.subject else self.name


def _finding(check: str | Constraint, status: Status, message: str, **more: Any) -> Finding:
    if isinstance(check, Constraint):
        return Finding(check.id, status, message, constraint=check, **more)
    return Finding(check, status, message, **more)


def passed(check: str | Constraint, message: str) -> Finding:
    """`check` is its name, or the constraint that it judges."""
    return _finding(check, "pass", message)


def warned(
    check: str | Constraint, message: str, offer: Mapping[str, Any] | None = None
) -> Finding:
    return _finding(check, "warn", message, offer=offer)


def failed(check: str | Constraint, message: str, *remedies: Cure, otherwise: str = "") -> Finding:
    return _finding(check, "fail", message, remedies=remedies, otherwise=otherwise)


def judged(constraint: Constraint, message: str, *remedies: Cure, otherwise: str = "") -> Finding:
    """A finding that passes if the constraint holds. Its message must read well either way."""
    if constraint.holds:
        return passed(constraint, message)
    return failed(constraint, message, *remedies, otherwise=otherwise)


def verdict(checks: Iterable[Check]) -> tuple[Status, str]:
    statuses = [check.status for check in checks]
    if count := statuses.count("fail"):
        return "fail", f"Fails {count} check{'s' * (count > 1)}"
    if count := statuses.count("warn"):
        return "warn", f"Passes, with {count} warning{'s' * (count > 1)}"
    return "pass", "Passes every check"


class RefusedError(InputError):
    """A design that can't be studied, with `remedies` to try, and what to do `otherwise`.

    `offer` has the settings that its advice names, if any.
    """

    remedies: tuple[Cure, ...] = ()
    otherwise = ""
    offer: Mapping[str, Any] | None = None


class ImpossibleError(Exception):
    """The sizes describe no mechanism at all. It reaches the user as bad input, with advice."""

    def __init__(self, key: str, message: str, *remedies: Remedy) -> None:
        super().__init__(message)
        self.finding = failed(key, message, *remedies)


def reading_check(reading: Reading, name: str = "reading", subject: str = "") -> Check:
    """The check that says how a user's file was read. Any guess makes it a warning."""
    return Check(name, "warn" if reading.doubts else "pass", subject + reading.summary)
