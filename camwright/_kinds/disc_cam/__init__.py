"""disc-cam: a turning cam for any of five followers."""

from camwright._kinds.disc_cam.checks import study
from camwright._kinds.disc_cam.spec import KindSpec

__all__ = ["KindSpec", "study"]
