"""Saying on standard error what long work is doing."""

import sys
import threading
import time
from types import TracebackType
from typing import Self

_PATIENCE_SECONDS = 2.0
_REPEAT_SECONDS = 10.0


class Progress:
    """Silent while the work is quick. After that, a line for each step, repeated while the step lasts."""

    def __init__(self, steps: int) -> None:
        self._steps, self._number, self._label = steps, 0, ""
        self._start = time.monotonic()
        self._done = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._watcher.start()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._done.set()
        self._watcher.join()

    def step(self, label: str) -> None:
        self._number, self._label = self._number + 1, label
        if time.monotonic() - self._start >= _PATIENCE_SECONDS:
            self._show()

    def _watch(self) -> None:
        wait = _PATIENCE_SECONDS
        while not self._done.wait(wait):
            self._show()
            wait = _REPEAT_SECONDS

    def _show(self) -> None:
        elapsed = time.monotonic() - self._start
        sys.stderr.write(f"[{self._number}/{self._steps}] {self._label} ({elapsed:.0f} s)\n")
        sys.stderr.flush()
