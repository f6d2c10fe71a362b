"""The keys of a design file's [[motion]] steps."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

from pydantic import Field, ValidationInfo, create_model, field_validator, model_validator

from camwright._framework.schema import (
    Section,
    Tables,
    checked_number,
    checked_point,
    number,
    option,
    size,
)
from camwright._kinds._cams.motion.rates import RATE_ORDERS, Rate, parsed_rate
from camwright._kinds._cams.motion.table.file import MOST_POINTS, READER_KEYS, with_rows_read
from camwright._reading.quantities import LONGEST
from profiles.motions.laws import LAWS, SYMMETRIC_LAWS, TWO_ENDED_LAWS

# A lift is a length or an angle. The kind says which, under this key of the validation context.
LIFT = "mm or °"
# Sums that miss by less than this, in mm or degrees, miss by rounding alone.
CLOSURE = 1e-8
# No step is shorter than this, in degrees or mm.
SHORTEST = 0.01
MOST_THROUGH, MOST_WINDOWS = 12, 50
# The laws that take their ends from their neighbours.
FITTED_LAWS = ("polynomial", "optimal", "table")
# The laws that are stated in rows.
ROW_LAWS = ("table", "torque", "profile")
# The keys that only some laws take.
LAWS_OF_KEY: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("start_speed", "start_acceleration"), FITTED_LAWS),
    **dict.fromkeys(("end_speed", "end_acceleration"), FITTED_LAWS),
    **dict.fromkeys(("start_jerk", "end_jerk", "through"), ("polynomial",)),
    **dict.fromkeys(("max_speed", "keep"), ("optimal",)),
    "ramp": ("optimal", "table"),
    **dict.fromkeys(("steady_share", "inflection"), tuple(SYMMETRIC_LAWS)),
    **dict.fromkeys(("points", *READER_KEYS), ROW_LAWS),
    **dict.fromkeys(("turn", "lift_ratio"), ("table",)),
    **dict.fromkeys(("centre", "probe_diameter", "contour"), ("profile",)),
    "smoothing": ("table", "profile"),
    "reversed": tuple(TWO_ENDED_LAWS),
    "speed": ("constant-speed",),
}
# For each law, the fewest rows, the numbers in a row, and the words for them.
_ROWS = {
    "table": (3, (2,), "pairs, as in [[0, 0], [45, 8], [90, 20]]"),
    "torque": (2, (2,), "pairs, as in [[0, 0], [45, 0.8], [90, 1.2]]"),
    "profile": (2, (2, 3), "rows of [x, y], or of [x, y, bulge] where a line or an arc starts"),
}
_CELL_UNITS = {("torque", "°"): ("°", "N·m"), ("torque", "mm"): ("mm", "N")}

if TYPE_CHECKING:
    Law = str
else:
    Law = Literal[("dwell", *LAWS, *FITTED_LAWS, "torque", "profile")]


def machine_start() -> Any:
    """The key `cam.start_angle`."""
    help = "Machine angle at which the first step starts"
    return number("°", help, least=-360, most=360, default=0.0)


def _rate(what: str, power: str = "", least: float = -1e6) -> Any:
    help = f'{what}, in lift for each degree{power} or mm{power}, or by time as in "3 m/s{power}"'
    return number("", help, least=least, most=1e6, default=None)


def _lift(help: str) -> Any:
    return number(LIFT, help, least=-LONGEST, most=LONGEST, default=None)


def _machine_angle(help: str) -> Any:
    return number("°", help, least=-360, most=3600, default=None)


class TurnTables(Tables):
    """The stations of the tables, and the rows of motion.csv."""

    motion_step: float = number(
        "°", "Cam angle from row to row of motion.csv", least=0.001, most=90, default=1.0
    )


class _Rated(Section):
    """A table whose speeds, accelerations and jerks may carry units."""

    span_key: ClassVar[str]
    span_unit: ClassVar[str]

    @field_validator("*", mode="before")
    @classmethod
    def _as_people_write(cls, value: Any, info: ValidationInfo) -> Any:
        order = RATE_ORDERS.get((info.field_name or "").split("_")[-1])
        if order and isinstance(value, str) and info.context:
            value = parsed_rate(value, order, info.context[LIFT], cls.span_unit)
            if isinstance(value, str) and "/s" in value:
                return value
        return super()._as_people_write(value, info)


class ThroughPoint(_Rated):
    lift: float | None = _lift("Position there, counted from the step's start")
    speed: Rate | None = _rate("Speed there")
    acceleration: Rate | None = _rate("Acceleration there", "²")


class _AnglePlace(_Rated):
    span_key, span_unit = "angle", "°"

    angle: float = number("°", "Cam angle from the step's start", least=0, most=360)


class _LengthPlace(_Rated):
    span_key, span_unit = "length", "mm"

    length: float = size("Travel from the step's start", least=0)


class DiscPoint(ThroughPoint, _AnglePlace):
    """A point that a polynomial passes through."""


class LinearPoint(ThroughPoint, _LengthPlace):
    """A point that a polynomial passes through."""


class Window(Section):
    """Where the optimal law must keep the follower. Its key `from` is a word of Python's."""

    until: float | None
    above: float | None
    below: float | None


def _window(name: str, place: Callable[[str], Any], what: str) -> Any:
    keys: dict[str, Any] = {
        "from": (float | None, place(f"{what} at which it opens; by default the step's start")),
        "until": (float | None, place(f"{what} at which it closes; by default the step's end")),
        "above": (float | None, _lift("Least position, counted from the first step's start")),
        "below": (float | None, _lift("Greatest position")),
    }
    doc = "A window in which the optimal law keeps the follower."
    return create_model(name, __base__=Window, __doc__=doc, __module__=__name__, **keys)


if TYPE_CHECKING:
    DiscWindow = Window
    LinearWindow = Window
else:
    DiscWindow = _window("DiscWindow", _machine_angle, "Machine angle")
    LinearWindow = _window("LinearWindow", lambda help: size(help, default=None, least=0), "Travel")


class _Law(_Rated):
    law: Law = option("The law of this step")


class _Angle(_Law):
    span_key, span_unit = "angle", "°"

    angle: float | None = number(
        "°", "Cam angle that the step takes", least=0.01, most=360, default=None
    )
    until: float | None = _machine_angle("In place of angle: the machine angle at the step's end")


class _Length(_Law):
    span_key, span_unit = "length", "mm"

    length: float | None = size("Travel of the cam that the step takes", default=None)
    until: float | None = size("In place of length: the travel at the step's end", default=None)


class MotionStep(_Law):
    if TYPE_CHECKING:
        until: float | None
        ramp: float | None
        through: tuple[ThroughPoint, ...] | None
        keep: tuple[Window, ...] | None

    lift: float | Literal["auto"] | None = _lift(
        'Rise, or fall if negative. A polynomial that blends two speeds may take "auto"'
    )
    to: float | None = _lift(
        "In place of lift: the position at the end, from the first step's start"
    )
    time: float | None = number(
        "s",
        "In place of the angle or length: how long the step takes",
        least=1e-6,
        most=1e6,
        default=None,
    )
    speed: Rate | None = _rate("In place of a constant-speed step's lift")
    steady_share: float | None = number(
        "",
        "Share of the step at constant speed, between the law's halves",
        least=0,
        most=0.99,
        default=None,
    )
    inflection: float | None = number(
        "",
        "Share of the speeding and braking that is speeding; 0.5 by default",
        least=0.01,
        most=0.99,
        default=None,
    )
    reversed: bool | None = option(
        "Whether a law with two different ends runs backward; by default as fits", default=None
    )
    start_speed: Rate | None = _rate("Speed at the start")
    start_acceleration: Rate | None = _rate("Acceleration at the start", "²")
    start_jerk: Rate | None = _rate("A polynomial's jerk at the start", "³")
    end_speed: Rate | None = _rate("Speed at the end")
    end_acceleration: Rate | None = _rate("Acceleration at the end", "²")
    end_jerk: Rate | None = _rate("A polynomial's jerk at the end", "³")
    max_speed: Rate | None = _rate("The optimal law's greatest speed", least=0)
    points: tuple[tuple[float, ...], ...] | None = option(
        "Rows of [angle or length, lift]; of [angle, N·m] or [length, N] for the torque law; "
        "of [x, y] or [x, y, bulge] for a profile",
        default=None,
    )

    file: str | None = option("A file in place of points", default=None)
    columns: str | None = option(
        "The file's two columns: headings, or roles as in angle,-,lift", default=None
    )
    sheet: str | None = option(
        "The sheet, if the file is a workbook with several tables", default=None
    )
    decimal: Literal["point", "comma"] | None = option("The file's decimal mark", default=None)
    length_unit: str | None = option("Unit of the table's lengths, such as in or um", default=None)
    angle_unit: Literal["deg", "rad"] | None = option("Unit of the table's angles", default=None)
    lift_ratio: float | None = number(
        "",
        "A rocker's ratio, by which the table's lifts are divided",
        least=0.01,
        most=100,
        default=None,
    )
    smoothing: float | None = number(
        LIFT,
        "Standard deviation of a table's lifts, or in mm of a profile's points; "
        "0 passes through every row",
        least=0,
        most=10,
        default=None,
    )

    @model_validator(mode="wrap")
    @classmethod
    def _rows_read(cls, data: Any, handler: Callable[[Any], Self], info: ValidationInfo) -> Self:
        """The rows become part of the design, in its units, so that its report holds all of it."""
        step, context = handler(data), info.context or {}
        return step.model_copy(
            update=with_rows_read(dict(step), cls.span_unit, context[LIFT], context)
        )

    @field_validator("points", mode="before")
    @classmethod
    def _rows_of_numbers(cls, rows: Any, info: ValidationInfo) -> Any:
        if rows is None:
            return None
        law = info.data.get("law", "table")
        least, widths, words = _ROWS.get(law, _ROWS["table"])
        some = isinstance(rows, list | tuple) and least <= len(rows) <= MOST_POINTS
        if not some or any(not isinstance(r, list | tuple) or len(r) not in widths for r in rows):
            raise ValueError(f"should be {least} to {MOST_POINTS} {words}")
        units = _CELL_UNITS.get((law, cls.span_unit), ("", "", ""))
        try:
            return [
                [
                    checked_number(cell, unit, -1e6, 1e6)
                    for cell, unit in zip(row, units, strict=False)
                ]
                for row in rows
            ]
        except ValueError as error:
            raise ValueError(f"has a cell that {error}") from None


_RAMP = (
    "Least {0} in which the optimal law's acceleration goes from zero to its peak; "
    "or the {0} of each ramp that is added to a table's cut-off lobe"
)


class DiscStep(MotionStep, _Angle):
    """One step of the motion."""

    turn: float | None = number(
        "",
        "What the table's angles count for a turn of the cam: 720 for a crank's",
        least=1e-3,
        most=1e6,
        default=None,
    )
    ramp: float | None = number("°", _RAMP.format("angle"), least=0.01, most=360, default=None)
    through: tuple[DiscPoint, ...] | None = Field(None, max_length=MOST_THROUGH)
    keep: tuple[DiscWindow, ...] | None = Field(None, max_length=MOST_WINDOWS)
    centre: tuple[float, float] | None = option(
        "[x, y] of a profile's axis; by default where its drawing shows it, or else the origin",
        default=None,
    )
    probe_diameter: float | None = size(
        "A profile's points are the centres of this ball", default=None, least=0
    )
    contour: int | None = number(
        "", "Which contour of a profile's drawing, from 1", least=1, most=1e6, default=None
    )

    @field_validator("centre", mode="before")
    @classmethod
    def _a_point(cls, point: Any) -> Any:
        return checked_point(point)


class LinearStep(MotionStep, _Length):
    """One step of the motion."""

    ramp: float | None = size(_RAMP.format("travel"), default=None)
    through: tuple[LinearPoint, ...] | None = Field(None, max_length=MOST_THROUGH)
    keep: tuple[LinearWindow, ...] | None = Field(None, max_length=MOST_WINDOWS)
