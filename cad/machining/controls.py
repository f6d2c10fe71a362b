"""What each control needs round a program's moves: its header, its start and its end."""

import re
import textwrap
import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple

from cad.units import INCH, Unit

Control = Literal["portable", "linuxcnc", "grbl", "fanuc"]

# Rapid moves end this far above the work, in mm.
APPROACH = 1.0
# The run time counts rapid moves at this speed, in mm/min: between a router's and a mill's.
RAPID_FEED = 5000.0
# Grbl takes lines of 80 characters.
_WIDTH = 76

# Without G61 LinuxCNC rounds corners to keep its speed. On a Fanuc it is a stop at every arc.
# G49 is only for a program that sets a tool length itself: it would cancel the operator's own.
_MODES = {
    "portable": "G40 G61",
    "linuxcnc": "G40 G61 G80 G91.1 G54",
    "grbl": "G40 G80 G91.1 G54",
    "fanuc": "G40 G49 G80",
}
_NAMES = {"linuxcnc": "LinuxCNC", "grbl": "Grbl", "fanuc": "Fanuc or Haas"}


class Setup(NamedTuple):
    """The tool, the feeds, the heights and the control of a program.

    Lengths in mm and feeds in mm/min. With `compensated` the control offsets each finish.
    """

    unit: Unit
    diameter: float
    depth_per_pass: float
    feed: float
    plunge_feed: float
    spindle_speed: float
    safe_height: float
    climb: bool = True
    compensated: bool = False
    control: Control = "portable"

    @property
    def approach(self) -> float:
        """The height above the work down to which the cutter comes at rapid speed."""
        return min(APPROACH, self.safe_height)

    @property
    def radius_offset(self) -> str:
        """The D word. In a Fanuc's offset memory A, D1 and the tool's length H1 are one number."""
        return "D21" if self.control == "fanuc" else "D1"

    @property
    def loads_tool(self) -> bool:
        return self.compensated or self.control == "fanuc"


class Body(NamedTuple):
    """A program's own lines, which start and end at the Z of `height`, and their run time.

    `start` has the words of the first position but its Z, such as "X1.0 Y2.0".
    With `inverse_time` the feeds are those of G93.
    """

    lines: Sequence[str]
    start: str
    height: float
    minutes: float
    inverse_time: bool = False


def framed(title: str, notes: Sequence[str], body: Body, setup: Setup) -> bytes:
    """A whole program. `title` may be a user's text, and `notes` are paragraphs of the header."""
    notes = [*notes, *_control_notes(setup, body.inverse_time), _time_note(body.minutes)]
    lines = [
        # A comment that starts with a word like MSG is a command, so the title gets a word first.
        f"(Part: {_plain(title)[: _WIDTH - 6]})",
        *(line for note in notes for line in comment(note)),
        *_preamble(body, setup),
        *body.lines,
        *["G94"] * body.inverse_time,
        "M5",
    ]
    if setup.control != "fanuc":
        return "\n".join([*lines, "M2", ""]).encode("ascii")
    # Older controls have no small letters, and take a colon for the start of another program.
    text = "\n".join(["%", "O1001", *lines, "G91 G28 Z0.", "G90", "M30", "%", ""])
    return text.upper().replace(":", " -").encode("ascii")


def spindle_on(setup: Setup) -> list[str]:
    """Grbl doesn't wait for the spindle to reach its speed."""
    return [f"M3 S{setup.spindle_speed:.0f}", *["G4 P3.0"] * (setup.control == "grbl")]


def comment(text: str) -> list[str]:
    return [f"({line})" for line in textwrap.wrap(_plain(text), _WIDTH)]


def _preamble(body: Body, setup: Setup) -> list[str]:
    units, feeds = "G20" if setup.unit == INCH else "G21", "G93" if body.inverse_time else "G94"
    modes, height = f"G17 G90 {feeds} {_MODES[setup.control]}", setup.unit.text(body.height)
    if setup.control == "fanuc":
        # The unit takes a block of its own. A tool change may alter modes, and leaves Z at the top.
        over = [f"G90 {feeds} G54", *spindle_on(setup), f"G0 {body.start}"]
        return [units, modes, "T1 M6", *over, f"G43 H1 Z{height}"]
    tool = ["T1 M6", "G43 H1"] * setup.loads_tool
    return [f"{units} {modes}", *tool, f"G0 Z{height}", *spindle_on(setup)]


def _control_notes(setup: Setup, rotary: bool) -> list[str]:
    if setup.control == "portable":
        runs = "LinuxCNC" if setup.compensated or rotary else "LinuxCNC or Grbl"
        control = f"{runs}, in the work offset that is active. Not safe on a Fanuc or a Haas."
    else:
        control = f"{_NAMES[setup.control]}, with the origin in work offset G54."
    tool = "Touch off Z with the cutter in the spindle."
    if setup.loads_tool:
        tool = "Tool length: the program loads tool 1 and applies its length. Measure it first."
    return [f"Control: {control}", tool]


def _time_note(minutes: float) -> str:
    about = f"{minutes:.0f}" if minutes >= 10 else f"{max(minutes, 0.1):.1f}"
    return f"Run time: about {about} min at these feeds, without stops."


def _plain(text: str) -> str:
    """Brackets would nest, and Grbl acts on ! ? and ~ even in a comment."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    return re.sub(r"[^A-Za-z0-9 .,:=+/'-]", "_", letters.replace("×", "x"))
