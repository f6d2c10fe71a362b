"""From the [[motion]] steps of a design file to the motion that they make."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from camwright._framework.checks import Finding
from camwright._framework.pitch_table import stations_between
from camwright._kinds._cams.copying.torque import Spring
from camwright._kinds._cams.motion.closing import check_closed, closing_tables
from camwright._kinds._cams.motion.fitted_laws import PlacedStep, Window
from camwright._kinds._cams.motion.lifts import Lifting
from camwright._kinds._cams.motion.rates import Pace
from camwright._kinds._cams.motion.spans import pace_of, spans_of
from camwright._kinds._cams.motion.step_keys import (
    CLOSURE,
    LAWS_OF_KEY,
    ROW_LAWS,
    DiscStep,
    MotionStep,
)
from camwright._kinds._cams.motion.table.checks import TableFit
from camwright._kinds._cams.motion.table.law import LiftTable
from camwright._kinds._cams.motion.table.preparing import table_of
from camwright._kinds._cams.motion.table.remedies import ramps
from camwright._kinds._cams.motion.torque_steps import check_span, with_torques
from camwright._reading.errors import bad_key, missing_key
from camwright._reading.quantities import LONGEST
from camwright._reading.wording import listed
from profiles.curve import Reals
from profiles.motions.motion import Motion, Segment
from profiles.motions.programme import End, ProgrammeStep, neighbour, programme

MOST_STEPS = 1000
# Each takes a linear programme or several.
MOST_OPTIMAL = 20
# Each blend may hang on every other.
MOST_BLENDS = 100


class Programme(NamedTuple):
    """A motion with its steps. Positions count from the first step's start.

    A periodic `motion` runs over machine angles from 0 to a turn. The `steps` run on from the
    first one's start, and so may pass a turn. A unit of the file's lift is `lift_scale`.
    `levels` are the least and the greatest level given for each fitted law or table.
    `tables` and `windows` are in the file's units, and in machine angles.
    `findings` say what was made of a torque's rows, or of an outline.
    `pace` is the cam's speed, as it is given or as the steps' times make it.
    """

    motion: Motion
    steps: list[Motion]
    laws: list[str]
    levels: list[Reals | None]
    lift_unit: str
    lift_scale: float
    tables: list[TableFit]
    windows: list[Window]
    findings: Sequence[Finding] = ()
    pace: Pace | None = None

    @property
    def joints(self) -> list[float]:
        """The steps' boundaries, in order."""
        return [*(step.start for step in self.steps), self.steps[-1].end]

    def stations(self, divisions: int) -> Reals:
        """Drives that divide each step equally, in rising order."""
        periodic = self.motion.periodic
        stations = stations_between(self.joints, divisions, closed=periodic)
        if periodic and self.joints[0] != 0:
            return np.sort(np.maximum((stations + 1e-12) % math.tau - 1e-12, 0))
        return stations


def programme_of(
    steps: Sequence[MotionStep],
    lift_unit: str,
    start: float = 0.0,
    rate: float | None = None,
    closed: bool = True,
    spring: Spring | None = None,
) -> Programme:
    """The motion that some steps state, from the machine angle `start` in degrees.

    `rate` is the drive's speed in radians or mm a second, if it is known. Steps by angle make one
    turn and return to their start, unless they are not `closed`. The torque law needs the `spring`.
    """
    return _remembered(tuple(steps), lift_unit, start, rate, closed, spring)


# Most edits and most trials for advice leave the steps as they were.
@lru_cache(maxsize=32)
def _remembered(
    steps: tuple[MotionStep, ...],
    lift_unit: str,
    start: float,
    rate: float | None,
    closed: bool,
    spring: Spring | None,
) -> Programme:
    _check_keys(steps, lift_unit)

    def lay(stated: Sequence[MotionStep], shapes: Mapping[int, Motion]) -> list[Motion]:
        trial = _programme(stated, shapes, lift_unit, start, rate, closed, trial=True)
        return [step.mapped(lift=1 / trial.lift_scale) for step in trial.steps]

    stated, shapes, findings = with_torques(steps, spring, lift_unit, lay)
    return _programme(stated, shapes, lift_unit, start, rate, closed)._replace(findings=findings)


def _programme(
    steps: Sequence[MotionStep],
    shapes: Mapping[int, Motion],
    lift_unit: str,
    start: float,
    rate: float | None,
    closed: bool,
    trial: bool = False,
) -> Programme:
    """`shapes` are the torque steps' own motions. A `trial` need not return to its start."""
    turning = isinstance(steps[0], DiscStep)
    periodic = turning and closed
    start = start % 360 if periodic else start
    pace = pace_of(steps, Pace.of(rate, turning), periodic)

    def dwells_beside(index: int, side: int) -> bool:
        other = neighbour(index, side, len(steps), periodic)
        return other is not None and steps[other].law == "dwell"

    alone = periodic and len(steps) == 1
    tables = {
        index: table_of(
            step,
            f"motion.{index}",
            lift_unit,
            alone,
            (dwells_beside(index, 0), dwells_beside(index, 1)),
        )
        for index, step in enumerate(steps)
        if step.law == "table"
    }

    def settled() -> tuple[Lifting, list[float], list[Motion | None]]:
        spans = spans_of(steps, tables, start, pace, periodic)
        lifting = Lifting(steps, spans, tables, pace, periodic, lift_unit)
        return lifting, *lifting.settled()

    lifting, lifts, laws = settled()
    if periodic and tables:
        tables |= closing_tables(steps, tables, math.fsum(lifting.spans), math.fsum(lifts))
        lifting, lifts, laws = settled()
    spans = lifting.spans
    for index, shape in shapes.items():
        check_span(steps[index], f"motion.{index}", spans[index], shape)
    if periodic:
        rise = 0.0 if trial else math.fsum(lifts)
        check_closed(steps, tables, math.fsum(spans), rise, lift_unit, bool(shapes))
    elif (total := math.fsum(spans)) > LONGEST:
        name, unit = steps[0].span_key, steps[0].span_unit
        raise bad_key(
            "motion", f"the {name}s add up to {total:g} {unit}; the limit is {LONGEST:g} {unit}"
        )
    tables = {i: table.ended_at(spans[i], lifts[i]) for i, table in tables.items()}
    starts, levels = accumulate(spans, initial=start), accumulate(lifts, initial=0.0)
    placed = [
        PlacedStep(
            f"motion.{index}",
            step,
            at,
            level,
            spans[index],
            lifts[index],
            pace,
            periodic,
            lift_unit,
        )
        for index, (step, at, level) in enumerate(zip(steps, starts, levels, strict=False))
    ]
    plain = [
        _fixed(shapes[i], own.lift)
        if i in shapes
        else _plain(own, laws[i], tables.get(i), lifting.stated_end(i, 0), lifting.stated_end(i, 1))
        for i, own in enumerate(placed)
    ]
    positioned = programme(plain, periodic, start, led=not turning)
    fits = {
        i: TableFit(placed[i].key, table, positioned[i], periodic, tuple(ramps(steps, i, table)))
        for i, table in tables.items()
    }
    across, up = (math.pi / 180 if degrees else 1.0 for degrees in (turning, lift_unit == "°"))
    motions = [own.motion.mapped(0, across, 0, up) for own in positioned]
    motion = Motion(tuple(segment for own in motions for segment in own.segments), periodic)
    given = [fits[i].levels if i in fits else _levels(own) for i, own in enumerate(placed)]
    return Programme(
        motion.from_zero() if periodic and start else motion,
        motions,
        [step.law for step in steps],
        [None if own is None else up * own for own in given],
        lift_unit,
        up,
        list(fits.values()),
        [window for own in placed for window in _machine_windows(own)],
        pace=pace,
    )


def _check_keys(steps: Sequence[MotionStep], lift_unit: str) -> None:
    """Refuse keys that don't suit a step's law or each other, and ask for those that it lacks."""
    if not 0 < len(steps) <= MOST_STEPS:
        raise bad_key("motion", f"has {len(steps)} steps; give from 1 to {MOST_STEPS}")
    for count, most, what in (
        (sum(step.law == "optimal" for step in steps), MOST_OPTIMAL, "optimal steps"),
        (sum(step.lift == "auto" for step in steps), MOST_BLENDS, 'lifts of "auto"'),
    ):
        if count > most:
            raise bad_key("motion", f"has {count} {what}; the limit is {most}")
    for index, step in enumerate(steps):
        key = f"motion.{index}"
        if step.law == "profile":
            raise bad_key(f"{key}.law", "a profile can only be the one step of a disc-cam")
        for name, laws in LAWS_OF_KEY.items():
            if getattr(step, name, None) not in (None, ()) and step.law not in laws:
                takers = " or ".join(f'"{law}"' for law in laws)
                why = f"the {step.law} law sets this itself; " * name.startswith(("start_", "end_"))
                raise bad_key(f"{key}.{name}", f"{why}only law = {takers} takes {name}")
        if step.lift == "auto" and step.law != "polynomial":
            raise bad_key(f"{key}.lift", 'only law = "polynomial" takes "auto"; give the lift')
        if step.law in ROW_LAWS and step.points is None:
            raise missing_key(f"{key}.points", "add the table's points or its file")
        needs_span, needs_lift = step.law not in ROW_LAWS, step.law not in (*ROW_LAWS, "dwell")
        if not _one_of(step, key, (step.span_key, "until", "time"), "span") and needs_span:
            advice = f"add it ({step.span_unit}), or until or time in its place"
            raise missing_key(f"{key}.{step.span_key}", f"{advice}")
        if not _one_of(step, key, ("lift", "to", "speed"), "lift") and needs_lift:
            advice = f"add the rise, or a negative fall ({lift_unit}), or to in its place"
            raise missing_key(f"{key}.lift", f"{advice}")


def _one_of(step: MotionStep, key: str, names: Sequence[str], what: str) -> bool:
    given = [name for name in names if getattr(step, name) is not None]
    if len(given) > 1:
        raise bad_key(f"{key}.{given[1]}", f"{listed(given)} each give the step's {what}; keep one")
    return bool(given)


def _plain(
    own: PlacedStep, law: Motion | None, table: LiftTable | None, first: End, last: End
) -> ProgrammeStep:
    """The step as the programme lays it, in the file's own units."""
    span, lift = own.span, own.lift
    if table:
        return ProgrammeStep(span, lift, table.motion, 1, first, last)
    if own.step.law in ("polynomial", "optimal"):
        shape = own.polynomial if own.step.law == "polynomial" else own.optimal
        return ProgrammeStep(span, lift, shape, 2, first, last)
    fixed = law.mapped(0, span, 0, lift) if law else Motion((Segment.dwell(0, span, 0.0),))
    return ProgrammeStep(span, lift if law else 0.0, lambda *_: fixed)


def _fixed(shape: Motion, lift: float) -> ProgrammeStep:
    return ProgrammeStep(shape.end, lift, lambda *_: shape)


def _levels(own: PlacedStep) -> Reals | None:
    """The least and the greatest position that a fitted law's keys give."""
    if own.step.law not in ("polynomial", "optimal"):
        return None
    lifts = [0.0, own.lift, *(c.value for c in own.conditions if c.order == 0)]
    levels = [own.level + lift for lift in lifts]
    levels += [level for w in own.windows for level in (w.above, w.below) if level is not None]
    return np.array([min(levels), max(levels)])


def _machine_windows(own: PlacedStep) -> Iterator[Window]:
    """A step's windows in machine angles. One that crosses 0° is two."""
    for window in own.windows:
        start, end = own.start + window.start, own.start + window.end
        if not own.periodic or start < 360 - CLOSURE:
            yield window._replace(start=start, end=min(end, 360) if own.periodic else end)
        if own.periodic and (end > 360 + CLOSURE or start >= 360 - CLOSURE):
            yield window._replace(start=max(start - 360, 0), end=max(end - 360, 0))
