"""The shaft with its keyseats, and the checks that its cams fit on it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from cad.messages import Message, Text
from cad.parts.details import features
from cad.parts.details.features import FitClass
from cad.parts.details.lathework import Lathework, ShaftStep, stepped
from cad.parts.shapes import Part
from cad.parts.standard.keyways import ParallelKey
from camwright._framework.checks import Change, Finding, failed, passed, warned
from camwright._kinds._cams.hub import Hub
from camwright._kinds.camshaft.cams import SeatedCam
from camwright._kinds.camshaft.spec import KindSpec
from camwright._reading.quantities import amount
from camwright._reading.wording import listed

# Sizes that differ by less than this, in mm, are the same but for rounding.
_SAME = 1e-6
# A round-ended keyseat is at least this many times as long as it is wide.
_SHORTEST_SEAT = 1.25
# A thinner wall than this between two keyseats, in mm, would break out.
_SLIVER = 1.0
# The arm that carries a groove's roller is taken to be this many roller diameters thick.
_ARM_ROOM = 0.5
# The drawing has room for the cross sections and the sizes of so many keyseats.
_MOST_SECTIONS = 3


class Keyseat(NamedTuple):
    """A round-ended seat from `low` to `high` along the shaft. `angle` is in degrees from +X."""

    cams: tuple[SeatedCam, ...]
    key: ParallelKey
    angle: float
    low: float
    high: float


def _joined(first: Keyseat, second: Keyseat) -> list[Keyseat]:
    """Two seats, or one in their place if they are in line and only a sliver would part them."""
    if first.angle != second.angle or second.low - first.high >= _SLIVER:
        return [first, second]
    low, high = min(first.low, second.low), max(first.high, second.high)
    return [first._replace(cams=first.cams + second.cams, low=low, high=high)]


def _thin(cam: SeatedCam, seat: Keyseat) -> bool:
    low, high = cam.span
    return high - low < _SHORTEST_SEAT * seat.key.width - _SAME


@dataclass(frozen=True, eq=False)
class Shaft:
    spec: KindSpec
    cams: Sequence[SeatedCam]

    @property
    def diameter(self) -> float:
        return self.spec.shaft.diameter

    @cached_property
    def keyseats(self) -> list[Keyseat]:
        """One under each cam that has a keyway and fits the shaft. Close neighbours share one."""
        seats: list[Keyseat] = []
        for cam in sorted(self.cams, key=lambda cam: (cam.spec.plate.keyway_angle % 360, cam.span)):
            if (key := Hub(cam.spec.plate).key) and self._fits(cam):
                low, high = cam.span
                more = max(_SHORTEST_SEAT * key.width - (high - low), 0) / 2
                angle = cam.spec.plate.keyway_angle % 360
                seat = Keyseat((cam,), key, angle, low - more, high + more)
                seats[-1:] = _joined(seats[-1], seat) if seats else [seat]
        return seats

    @cached_property
    def ends(self) -> tuple[float, float]:
        """It stands out by its diameter at each end."""
        faces = [z for cam in self.cams for z in cam.span]
        return min(faces) - self.diameter, max(faces) + self.diameter

    @cached_property
    def part(self) -> Part:
        return Part("shaft", self.lathework.shape)

    @cached_property
    def lathework(self) -> Lathework:
        low, high = self.ends
        blank, lands = stepped(
            ShaftStep(self.diameter, high, FitClass("h6", "cams")), ShaftStep(0, low)
        )
        seats = list(map(self._milled, self._seats_along))
        sized = 1 if len(seats) > _MOST_SECTIONS else len(seats)
        return Lathework(
            name="shaft",
            material=self.spec.machining.material,
            blank=blank,
            lands=lands,
            features=seats[:sized],
            tabled=seats[sized:],
            notes=list(self._notes()),
            tables=dict(self._tables()),
        )

    @property
    def _seats_along(self) -> list[Keyseat]:
        return sorted(self.keyseats, key=lambda seat: seat.low)

    def _milled(self, seat: Keyseat) -> features.Keyseat:
        middle, length, key = (seat.low + seat.high) / 2, seat.high - seat.low, seat.key
        fit, angle = FitClass("N9", "keys"), math.radians(seat.angle)
        return features.Keyseat(
            self.diameter, middle, length, key.width, key.shaft_depth, fit, angle
        )

    def _notes(self) -> Iterator[Text]:
        yield (
            Message(
                "The tables measure from the left end, which is at Z {:zg mm}. The top face of "
                "each cam looks to the right.",
                self.ends[0],
            )
        )
        if self.keyseats:
            yield (
                "All keyseats have the same width, depth and limits, and round ends. Their angles "
                "count from the first, counter-clockwise as seen from the right. They time the "
                "cams: hold them to ±0.1°."
            )
        yield "Nothing here holds a cam in its place along the shaft: add spacers or collars."

    def _tables(self) -> Iterator[tuple[str, list[list[Text]]]]:
        def along(*heights: float) -> list[Text]:
            return [Message("{:.10g mm}", round(z - self.ends[0], 3)) for z in heights]

        seats = self._seats_along
        rows = [
            [
                *along(seat.low, self.ends[0] + seat.high - seat.low),
                f"{round(seat.angle - seats[0].angle, 3) % 360:g}°",
                f"{seat.key.width:g}×{seat.key.height:g}",
            ]
            for seat in seats
        ]
        yield "Keyseats", [["From", "Length", "Angle", "Key, DIN 6885"], *rows]
        plates = sorted((p for cam in self.cams for p in cam.plates), key=lambda plate: plate[1])
        rows = [[part.name, *along(*faces)] for part, *faces in plates]
        yield "Cams", [["Part", "Back face", "Top face"], *rows]

    def _fits(self, cam: SeatedCam) -> bool:
        return abs(cam.spec.plate.bore - self.diameter) < _SAME

    def findings(self) -> Iterator[Finding]:
        yield self._bore_check()
        if len(self.cams) > 1:
            yield self._rotation_check()
            yield self._overlap_check()
            yield from self._covered_grooves()
        if long := [f'"{c.name}"' for seat in self.keyseats for c in seat.cams if _thin(c, seat)]:
            fault = f"the keyseat is longer than the plate of {listed(long)}"
            yield warned("keyseats", f"{fault}, which is too thin for a round-ended key")

    def _bore_check(self) -> Finding:
        shaft = Message("the shaft's {:g mm}", self.diameter)
        if flatted := [cam for cam in self.cams if cam.spec.plate.bore_flat]:
            names = listed((f'"{cam.name}"' for cam in flatted), most=4)
            rounded = Change({cam.scope.outer("plate.bore_flat"): None for cam in flatted})
            fault = f"the shaft is round, and the bore of {names} has a flat"
            return failed("bore", fault, rounded, otherwise="give every cam a round bore")
        if not (odd := [cam for cam in self.cams if not self._fits(cam)]):
            return passed("bore", Message("every cam has {}", shaft))
        bores = listed(
            (Message('{:g mm} for "{}"', cam.spec.plate.bore, cam.name) for cam in odd), most=4
        )
        wanted = self._typed(self.diameter)
        cures = [Change({cam.scope.outer("plate.bore"): wanted for cam in odd})]
        if len({cam.spec.plate.bore for cam in self.cams}) == 1 and odd[0].spec.plate.bore:
            cures.append(Change({"shaft.diameter": self._typed(odd[0].spec.plate.bore)}))
        otherwise = "give each cam the shaft's diameter as its plate.bore"
        return failed(
            "bore", Message("it is {}, and not {}", bores, shaft), *cures, otherwise=otherwise
        )

    def _typed(self, length: float) -> float | str:
        """A length as a designer would type it into this design."""
        unit = self.spec.machining.unit
        return amount(length / unit.mm, unit.name) if unit.mm != 1 else length

    def _rotation_check(self) -> Finding:
        first, way = self.cams[0], self.cams[0].spec.cam.rotation
        if not (odd := [cam for cam in self.cams if cam.spec.cam.rotation != way]):
            return passed("rotation", f"every cam turns {way}")
        names = listed((f'"{cam.name}"' for cam in odd), most=4)
        turned = Change({cam.scope.outer("cam.rotation"): way for cam in odd})
        fault = f'"{first.name}" turns {way}, and {names} the other way'
        return failed("rotation", fault, turned, otherwise="give all the same cam.rotation")

    def _overlap_check(self) -> Finding:
        cams = sorted(self.cams, key=lambda cam: cam.span)
        gap, lower, upper = min(
            ((b.span[0] - a.span[1], a, b) for i, a in enumerate(cams) for b in cams[i + 1 :]),
            key=lambda found: found[0],
        )
        pair = f'"{lower.name}" and "{upper.name}"'
        if gap > -_SAME:
            return passed(
                "overlap", Message("the least gap is {:g mm}, between {}", max(gap, 0), pair)
            )
        depth = min(lower.span[1], upper.span[1]) - upper.span[0]
        fault = Message("{} overlap by {:g mm} along the shaft", pair, depth)
        return failed("overlap", fault, self._spread(cams), otherwise="move the cams apart")

    def _covered_grooves(self) -> Iterator[Finding]:
        """A groove opens toward +Z, and its roller's arm has to come in from that side."""
        for cam in (cam for cam in self.cams if cam.spec.cam.closure == "groove"):
            face, needed = cam.span[1], _ARM_ROOM * (cam.spec.follower.roller_diameter or 0.0)
            inner_wall = cam.study.figures.get("base_radius_mm") or 0.0
            gaps = [
                (low - face, other.name)
                for other in self.cams
                for low, radius in other.lower_faces
                if other is not cam and low > face - _SAME and radius > inner_wall
            ]
            if gaps and min(gaps)[0] < needed - _SAME:
                gap, name = min(gaps)
                yield warned(
                    "groove",
                    Message(
                        '"{}" is {:g mm} from the open face of the groove in "{}", which leaves '
                        "the roller's arm no room; move it to {:g mm or more} from that face",
                        name,
                        max(gap, 0),
                        cam.name,
                        needed,
                    ),
                )

    def _spread(self, cams: Sequence[SeatedCam]) -> Change:
        """Each cam moved up as far as those below it ask, to a hundredth of the unit."""
        settings, top, step = {}, -math.inf, self.spec.machining.unit.mm / 100
        for cam in cams:
            low, high = cam.span
            z = cam.spec.z
            if top - low > _SAME:
                z = round(step * math.ceil((z + top - low - _SAME / 2) / step), 7)
                settings[cam.scope.outer("z")] = self._typed(z)
            top = high + z - cam.spec.z
        return Change(settings)
