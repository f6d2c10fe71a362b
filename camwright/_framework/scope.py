"""One design inside another: how its keys and checks are named from outside."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace

from cad.errors import GeometryError
from cad.messages import with_keys
from camwright._framework.checks import AnyRemedy, Change, Finding, RefusedError, Settings
from camwright._framework.schema import Spec
from camwright._reading.errors import InputError, Problem, problems_of, with_problems


@contextmanager
def errors_under(key: str) -> Iterator[None]:
    """Put a key in front of those that an input error names."""
    try:
        yield
    except InputError as error:
        found = problems_of(error)
        raise InputError(*(p._replace(key=f"{key}.{p.key}".rstrip(".")) for p in found)) from None


@dataclass(frozen=True, eq=False)
class Scope:
    """A design `spec` that stands at `key` in another, under a user's `name`.

    `shared` maps those of its keys that the outer design sets to the keys that set them.
    """

    name: str
    key: str
    spec: Spec
    shared: Mapping[str, str]

    def outer(self, key: str) -> str:
        return self.shared.get(key, f"{self.key}.{key}".rstrip("."))

    def finding(self, finding: Finding) -> Finding:
        """The finding under the design's name, with keys that work in the outer design."""
        return replace(
            finding,
            name=f"{self.name}: {finding.name}",
            message=with_keys(finding.message, self.outer),
            remedies=tuple(map(self._remedy, finding.remedies)),
            otherwise=with_keys(finding.otherwise, self.outer),
            offer=finding.offer and self._settings(finding.offer),
        )

    @contextmanager
    def errors(self) -> Iterator[None]:
        """Name the design in whatever stops its study."""
        try:
            yield
        except InputError as error:
            if isinstance(error, RefusedError):
                error.remedies = tuple(map(self._remedy, error.remedies))
            raise with_problems(error, *map(self._problem, problems_of(error))) from None
        except GeometryError as error:
            raise GeometryError(f'in "{self.name}", ' + error.text) from error

    def _problem(self, problem: Problem) -> Problem:
        return problem._replace(
            key=self.outer(problem.key), text=with_keys(problem.text, self.outer)
        )

    def _settings(self, settings: Settings) -> Settings:
        return {self.outer(key): value for key, value in settings.items()}

    def _remedy(self, remedy: AnyRemedy) -> AnyRemedy:
        if isinstance(remedy, Change):
            wording = with_keys(remedy.wording, self.outer)
            return replace(remedy, settings=self._settings(remedy.settings), wording=wording)
        start = self.spec.value_at(remedy.key) if remedy.start is None else remedy.start
        # A wording of its own names no key, and so would leave open in which design to set it.
        return replace(remedy, key=self.outer(remedy.key), start=start, wording="")
