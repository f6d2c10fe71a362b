"""The workbench's answers, in the order in which they come: pictures, verdict, advice, detail.

A request holds a design's `name`, its `data`, and the `edits` that the page has no answer to yet.
`known` has the digests of the panes that the page shows, and such a pane is not sent again.
"""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import asdict
from functools import lru_cache
from typing import Any

from cad.errors import GeometryError
from camwright._evaluating.loading import Loaded, folder_name
from camwright._evaluating.outcome import Outcome, outcome_of, quick_outcome
from camwright._framework.checks import ImpossibleError, advice_of, verdict
from camwright._framework.display import figure_rows
from camwright._framework.schema import Spec
from camwright._interfaces.live.editing.edits import Edit, edited
from camwright._interfaces.live.editing.keys import Data, at, owner_of, spec_of
from camwright._interfaces.live.editing.timeline import Timeline
from camwright._interfaces.live.jobs import explained, problems_in
from camwright._interfaces.live.worker import Payload
from camwright._kinds import preview_of, programmes_of
from camwright._reading.errors import InputError
from camwright._writing.formats import chosen_formats, planned
from camwright._writing.report.design import arranged, checks_page, opening
from camwright._writing.report.page import blocks_html, stack_html

Send = Callable[[Payload], None]

# The figures that a designer watches while editing, of which the first few are shown.
_HEADLINE = (
    "base_radius_mm",
    "diameter_mm",
    "max_pressure_angle_deg",
    "min_flank_radius_mm",
    "max_contact_stress_mpa",
    "undercut_margin_mm",
)


def _edited(request: Payload, send: Send | None = None) -> Data:
    """The data after the request's edits. One that is refused is passed over."""
    data, results = request["data"], list[Payload]()
    for edit in request.get("edits", ()):
        try:
            data, notes = edited(data, Edit(**edit))
            results.append({"data": data, "notes": list(map(asdict, notes))})
        except InputError as error:
            results.append({"data": data, "refused": problems_in(error)})
    if send:
        send({"edited": results})
    return data


def _changed(panes: Mapping[str, str], request: Payload) -> Payload:
    digests = {
        name: hashlib.blake2s(html.encode()).hexdigest()[:16] for name, html in panes.items()
    }
    known = request.get("known", {})
    return {
        name: {"digest": digest, "html": panes[name]}
        for name, digest in digests.items()
        if known.get(name) != digest
    }


@explained
def preview(request: Payload, send: Send) -> Payload:
    """The edited data, its timing, the mechanism and the charts. Nothing is checked."""
    spec = spec_of(data := _edited(request, send))
    send({"timings": (timings := _timings(data, spec))})
    unit, held = spec.machining.unit, request.get("held")
    try:
        drawn, stack, _ = opening(preview_of(spec))
    except (ImpossibleError, GeometryError):
        # The verdict says why.
        drawn, stack = [], []
    panes = {"mechanism": blocks_html(drawn, unit)} if drawn else {}
    panes["stack"] = stack_html(stack, unit, {int(held[0]): held[1:]} if held else {}, not timings)
    return {"panes": _changed(panes, request), "undrawn": not drawn}


def _timings(data: Data, spec: Spec) -> Payload:
    """Each list of steps. `across` and `up` are a chart's units in those of the design."""
    timings, length = {}, spec.machining.unit.mm
    for key, programme in programmes_of(spec).items():
        line = Timeline(data, key, programme)
        timings[key] = {
            "title": " ".join(str(at(data, f"{owner_of(key)}name") or "").split()),
            "periodic": line.periodic,
            "timed": bool(line.pace.per_second),
            "units": [line.span_unit, line.lift_unit],
            "across": length if line.span_unit == "mm" else 1,
            "up": length if line.lift_unit == "mm" else 1,
            "rows": list(line.rows()),
        }
    return timings


def _design(request: Payload) -> Loaded:
    return Loaded(folder_name(request["name"]), spec_of(_edited(request)))


@lru_cache(maxsize=1)
def _remembered(name: str, data: str) -> Outcome:
    """The detail and a slow mechanism are asked for after the verdict, of the same worker."""
    return quick_outcome(_design({"name": name, "data": json.loads(data)}))


def _outcome(request: Payload) -> Outcome:
    return _remembered(request["name"], json.dumps(_edited(request)))


@explained
def checks(request: Payload, _: Send) -> Payload:
    return _verdict(_outcome(request), request)


@explained
def advice(request: Payload, send: Send) -> Payload:
    """The verdict again, with advice. It reports each trial, and so can be dropped at any."""
    return _verdict(outcome_of(_design(request), lambda *_: send({})), request)


def _verdict(outcome: Outcome, request: Payload) -> Payload:
    spec, figures = outcome.design.spec, outcome.figures
    headline = {name: figures[name] for name in _HEADLINE if figures.get(name) is not None}
    if "min_flank_radius_mm" in headline:
        headline.pop("undercut_margin_mm", None)
    troubles: list[dict[str, Any]] = [
        asdict(check) | {"offer": advice_of(check).settings}
        for status in ("fail", "warn")
        for check in outcome.checks
        if check.status == status
    ]
    return {
        "subject": spec.title,
        "verdict": verdict(outcome.checks),
        "passed": outcome.passed,
        "troubles": troubles,
        "headline": figure_rows(headline, spec.machining.unit)[:4],
        "files": [file.name for file in planned(outcome, chosen_formats(None))],
        "panes": _changed({"figures": checks_page(outcome).rendered("figures.html")}, request),
    }


@explained
def mechanism(request: Payload, _: Send) -> Payload:
    """The mechanism of a design whose preview has none."""
    outcome = _outcome(request)
    drawn, unit = outcome.study.scene()[:1], outcome.design.spec.machining.unit
    return {"panes": _changed({"mechanism": blocks_html(drawn, unit) if drawn else ""}, request)}


@explained
def detail(request: Payload, _: Send) -> Payload:
    """All the blocks that the first screen lacks."""
    outcome = _outcome(request)
    unit = outcome.design.spec.machining.unit
    stack, blocks = arranged(outcome.study, unit)[1:]
    # The first screen doesn't wait for the arcs, so their acceleration is drawn here.
    stepped = [chart for chart in stack if chart.law_scale and len(chart.series) > 1]
    html = blocks_html([*blocks[:1], *stepped, *blocks[1:]], unit)
    return {"panes": _changed({"detail": html}, request)}
