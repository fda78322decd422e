"""The pipe to the worker process. No wait is without a limit, and a worker that dies is replaced.

A request is a JSON line `[name, arguments]`. The worker writes an empty line every second while it is busy,
then the result as a JSON line. An error value is `{"error": "#NUM!"}`.
"""

from __future__ import annotations

import contextlib
import json
import os
import queue
import subprocess
import threading
import time
from typing import Any

SILENCE = 15.0
"""Seconds without a sign of life after which a worker counts as frozen."""
LIMIT = 120.0
"""Seconds that one call may take."""
PAUSE = 30.0
"""Seconds for which calls fail at once after a failure, so that a thousand cells do not each wait."""

_NO_WINDOW = 0x08000000 if os.name == "nt" else 0
_FOREIGN = ("PYTHON", "LD_LIBRARY_PATH", "DYLD_", "__PYVENV_LAUNCHER__")


class WorkerError(Exception):
    """The worker gave no answer. The message says why, and what to do."""


class _WorkerLostError(WorkerError):
    """The worker died or froze, so a new one may do better."""


def own_environment() -> dict[str, str]:
    """The environment without the settings that point one Python at another's libraries."""
    return {name: value for name, value in os.environ.items() if not name.upper().startswith(_FOREIGN)}


class _Process:
    """One worker, with a thread that does all the reading and writing, since either can block."""

    def __init__(self, command: list[str]) -> None:
        # LibreOffice's Python may take file names to be ASCII, whatever they hold.
        words = [word if os.name == "nt" else word.encode("utf-8", "surrogateescape") for word in command]
        self.process = subprocess.Popen(
            words,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=os.path.dirname(words[0]),
            env=own_environment(),
            creationflags=_NO_WINDOW,
        )
        self._requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._relay, daemon=True).start()

    def _relay(self) -> None:
        stdin, stdout = self.process.stdin, self.process.stdout
        assert stdin is not None and stdout is not None
        with contextlib.suppress(OSError), stdin, stdout:
            for request in iter(self._requests.get, b""):
                stdin.write(request)
                stdin.flush()
                line = b"\n"
                while line == b"\n":
                    line = stdout.readline()
                    self._lines.put(line)
        self._lines.put(b"")
        self.process.wait()

    def ask(self, request: bytes) -> Any:
        self._requests.put(request)
        deadline = time.monotonic() + LIMIT
        while time.monotonic() < deadline:
            try:
                line = self._lines.get(timeout=SILENCE)
                if line != b"\n":
                    return json.loads(line)
            except queue.Empty:
                raise _WorkerLostError("its Python process does not answer") from None
            except ValueError:
                raise _WorkerLostError("its Python process stopped") from None
        raise WorkerError(f"a call took more than {LIMIT:g} seconds and was stopped")

    def stop(self) -> None:
        self._requests.put(b"")
        with contextlib.suppress(OSError):
            self.process.kill()


class Channel:
    """Calls functions in a worker, which is started at the first call."""

    def __init__(self, command: list[str]) -> None:
        self._command = command
        self._worker: _Process | None = None
        self._lock = threading.Lock()
        self._failure, self._paused_until = "", 0.0

    def call(self, name: str, arguments: list[Any]) -> Any:
        request = json.dumps([name, arguments]).encode("ascii") + b"\n"
        with self._lock:
            if time.monotonic() >= self._paused_until:
                try:
                    try:
                        return self._ask(request)
                    except _WorkerLostError:
                        return self._ask(request)
                except WorkerError as error:
                    self._failure, self._paused_until = str(error), time.monotonic() + PAUSE
            raise WorkerError(self._failure)

    def _ask(self, request: bytes) -> Any:
        try:
            self._worker = self._worker or _Process(self._command)
        except OSError as error:
            raise WorkerError(f"{self._command[0]} does not start ({error.strerror})") from error
        try:
            return self._worker.ask(request)
        except WorkerError:
            self.close()
            raise

    def close(self) -> None:
        if self._worker:
            self._worker.stop()
        self._worker = None
