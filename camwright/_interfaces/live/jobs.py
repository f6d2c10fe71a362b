"""The jobs behind /results and /download.

A request holds a design's `name` and its `data`, and names no path.
"""

import base64
import functools
import io
import zipfile

from cad.messages import worded
from camwright._evaluating.loading import LoadedDesign, folder_name
from camwright._evaluating.outcome import evaluate_study, outcome_of, quick_outcome
from camwright._framework.checks import ImpossibleError, RefusedError
from camwright._interfaces.live.editing.keys import spec_of
from camwright._interfaces.live.worker import Job, Payload, Send, problem
from camwright._kinds._cams.motion.closing import OpenTurnError
from camwright._reading.errors import CamwrightError, InputError, problems_of
from camwright._writing.formats import chosen_formats, make_files, plan_files
from camwright._writing.report.design import checks_page, design_blocks
from camwright._writing.report.page import blocks_html


def problems_in(error: InputError) -> list[Payload]:
    """An error's problems for the page. The first has an edit that fixes them, if one is known."""
    problems = list[Payload]({"key": p.key, "text": worded(p.text)} for p in problems_of(error))
    if isinstance(error, RefusedError) and error.advice.settings:
        problems[0]["edit"] = {"do": "apply", "value": error.advice.settings}
    elif isinstance(error, OpenTurnError):
        problems[0]["edit"] = {"do": "close", "key": problems[0]["key"]}
    return problems


def reports_errors(job: Job) -> Job:
    @functools.wraps(job)
    def wrapper(request: Payload, send: Send) -> Payload:
        try:
            return job(request, send)
        except InputError as error:
            return {"problems": problems_in(error)}
        except CamwrightError as error:
            return problem(str(error))

    return wrapper


def design_in(request: Payload) -> LoadedDesign:
    return LoadedDesign(folder_name(request["name"]), spec_of(request["data"]))


@reports_errors
def checks(request: Payload, _: Send) -> Payload:
    """The verdict, checks and figures as HTML. Advice is slow, so it comes only on request."""
    outcome = (outcome_of if request.get("advice") else quick_outcome)(design_in(request))
    return {
        "html": checks_page(outcome).render("results.html"),
        "passed": outcome.passed,
        "files": [file.name for file in plan_files(outcome, chosen_formats(None))],
    }


@reports_errors
def pictures(request: Payload, _: Send) -> Payload:
    """The drawings and charts. If the design is impossible, `checks` says why."""
    spec = design_in(request).spec
    try:
        study = evaluate_study(spec)
    except ImpossibleError:
        return {}
    unit = spec.machining.unit
    blocks = design_blocks(study, unit)
    return {"lead": blocks_html(study.scene(), unit), "blocks": blocks_html(blocks, unit)}


@reports_errors
def download(request: Payload, send: Send) -> Payload:
    """The file that the request names among the design's own, or else all of them as a zip."""
    design, wanted = design_in(request), request.get("file")
    files = plan_files(outcome_of(design), chosen_formats(None))
    if wanted and not (files := [file for file in files if file.name == wanted]):
        return problem("this design has no such file. One that fails a check has none for cutting")
    contents = make_files(
        files, lambda name, done, total: send({"making": name, "done": done, "total": total})
    )
    data = contents[wanted] if wanted else _zip_bytes(design.name, contents)
    return {"name": wanted or f"{design.name}.zip", "base64": base64.b64encode(data).decode()}


def _zip_bytes(folder: str, contents: dict[str, bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in contents.items():
            entry = zipfile.ZipInfo(f"{folder}/{name}")
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return data.getvalue()
