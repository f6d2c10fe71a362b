"""The keys of a folder-guide design."""

from typing import Literal

from camwright._framework.schema import Section, Tables, clearance, number, option, size, table
from camwright._kinds._cams.loads.keys import RunningSpeed
from camwright._kinds._cams.specs import DrivenSpec, rpm

SmoothLaw = Literal["cycloidal", "harmonic", "polynomial-345", "polynomial-4567", "modified-sine"]


class Mechanism(Section):
    """The cylinder and its blade carriage."""

    carriage_radius: float = size("Cylinder axis to carriage axis", least=1)
    blade_length: float = size("Carriage axis to blade edge", least=1)
    roller_arm: float = size("Carriage axis to roller centre", least=0.5)
    cylinder_radius: float = size("Radius of the cylinder's surface", least=1)
    roller_diameter: float = size("Diameter of both rollers", least=0.1)
    guide_speed_ratio: float = number(
        "The guide turns against the cylinder at this multiple of its speed", (0, 20), default=0.0
    )
    junction: Literal["matched-acceleration", "matched-speed", "published"] = option(
        "How the run-up meets the stroke", default="matched-acceleration"
    )
    law: SmoothLaw = option("Law of a published or matched-speed run-up", default="cycloidal")
    run_up_angle: float | None = number(
        "Cylinder angle of a matched-acceleration run-up; by default the longest that works",
        (0.1, 90),
        "°",
        default=None,
    )


class Load(RunningSpeed):
    """With this table the report gives speeds, forces and torque."""

    speed_rpm: float = rpm("Speed of the cylinder")
    blade_inertia: float = number("Of the carriage and blade, about their axis", (0, 1000), "kg·m²")
    loss_factor: float = number("Multiplies the shaft torque, for friction", (1, 10), default=1.0)


class FolderPlate(Section):
    """The guide and the closing cam."""

    thickness: float = size("Thickness of both parts", default=12.0, least=0.1)
    running_clearance: float = clearance("The closing cam stands off the leading roller by this")
    rear_clearance: float = size(
        "Least gap between the closing cam and the rear roller", default=1.0, least=0
    )
    tip_radius: float = size("Radius of the closing cam's tips", default=0.5)
    rim: float = size("Width of the guide outside its pocket", default=20.0, least=1)
    bolt_diameter: float = size("Diameter of the bolt holes", default=6.6, least=0.5)
    bolt_count: int = number("Bolt holes in the guide's rim", (0, 72), default=8)


class FolderTables(Tables):
    """The stations of the coordinate and curvature tables."""

    divisions: int = number(
        "Steps in the run-up, and in each half of the stroke", (2, 2000), default=20
    )


class KindSpec(DrivenSpec):
    title = "Guide and closing cam of a chopper folder"

    mechanism: Mechanism
    load: Load | None = None
    plate: FolderPlate = table(FolderPlate)
    tables: FolderTables = table(FolderTables)
