"""disc-cam: a turning cam for any of five followers."""

from typing import TYPE_CHECKING

from camwright._kinds.disc_cam.first_sizes import first_sizes
from camwright._kinds.disc_cam.spec import KindSpec
from camwright._kinds.disc_cam.study import preview, programmes, study

if TYPE_CHECKING:
    from camwright._kinds._cams.measurement import CamMeasurement

__all__ = ["KindSpec", "first_sizes", "measurement", "preview", "programmes", "study"]


def measurement(spec: KindSpec) -> "CamMeasurement":
    # Imported here, since only `recover` should pay for loading the fitting code.
    from camwright._kinds.disc_cam.outline_rows import disc_measurement

    return disc_measurement(spec)
