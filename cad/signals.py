"""Deferring Ctrl-C during work that must not stop half way."""

import contextlib
import signal
import threading
from collections.abc import Iterator


@contextlib.contextmanager
def defer_signals() -> Iterator[None]:
    """Defer Ctrl-C, and a request to terminate, until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: dict[int, None] = {}
    numbers = (signal.SIGTERM, signal.SIGINT)
    handlers = [signal.signal(n, lambda number, _: caught.setdefault(number)) for n in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, handlers, strict=True):
            signal.signal(number, handler)
        for found in caught:
            signal.raise_signal(found)
