"""The first picture is a quick approximation. It must show what the full study does."""

import numpy as np
import pytest
import shapely

from cad.curves.sampling import coordinates, line_string, screen_frames
from camwright._evaluating.loading import load_design
from camwright._evaluating.outcome import evaluate_study
from camwright._framework.blocks import Drawing, Shape
from camwright._kinds import preview_of
from camwright._writing.report.design import arrange_blocks, arrange_lead
from profiles.curve import Curve
from tests.support import EXAMPLES

CASES = [
    ("swing-arm-cam", {}),
    ("groove-cam", {}),
    ("conjugate-cam", {}),
    ("disc-cam", {"cam.base_radius": 12, "follower.roller_diameter": 60, "plate.bore": 0}),
    ("linear-cam", {}),
    ("cart-cam-roller", {}),
    ("balancer-cam", {}),
    ("folder-guide-fixed", {}),
    ("zero-stiffness-coupling", {}),
    ("spring-coupling", {}),
    ("camshaft", {}),
]


def outlines(block):
    assert isinstance(block, Drawing)
    shapes = [*block.shapes, *(shape for mover in block.movers for shape in mover.shapes)]
    found = (
        o
        for s in shapes
        if isinstance(s, Shape) and s.role in ("part", "groove")
        for o in s.outlines
    )
    return [outline for outline in found if isinstance(outline, Curve)]


@pytest.mark.one_in(3)
@pytest.mark.parametrize(("name", "changes"), CASES)
def test_a_preview_shows_the_study_s_parts_and_charts(name, changes):
    spec = load_design(EXAMPLES / f"{name}.toml", changes).spec
    draft, exact = (
        arrange_lead(preview_of(spec)),
        arrange_blocks(evaluate_study(spec), spec.machining.unit),
    )
    for drawn, true in zip(outlines(*draft.mechanism), outlines(*exact.mechanism), strict=True):
        line, points = line_string(true), screen_frames(drawn).point
        miss = shapely.hausdorff_distance(shapely.LineString(coordinates(points)), line)
        assert miss < np.abs(points - points[0]).max() / 2000
    assert draft.stack
    for drawn, true in zip(draft.stack, exact.stack, strict=True):
        assert (drawn.title, drawn.joints) == (true.title, true.joints)
        assert np.array_equal(drawn.series[0].y, true.series[0].y)
