"""The text on a part's drawing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cad.messages import Text
from cad.parts.shapes import Coil


@dataclass(frozen=True, eq=False, kw_only=True)
class Detail:
    """`tables` are rows of text under their titles, each with its heading first."""

    name: str
    material: str
    notes: Sequence[Text] = ()
    tables: Mapping[str, Sequence[Sequence[Text]]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class SpringDetail(Detail):
    """A spring at its free length."""

    coil: Coil
