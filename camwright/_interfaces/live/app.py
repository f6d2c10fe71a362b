"""The live page's routes. They serve the page, and are not an API for other programs."""

import asyncio
import json
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route

from camwright._evaluating.loading import MOST_MEGABYTES
from camwright._interfaces.comments import toml_text
from camwright._interfaces.live import jobs, stages
from camwright._interfaces.live.documents import open_design_file, open_document
from camwright._interfaces.live.editing.edits import Edit
from camwright._interfaces.live.guard import OwnPageOnly
from camwright._interfaces.live.worker import Job, Payload, Send, Worker, problem
from camwright._interfaces.starters import example_path, examples
from camwright._reading.errors import InputError
from camwright._reading.nesting import refuse_deep_nesting

# The seconds that each sort of work may take, and how many requests for each may wait.
_SECONDS = {"checks": 20.0, "pictures": 20.0, "advice": 60.0, "download": 180.0}
_MOST_WAITING = 16
# How often a running request checks whether its client has disconnected.
_POLL_SECONDS = 0.05
# For each stage of the workbench's answer, its job and the worker that does it.
_STAGES = {
    "preview": (stages.preview, "pictures"),
    "checks": (stages.checks, "checks"),
    "advice": (stages.advice, "advice"),
    "mechanism": (stages.mechanism, "checks"),
    "detail": (stages.detail, "checks"),
}
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}

_Value = Annotated[float, Field(ge=-1e9, le=1e9)]


class _StageRequest(BaseModel):
    """`held` is the index of the chart in which a level is dragged, and its fixed axis range."""

    model_config = ConfigDict(strict=True, defer_build=True)

    edits: list[Edit] = Field([], max_length=200)
    known: dict[str, str] = {}
    held: list[_Value] | None = Field(None, min_length=3, max_length=3)


def _files() -> dict[str, Path]:
    """The page's own files by their routes, with the report's style and scripts."""
    package = Path(__file__).parents[2]
    static, shared = package / "_interfaces/live/static", package / "_writing/report/templates"
    files = {f"/{path.name}": path for path in shared.iterdir() if path.suffix in (".css", ".js")}
    page_files = (path for path in static.rglob("*") if path.suffix in _TYPES)
    files |= {f"/{path.relative_to(static).as_posix()}": path for path in page_files}
    return files | {"/": files["/index.html"]}


def _json(value: Any) -> Response:
    return Response(json.dumps(value), media_type="application/json")


async def _body(request: Request) -> bytes:
    most, refusal = MOST_MEGABYTES * 10**6, f"a request may have {MOST_MEGABYTES} MB at most"
    if len(stated := request.headers.get("content-length", "0")) > 9 or int(stated) > most:
        raise HTTPException(413, refusal)
    body = bytearray()
    async for chunk in request.stream():
        if len(body := body + chunk) > most:
            raise HTTPException(413, refusal)
    return bytes(body)


async def _payload(request: Request) -> Payload:
    try:
        payload = json.loads(await _body(request))
        types = {"name": str, "data": dict, "file": str, "source": str}
        well_typed = all(isinstance(payload[k], types[k]) for k in payload.keys() & types)
        if well_typed and {"name", "data"} <= payload.keys():
            # Deep nesting and broken Unicode would fail further on.
            refuse_deep_nesting(payload)
            json.dumps(payload, ensure_ascii=False, indent=0).encode()
            return dict(payload)
    except (ValueError, AttributeError, RecursionError, InputError):
        pass
    raise HTTPException(400, "a request is a JSON object with a name and the design's data")


class _Queue:
    """Requests wait here for a worker. One whose client has disconnected is cancelled."""

    def __init__(self, worker: Worker) -> None:
        self.worker, self._lock, self._waiting = worker, asyncio.Lock(), 0

    async def answer(
        self, job: Job, payload: Payload, send: Send | None = None, client: Request | None = None
    ) -> Payload:
        if self._waiting >= _MOST_WAITING:
            return problem("too many requests are waiting; try again in a moment")
        self._waiting += 1
        try:
            async with self._lock:
                if client and await client.is_disconnected():
                    return {}
                stale = threading.Event()
                work = asyncio.ensure_future(
                    run_in_threadpool(self.worker.run, job, payload, send, stale)
                )
                while client and not (await asyncio.wait([work], timeout=_POLL_SECONDS))[0]:
                    if await client.is_disconnected():
                        stale.set()
                return await work
        finally:
            self._waiting -= 1


def application(port: int, first: dict[str, Any]) -> Starlette:
    """`first` is the document that the page opens with."""
    queues = {name: _Queue(Worker(most, name != "pictures")) for name, most in _SECONDS.items()}
    files = _files()

    async def static(request: Request) -> Response:
        path = files[request.scope["path"]]
        return Response(path.read_bytes(), media_type=_TYPES[path.suffix])

    async def start(_: Request) -> Response:
        return _json({"examples": examples(), "document": first})

    async def open_design(request: Request) -> Response:
        """An example by its name, or the file whose bytes are sent."""
        name = request.query_params.get("name", "design")
        try:
            if request.method == "POST":
                return _json(await run_in_threadpool(open_document, name, await _body(request)))
            return _json(await run_in_threadpool(open_design_file, example_path(name)))
        except InputError as error:
            return _json(problem(f"{name}: {error}"))

    async def stage(request: Request) -> Response:
        payload, early = await _payload(request), dict[str, Any]()
        try:
            _StageRequest.model_validate(payload)
        except ValueError:
            raise HTTPException(400, "this is no edit that the page makes") from None
        job, worker = _STAGES[request.scope["path"][1:]]
        last = await queues[worker].answer(job, payload, early.update, request)
        return _json(early | last)

    async def results(request: Request) -> Response:
        """The whole answer at once."""
        payload = await _payload(request)
        if payload.get("advice"):
            return _json(await queues["advice"].answer(jobs.checks, payload, client=request))
        # The checks and the pictures take about as long as each other, so each gets a core.
        checks, pictures = await asyncio.gather(
            queues["checks"].answer(jobs.checks, payload, client=request),
            queues["pictures"].answer(jobs.pictures, payload, client=request),
        )
        return _json(pictures | checks)

    async def toml(request: Request) -> Response:
        payload = await _payload(request)
        text = await run_in_threadpool(toml_text, payload["data"], payload.get("source", ""))
        return Response(text, media_type="application/toml")

    async def download(request: Request) -> Response:
        lines = _progress(queues["download"], await _payload(request))
        return StreamingResponse(lines, media_type="application/x-ndjson")

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        warming = asyncio.gather(
            *(queues[worker].answer(job, first) for job, worker in list(_STAGES.values())[:3])
        )
        yield
        for queue in queues.values():
            queue.worker.stop()
        await warming

    routes = [
        *(Route(path, static) for path in files),
        *(Route(f"/{name}", stage, methods=["POST"]) for name in _STAGES),
        Route("/start", start),
        Route("/open", open_design, methods=["GET", "POST"]),
        Route("/results", results, methods=["POST"]),
        Route("/toml", toml, methods=["POST"]),
        Route("/download", download, methods=["POST"]),
    ]
    return Starlette(routes=routes, middleware=[Middleware(OwnPageOnly, port)], lifespan=lifespan)


async def _progress(queue: _Queue, payload: Payload) -> AsyncIterator[str]:
    """A line of JSON before each file is made, and a last one with the result."""
    loop = asyncio.get_running_loop()
    lines: asyncio.Queue[Payload | None] = asyncio.Queue()

    def send(message: Payload) -> None:
        loop.call_soon_threadsafe(lines.put_nowait, message)

    task = asyncio.create_task(queue.answer(jobs.download, payload, send))
    task.add_done_callback(lambda _: lines.put_nowait(None))
    while (message := await lines.get()) is not None:
        yield json.dumps(message) + "\n"
    yield json.dumps(task.result()) + "\n"
