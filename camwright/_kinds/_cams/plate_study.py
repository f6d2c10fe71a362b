"""The parts, assembly, layout and drawings of plates that have one track between them."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from cad.parts.shapes import Flank, Part, Placement
from camwright._framework.study import Study
from camwright._kinds._cams.annotations import CamAnnotations
from camwright._kinds._cams.hub import Hub
from camwright._kinds._cams.scene import cam_layout
from camwright._kinds._cams.track import Track


def hub_parts(hub: Hub, *tracks: Track) -> list[Part]:
    """A plate on the hub for each track that has a flank."""
    flanks = (Flank(track.name, track.flank) for track in tracks if track.flank)
    return [Part(flank.name, hub.plate(flank.curve), (flank,)) for flank in flanks]


def plate_study(
    cam: CamAnnotations, parts: Sequence[Part], rollers: Sequence[Placement], **fields: Any
) -> Study:
    """`fields` are the study's other fields."""
    return Study(
        parts=parts,
        pitch_tables=[cam.table],
        assembly=[*map(Placement, parts), *rollers],
        layout=partial(cam_layout, parts, [cam.track]),
        annotations_by_part=cam.annotations_by_part(parts),
        **fields,
    )
