"""The errors that a user can mend. Each message is complete without a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

from cad.messages import Text, worded


class CamwrightError(Exception):
    """The base of every error that camwright raises on purpose."""


class OutputError(CamwrightError):
    """A file or a solid can't be made or written."""


# "missing" and "unknown" are keys. A "value" is bad by itself, and a "conflict" beside others.
Code = Literal["missing", "unknown", "value", "conflict"]


class Problem(NamedTuple):
    """What is wrong, and the dotted key that it concerns, if there is one.

    `use` is the word that would mend a conflict, or the key that was meant, where one is known.
    """

    key: str
    text: Text
    code: Code = "conflict"
    use: str | None = None


class InputError(CamwrightError):
    """A design, a table of points or an argument can't be used."""

    def __init__(self, *problems: Problem | tuple[str, str] | str) -> None:
        super().__init__(*(p if isinstance(p, str) else (p[0], worded(p[1])) for p in problems))
        self._problems = [Problem("", p) if isinstance(p, str) else Problem(*p) for p in problems]
        self._source = ""

    def __str__(self) -> str:
        lines = ((self._source, problem.key, worded(problem.text)) for problem in self._problems)
        return "\n".join(": ".join(filter(None, line)) for line in lines)


def problems_of(error: InputError) -> tuple[Problem, ...]:
    return tuple(error._problems)


def with_problems(error: InputError, *problems: Problem) -> InputError:
    """Replace an error's problems. It keeps its type, its file and its advice."""
    error._problems, error.args = list(problems), InputError(*problems).args
    return error


def bad_key(key: str, text: Text, use: str | None = None) -> InputError:
    """`use` is the word to advise for the key."""
    return InputError(Problem(key, text + f'; use "{use}"' if use else text, use=use))


def missing_key(key: str, advice: Text) -> InputError:
    return InputError(Problem(key, "missing; " + advice, "missing"))


@contextmanager
def reading(source: object) -> Iterator[None]:
    """Put a file's name in front of each input error that doesn't name one yet."""
    try:
        yield
    except InputError as error:
        error._source = error._source or str(source)
        raise
