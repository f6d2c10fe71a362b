"""What the writers of a part's files are given."""

from typing import Generic, NamedTuple, TypeVar

from cad.parts.shapes import Part
from camwright._framework.schema import Machining
from camwright._framework.study import Study

ShapeT = TypeVar("ShapeT")


class PartJob(NamedTuple, Generic[ShapeT]):
    design: str
    study: Study
    machining: Machining
    part: Part
    shape: ShapeT
