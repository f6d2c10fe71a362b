"""One design inside another: how its keys and checks are named from outside."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace

from cad.errors import GeometryError
from camwright._reading.errors import InputError, Problem, problems_of, restated
from camwright._vocabulary.checks import Change, Cure, Finding, ImpossibleError, RefusedError
from camwright._vocabulary.schema import Spec, section_in

_DOTTED = re.compile(r"(?<![\w.-])([a-z_]+)\.(\w+)(?:\.\w+)*")


@contextmanager
def errors_under(key: str) -> Iterator[None]:
    """Put a key in front of those that an input error names."""
    try:
        yield
    except InputError as error:
        found = problems_of(error)
        raise InputError(*(Problem(f"{key}.{p.key}".rstrip("."), p.text) for p in found)) from None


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
            message=self._text(finding.message),
            remedies=tuple(map(self._cure, finding.remedies)),
            otherwise=self._text(finding.otherwise),
            offer=finding.offer and {self.outer(key): own for key, own in finding.offer.items()},
        )

    @contextmanager
    def errors(self) -> Iterator[None]:
        """Name the design in whatever stops its study."""
        try:
            yield
        except InputError as error:
            found = (Problem(self.outer(key), self._text(text)) for key, text in problems_of(error))
            if isinstance(error, RefusedError):
                error.remedies = tuple(map(self._cure, error.remedies))
            raise restated(error, *found) from None
        except ImpossibleError as error:
            error.finding = replace(
                self.finding(error.finding), name=self.outer(error.finding.name)
            )
            raise
        except GeometryError as error:
            raise GeometryError(f'in "{self.name}", {error}') from error

    def _cure(self, cure: Cure) -> Cure:
        if isinstance(cure, Change):
            settings = {self.outer(key): value for key, value in cure.settings.items()}
            return replace(cure, settings=settings, wording=self._text(cure.wording))
        start = self.spec.value_at(cure.key) if cure.start is None else cure.start
        # A wording that names no key would leave open in which design to set it.
        wording = self._text(cure.wording) if cure.key in cure.wording else ""
        return replace(cure, key=self.outer(cure.key), start=start, wording=wording)

    def _text(self, text: str) -> str:
        def renamed(found: re.Match[str]) -> str:
            field = type(self.spec).model_fields.get(found[1])
            table = section_in(field.annotation) if field else None
            is_key = table and (found[2].isdigit() or found[2] in table.model_fields)
            return self.outer(found[0]) if is_key else found[0]

        return _DOTTED.sub(renamed, text)
