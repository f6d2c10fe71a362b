"""What a user can say about a file of points, and the account of how it was read."""

import json
import re
import shlex
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from camwright._reading.errors import InputError

MOST_POINTS = 1_000_000
# Titles, notes and a header may take this many lines besides.
MOST_TITLES = 200

# Advice is tried by reading the file again: at most this often, and this many bytes in all.
_MOST_TRIALS, _MOST_TRIED_BYTES = 80, 4_000_000
_MOST_CHOICES = 6


class _QuestionError(InputError):
    """Ends a trial reading that needs another option: `key`, with one of `values`."""

    def __init__(self, why: str, key: str, values: Sequence[object]) -> None:
        super().__init__(why)
        self.key, self.values = key, values


def too_many_points() -> InputError:
    return InputError(f"it has more than {MOST_POINTS:,} points, which is the limit; thin it out")


@dataclass(frozen=True)
class Reading:
    """The options for reading a user's file, and the account of how it was read.

    Messages name the options as `flags` of the command line, or else as a design's keys.
    `prefer` are words that pick one set of columns from several, and `example` is the usual pair.
    `reread` reads the file with other options, to test advice. Such a trial notes its guesses in
    `guesses`, each as the option that would settle it and the column that it concerns.
    """

    columns: str | None = None
    length_unit: str | None = None
    angle_unit: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    contour: int | None = None
    closed: bool | None = None
    prefer: tuple[str, ...] = ()
    flags: bool = True
    account: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    example: str = "x,y"
    turn: float | None = None
    reread: Callable[["Reading"], object] | None = None
    most_trials: int = 0
    is_trial: bool = False
    guesses: set[Hashable] = field(default_factory=set)

    def with_trials(self, path: Path, reread: Callable[["Reading"], object]) -> "Reading":
        """A copy that tests its advice with `reread`, unless a caller has already set that."""
        if self.reread or not path.is_file():
            return self
        most = min(_MOST_TRIALS, _MOST_TRIED_BYTES // (path.stat().st_size + 1))
        return replace(self, reread=reread, most_trials=most)

    def say(self, words: str) -> None:
        if words not in self.account:
            self.account.append(words)

    def doubt(self, words: str) -> None:
        """Note a guess that may be wrong. It makes the check a warning."""
        if words not in self.doubts:
            self.doubts.append(words)

    @property
    def summary(self) -> str:
        """How the file was read, with the doubts first."""
        return "; ".join([*self.doubts, *self.account])

    def warn(self, why: str, key: str, *values: object, column: int | None = None) -> None:
        """Note a doubt, with those of an option's values that settle it."""
        self.guesses.add(guess := (key, column))
        self.doubt(why if self.is_trial else f"{why} ({self._advice(key, values, guess)})")

    def ask(self, why: str, key: str, *values: object) -> InputError:
        """An error that names those of an option's values with which the file can be read."""
        if self.is_trial:
            return _QuestionError(why, key, values)
        return InputError(f"{why}; {self._advice(key, values, None)}")

    def ask_untested(self, why: str, key: str, *values: object) -> InputError:
        """An error that offers values without testing them."""
        return replace(self, most_trials=0).ask(why, key, *values)

    def _advice(self, key: str, values: Sequence[object], guess: Hashable) -> str:
        if not values:
            return f"settle it with {self.option(key)}"
        values, trials = list(dict.fromkeys(values)), list[Reading]()
        faults = [self._fault({key: value}, guess, trials) for value in values]
        working = [value for value, fault in zip(values, faults, strict=True) if not fault]
        choices = " or ".join(self.setting(key, v) for v in (working or values)[:_MOST_CHOICES])
        if len(trials) > self.most_trials:
            return f"is it {choices}?"
        if working:
            return f"settle it with {choices}"
        return f"{self.option(key)} doesn't help, for then {faults[0]}"

    def _fault(self, option: dict[str, Any], guess: Hashable, trials: list["Reading"]) -> str:
        """What is still wrong with this option set. A further question must have an answer."""
        trial = replace(self, **option, account=[], doubts=[], guesses=set(), is_trial=True)
        trials.append(trial)
        if self.reread is None or len(trials) > self.most_trials:
            return ""
        try:
            self.reread(trial)
        except _QuestionError as asked:
            faults = (trial._fault({asked.key: value}, guess, trials) for value in asked.values)
            return "" if getattr(trial, asked.key) is None and not all(faults) else str(asked)
        except InputError as error:
            return str(error)
        return "the doubt remains" if guess in trial.guesses else ""

    def option(self, key: str) -> str:
        """An option's name as the user writes it: `--length-unit`, or in a design `length_unit`."""
        return f"--{key.replace('_', '-')}" if self.flags else key

    def setting(self, key: str, value: object) -> str:
        if not self.flags:
            return f"{key} = {json.dumps(value, ensure_ascii=False)}"
        flag, text = self.option(key), str(value)
        if re.search(r'["$`!\\]', text):
            return f"{flag} {shlex.quote(text)}"
        return f"{flag} {text}" if re.fullmatch(r"[\w,]+", text) else f'{flag} "{text}"'
