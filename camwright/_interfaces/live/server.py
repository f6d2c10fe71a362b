"""Starting the live page's server."""

import contextlib
import errno
import signal
import socket
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

import uvicorn

from camwright._interfaces.live.app import application
from camwright._interfaces.live.documents import open_design_file
from camwright._interfaces.starters import example_path
from camwright._reading.errors import OutputError

_LOOPBACK = "127.0.0.1"
_FIRST_EXAMPLE = "disc-cam"


def serve(design: Path | None, port: int, browser: bool, announce: Callable[[str], None]) -> None:
    """Serve the live page until interrupted. Port 0 takes any that is free."""
    first = open_design_file(design or example_path(_FIRST_EXAMPLE))
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        in_use, advice = error.errno == errno.EADDRINUSE, "choose another with --port, or 0 for any"
        cause = "is in use" if in_use else f"can't be used ({error.strerror})"
        raise OutputError(f"port {port} {cause}; {advice}") from None
    # Small answers must not wait to be sent.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    port = listener.getsockname()[1]
    address = f"http://{_LOOPBACK}:{port}/"
    config = uvicorn.Config(
        application(port, first), log_level="warning", ws="none", timeout_graceful_shutdown=1
    )
    if threading.current_thread() is threading.main_thread():
        # Ctrl-C is the normal way to end the server, and it must still stop the workers.
        signal.signal(signal.SIGINT, signal.default_int_handler)
    announce(address)
    if browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    with listener, contextlib.suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
