"""One writer at a time in a folder.

The lock is the operating system's, so it ends with its process. Its file is removed afterwards;
one that a killed process has left locks nothing, and the next writer removes it.
"""

import contextlib
import errno
import os
import time
from collections.abc import Iterator
from pathlib import Path

from cad.signals import defer_signals
from camwright._reading.errors import OutputError

LOCK = ".camwright-lock"
# A writer holds the lock only while it moves finished files in, so this is generous.
MOST_WAIT = 30.0  # s
_PAUSE = 0.02  # s
_LOCKS_UNSUPPORTED = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)
# Windows can't remove a file that is open, nor open one that is being removed.
_WINDOWS = os.name == "nt"


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait for the folder's lock, and hold it. Ctrl-C stops the wait, but not the block."""
    from filelock import lock_descriptor, unlock_descriptor

    def try_lock(descriptor: int) -> bool:
        try:
            return lock_descriptor(descriptor, blocking=False)
        except OSError as error:
            if error.errno in _LOCKS_UNSUPPORTED:
                return True
            raise

    path, deadline = folder / LOCK, time.monotonic() + MOST_WAIT
    while time.monotonic() < deadline:
        with defer_signals(), _open_lock_file(path) as descriptor:
            if descriptor is not None and try_lock(descriptor) and _is_at(descriptor, path):
                try:
                    yield
                finally:
                    with contextlib.suppress(OSError):
                        unlock_descriptor(descriptor) if _WINDOWS else path.unlink()
                return
        time.sleep(_PAUSE)
    raise OutputError(
        f"another camwright has been writing to {folder} for {MOST_WAIT:g} s; "
        "wait for it to end, or choose another folder with -o"
    )


@contextlib.contextmanager
def _open_lock_file(path: Path) -> Iterator[int | None]:
    """The lock file's descriptor, or None while it can't be opened."""
    descriptor = _descriptor(path)
    try:
        yield descriptor
    finally:
        if descriptor is not None:
            os.close(descriptor)
        if _WINDOWS:
            # This fails while another writer has it open. That writer removes it later.
            with contextlib.suppress(OSError):
                path.unlink()


def _descriptor(path: Path) -> int | None:
    with contextlib.suppress(PermissionError):
        return os.open(path, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
    # A colleague's file may be read-only, which is enough for a lock.
    with contextlib.suppress(PermissionError, FileNotFoundError):
        return os.open(path, os.O_RDONLY)
    return None


def _is_at(descriptor: int, path: Path) -> bool:
    """Whether the file is still the folder's. The previous writer may have removed it."""
    try:
        return _WINDOWS or os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False
