"""spring-coupling: the soft-start safety coupling of a flexible screw conveyor."""

from camwright._kinds.spring_coupling.checks import study
from camwright._kinds.spring_coupling.spec import KindSpec

__all__ = ["KindSpec", "study"]
