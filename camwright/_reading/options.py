"""What a user can say about a file of points, and the account of how it was read."""

import json
import re
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from camwright._reading.errors import InputError

MOST_POINTS = 1_000_000
# Titles, notes and a header may take this many lines besides.
MOST_TITLES = 200
_FLAG = re.compile(r'(?<![\w"-])--([a-z][a-z-]+)(?: (?:"([^"]*)"|(?!or\b)(\w+)))?')

# Advice is tried by reading the file again: at most this often, and this many bytes in all.
_MOST_TRIALS, _MOST_TRIED_BYTES = 80, 4_000_000
_MOST_CHOICES = 6


class _QuestionError(InputError):
    """Ends a trial that another option would have to settle."""

    def __init__(self, why: str, flag: str, values: Sequence[object]) -> None:
        super().__init__(why)
        self.flag, self.values = flag, values


def too_many() -> InputError:
    return InputError(f"it has more than {MOST_POINTS:,} points, which is the limit; thin it out")


@dataclass(frozen=True)
class Reading:
    """The options for reading a user's file, and the account of how it was read.

    The options are the command line's flags. A design file has none, and `flags` is False.
    `prefer` are words that pick one set of columns from several, and `example` is the usual pair.
    `account` grows as it is read. `reread` reads the file with other options, to try advice.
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

    def trying(self, path: Path, reread: Callable[["Reading"], object]) -> "Reading":
        """The same reading, which tries its advice with `reread`, unless a caller has said how."""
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

    def unsure(self, guess: str, flag: str, *values: object) -> None:
        """Note a doubt, and those of an option's values that settle it."""
        self.doubt(guess if self.is_trial else f"{guess} ({self._advice(guess, flag, values)})")

    def unclear(self, why: str, flag: str, *values: object) -> InputError:
        """An error that names those of an option's values with which the file can be read."""
        if self.is_trial:
            return _QuestionError(why, flag, values)
        return InputError(f"{why}; {self._advice(why, flag, values)}")

    def question(self, why: str, flag: str, *values: object) -> InputError:
        """An error that offers values which no trial can judge."""
        return replace(self, most_trials=0).unclear(why, flag, *values)

    def _advice(self, why: str, flag: str, values: Sequence[object]) -> str:
        if not values:
            return f"settle it with {self.spelled(flag)}"
        values, trials = list(dict.fromkeys(values)), list[Reading]()
        faults = [self._fault(why, flag, value, trials) for value in values]
        working = [value for value, fault in zip(values, faults, strict=True) if not fault]
        choices = " or ".join(self._setting(flag, v) for v in (working or values)[:_MOST_CHOICES])
        if len(trials) > self.most_trials:
            return f"is it {choices}?"
        if working:
            return f"settle it with {choices}"
        return f"{self.spelled(flag)} doesn't help, for then {faults[0]}"

    def _fault(self, why: str, flag: str, value: object, trials: list["Reading"]) -> str:
        """What is still wrong with this value set. A further question must have an answer."""
        option: dict[str, Any] = {_key(flag): value}
        trials.append(trial := replace(self, **option, account=[], doubts=[], is_trial=True))
        if self.reread is None or len(trials) > self.most_trials:
            return ""
        try:
            self.reread(trial)
        except _QuestionError as asked:
            is_new = getattr(trial, _key(asked.flag), "") is None
            faults = (trial._fault(why, asked.flag, other, trials) for other in asked.values)
            return "" if is_new and not all(faults) else str(asked)
        except InputError as error:
            return str(error)
        return "the doubt remains" if why in trial.doubts else ""

    def _setting(self, flag: str, value: object) -> str:
        if not self.flags:
            return f"{_key(flag)} = {json.dumps(value, ensure_ascii=False)}"
        if re.search(r'["$`!\\]', text := str(value)):
            return f"{flag} {shlex.quote(text)}"
        return f"{flag} {text}" if re.fullmatch(r"[\w,]+", text) else f'{flag} "{text}"'

    def spelled(self, options: str) -> str:
        """Options as users write them: `--length-unit in`, in a design `length_unit = "in"`."""

        def as_key(flag: re.Match[str]) -> str:
            key, value = flag[1].replace("-", "_"), flag[2] or flag[3]
            return f'{key} = "{value}"' if value else key

        return options if self.flags else _FLAG.sub(as_key, options)


def _key(flag: str) -> str:
    return flag.removeprefix("--").replace("-", "_")
