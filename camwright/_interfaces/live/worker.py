"""Work in a process of its own, which can be stopped when it takes too long."""

import gc
import multiprocessing
import os
import signal
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from threading import Event, Lock
from typing import Any

_NICENESS = 5

Payload = dict[str, Any]
Send = Callable[[Payload], Any]
# A job is a module-level function, which sends any number of messages and returns the last.
Job = Callable[[Payload, Send], Payload]


def problem(text: str, key: str = "") -> Payload:
    return {"problems": [{"key": key, "text": text}]}


class _CancelledError(Exception):
    """The job was cancelled."""


class Worker:
    """One job at a time, for at most `seconds`. The process starts with its first job.

    A `nice` worker has a lower priority than the pictures and the browser.
    """

    def __init__(self, seconds: float, nice: bool = False) -> None:
        self._seconds, self._nice, self._lock = seconds, nice, Lock()
        self._running: tuple[BaseProcess, Any] | None = None

    def run(
        self, job: Job, request: Payload, send: Send | None = None, stale: Event | None = None
    ) -> Payload:
        """The job's last message. Once `stale` is set, the job ends at its next message."""
        with self._lock:
            try:
                pipe, deadline = self._pipe(), time.monotonic() + self._seconds
                pipe.send((job, request))
                while pipe.poll(max(deadline - time.monotonic(), 0)):
                    last, message = pipe.recv()
                    if last:
                        return message
                    if send:
                        send(message)
                    if stale and stale.is_set():
                        pipe.send(None)
                        stale = None
                fault = f"this design takes over {self._seconds:g} s, which is the limit here"
            except (EOFError, OSError):
                fault = "the work on this design stopped without an answer"
            self.stop()
            return problem(f"{fault}; save it, and try the command line")

    def _pipe(self) -> Connection:
        if self._running is None:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs, self._nice), daemon=True)
            process.start()
            theirs.close()
            self._running = process, ours
        return self._running[1]

    def stop(self) -> None:
        running, self._running = self._running, None
        if running:
            running[0].kill()
            running[0].join()


def _serve(pipe: Connection, nice: bool) -> None:
    if nice and hasattr(os, "nice"):
        os.nice(_NICENESS)
    # Ctrl-C is for the server, which then stops its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(200_000)

    def send(message: Payload) -> None:
        if pipe.poll():
            raise _CancelledError
        pipe.send((False, message))

    while True:
        try:
            # None cancels a job, and may arrive after the job has ended.
            if order := pipe.recv():
                pipe.send((True, order[0](order[1], send)))
        except _CancelledError:
            pipe.send((True, {}))
        except EOFError:
            return
