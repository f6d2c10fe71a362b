"""Work in a process of its own, which can be stopped when it takes too long."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

_NICENESS = 5

Payload = dict[str, Any]
# A job is a function of a module, which sends any number of messages and returns the last.
Job = Callable[[Payload, Callable[[Payload], None]], Payload]


def problem(text: str, key: str = "") -> Payload:
    return {"problems": [{"key": key, "text": text}]}


class _DroppedError(Exception):
    """Nobody waits for this job's answer any more."""


class Worker:
    """One job at a time, for at most `seconds`. The process starts with its first job.

    One that `yields` leaves a busy processor to the pictures and to the browser.
    """

    def __init__(self, seconds: float, yields: bool = False) -> None:
        self._seconds, self._yields, self._lock = seconds, yields, threading.Lock()
        self._running: tuple[BaseProcess, Any] | None = None

    def run(
        self,
        job: Job,
        request: Payload,
        send: Callable[[Payload], None] | None = None,
        stale: threading.Event | None = None,
    ) -> Payload:
        """The job's last message. Once `stale` is set, it ends at the next that it sends."""
        with self._lock:
            try:
                for last, message in self._messages(job, request, stale):
                    if last:
                        return message
                    if send:
                        send(message)
                fault = f"this design takes over {self._seconds:g} s, which is the limit here"
            except (EOFError, OSError):
                fault = "the work on this design stopped without an answer"
            self.stop()
            return problem(f"{fault}; save it, and try the command line")

    def _messages(
        self, job: Job, request: Payload, stale: threading.Event | None
    ) -> Iterator[tuple[bool, Payload]]:
        if self._running is None:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs, self._yields), daemon=True)
            process.start()
            theirs.close()
            self._running = process, ours
        pipe, deadline = self._running[1], time.monotonic() + self._seconds
        pipe.send((job, request))
        while pipe.poll(max(deadline - time.monotonic(), 0)):
            yield pipe.recv()
            if stale and stale.is_set():
                pipe.send(None)
                stale = None

    def stop(self) -> None:
        running, self._running = self._running, None
        if running:
            running[0].kill()
            running[0].join()


def _serve(pipe: Connection, yields: bool) -> None:
    if yields and hasattr(os, "nice"):
        os.nice(_NICENESS)
    # Ctrl-C is for the server, which then stops its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(200_000)

    def send(message: Payload) -> None:
        if pipe.poll():
            raise _DroppedError
        pipe.send((False, message))

    while True:
        try:
            # None drops a job, and may come after its end.
            if order := pipe.recv():
                pipe.send((True, order[0](order[1], send)))
        except _DroppedError:
            pipe.send((True, {}))
        except EOFError:
            return
