"""A message's lengths and keys are worded where it is shown."""

import pickle

import pytest

from cad.messages import Message, Quantity, joined, with_keys, worded
from cad.units import INCH, MILLIMETRE


@pytest.mark.parametrize(
    ("template", "arguments", "inch"),
    [
        ("roller {:g mm} follows", [19.05], "roller 0.75 in follows"),
        ("between {:g (mm)} and {:g mm}", [25.4, 254], "between 1 and 10 in"),
        ("at X {:.1f (mm)} Y {:.1f mm}.", [-12.7, 50.8], "at X -0.5 Y 2 in."),
        ("within {:g mm}, ±{:g mm}", [2.54e-05, 0.0254], "within 0.000001 in, ±0.001 in"),
        ("by {:+g mm/s²} and {:+g mm/°}", [2540, -25.4], "by +100 in/s² and -1 in/°"),
        ("by {:g mm/mm} and {:g mm/mm²}", [0.5, 0.01], "by 0.5 in/in and 0.254 in/in²"),
        (
            "use {:g mm or more}, {:g mm or less}",
            [20, 20],
            "use 0.7875 in or more, 0.7874 in or less",
        ),
        ("{} at {}", [Quantity(2, "N/mm"), Quantity(30, "°")], "2 N/mm at 30°"),
    ],
)
def test_a_message_in_inches(template, arguments, inch):
    assert worded(Message(template, *arguments), INCH) == inch


def test_a_large_rate_is_shown_in_metres():
    message = Message("by {:+.4g mm/s²} at {:g mm}", 3.707e6, 5000)
    assert worded(message, MILLIMETRE) == "by +3707 m/s² at 5000 mm"
    assert worded(message) == "by +3.707e+06 mm/s² at 5000 mm"


def test_a_user_s_text_stays_as_it_is():
    name = "a 20 mm cam {plate.bore} {0}"
    message = joined("; ", [name, Message("{}: set {plate.bore} or {:key}", name, "cam.lead")])
    inside = with_keys(message, "cams.0.{}".format)
    assert worded(inside, INCH) == f"{name}; {name}: set cams.0.plate.bore or cams.0.cam.lead"
    assert pickle.loads(pickle.dumps(inside)) == inside
