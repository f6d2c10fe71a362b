"""Speeds, accelerations and jerks with units, as in "300 mm/s", "9 m/s2" or "0.01 in/deg"."""

import math
import re
from typing import NamedTuple

from cad.messages import Message
from camwright._reading.errors import bad_key
from camwright._reading.quantities import UnitError, parse_quantity

# A number is in lift for each degree or mm. One by time stays text, as in "300 mm/s", since what
# it means for the cam changes with the cam's speed.
Rate = float | str
RATE_ORDERS = {"speed": 1, "acceleration": 2, "jerk": 3}

_POWERS = {"": 1, "2": 2, "²": 2, "3": 3, "³": 3}
_SECONDS = {"s": 1.0, "sec": 1.0, "с": 1.0, "ms": 0.001, "min": 60.0, "мин": 60.0}
_RATE = re.compile(r"(.*[^\d\s/])\s*(?:/|per )\s*([^\W\d²³]+|°)\s*\^?([23²³]?)")


def parse_rate(text: str, order: int, lift_unit: str, span_unit: str) -> Rate:
    """A rate with units as a number, or as text by the second. Other text is left as it is."""
    found = _RATE.fullmatch(text.strip().lower()[:100])
    if not found:
        return text
    power = "" if order == 1 else str(order)
    try:
        lift = parse_quantity(found[1], lift_unit)
        per = _SECONDS.get(found[2]) or parse_quantity(f"1 {found[2]}", span_unit)
    except UnitError:
        per = 0.0
    if not per or _POWERS[found[3]] != order or not abs(lift) < 1e15:
        examples = f'"300 {lift_unit}/s{power}" or "0.5 {lift_unit}/{span_unit}{power}"'
        raise ValueError(f"has the wrong unit; write it as in {examples}")
    value = float(f"{lift / per**order:.12g}")
    return f"{value:.12g} {lift_unit}/s{power}" if found[2] in _SECONDS else value


class Pace(NamedTuple):
    """The degrees or mm that the cam makes in a second, if that is known, and the key for it."""

    per_second: float | None
    key: str

    @staticmethod
    def of(rate: float | None, turning: bool) -> "Pace":
        """From the drive's speed in radians or mm a second."""
        if turning:
            return Pace(rate and math.degrees(rate), "load.speed_rpm")
        return Pace(rate, "load.speed")

    def known(self, key: str) -> float:
        if not self.per_second:
            fault = Message("is by time, and so needs the cam's speed; add {:key}", self.key)
            raise bad_key(key, fault)
        return self.per_second

    def by_drive(self, rate: Rate | None, key: str) -> float | None:
        """The rate for each degree or mm. The key's last word says which derivative it is."""
        if not isinstance(rate, str):
            return rate
        order = RATE_ORDERS[re.split(r"[._]", key)[-1]]
        return float(rate.split()[0]) / self.known(key) ** order
