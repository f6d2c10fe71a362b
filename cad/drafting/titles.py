"""What a design states on all its drawings."""

from typing import NamedTuple

from cad.units import Unit


class Titles(NamedTuple):
    design: str
    material: str
    unit: Unit
    profile_tolerance: float  # The width of the zone round a flank.
    bore_fit: str = ""
    roughness: float | None = None  # Ra, in µm.
    hardness: str = ""
