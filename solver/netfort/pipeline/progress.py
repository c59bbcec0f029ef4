"""Telling the user how far a run is, and timing its stages."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from netfort.terminal import printable

_SPINNER = "|/-\\"
_CLEAR_LINE = "\r\x1b[K"
_BAR = 12
LOG_SECONDS = 15.0


class Progress:
    """One line that is redrawn on a terminal; elsewhere a line for each stage, and now and then."""

    def __init__(self, stream: TextIO | None) -> None:
        self.seconds: dict[str, float] = {}
        self._stream = stream
        self._live = bool(stream and stream.isatty() and os.environ.get("TERM") != "dumb")
        self._started = time.perf_counter()
        self._title = self._detail = self._counted = ""
        self._noted = self._started
        self._lock = threading.Lock()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @contextmanager
    def stage(self, name: str, title: str) -> Iterator[None]:
        """Show `title` while the block runs, and add its duration to `seconds[name]`."""
        started = time.perf_counter()
        self.heading(title)
        finished = threading.Event()
        spinner = threading.Thread(target=self._spin, args=(finished,), daemon=True)
        spinner.start()
        try:
            yield
        finally:
            finished.set()
            spinner.join()
            self.seconds[name] = self.seconds.get(name, 0) + time.perf_counter() - started

    def heading(self, title: str) -> None:
        """Say what is being done now."""
        if title != self._title and not self._live:
            self.note(title)
        self._title, self._detail, self._counted = title, "", ""

    def detail(self, text: str) -> None:
        """Add to the heading what is too fleeting for a log."""
        self._detail, self._counted = f": {text}", ""

    def count(self, done: int, total: int, noun: str, gap: float | None) -> None:
        """Say how much of the work is done, and the widest gap of the searches that are running."""
        self._counted = f": {done:,} of {total:,} {noun}"
        self._counted += "" if gap is None else f", gap {gap:.1%}"
        filled = _BAR * done // max(total, 1)
        self._detail = f" [{'#' * filled:.<{_BAR}}]{self._counted[1:]}"

    def note(self, message: str) -> None:
        """Write a line that stays."""
        self._noted = time.perf_counter()
        self._write(f"{_CLEAR_LINE if self._live else ''}{printable(message)}\n")

    def _spin(self, finished: threading.Event) -> None:
        if not (self._live and self._stream):
            while not finished.wait(LOG_SECONDS / 15):
                if self._counted and time.perf_counter() - self._noted >= LOG_SECONDS:
                    self.note(f"{self._title}{self._counted} ({self.elapsed:.0f} s)")
            return
        width = (os.get_terminal_size(self._stream.fileno()).columns or 80) - 1
        while not finished.is_set():
            frame = _SPINNER[int(self.elapsed * 10) % len(_SPINNER)]
            line = f"{frame} {self.elapsed:3.0f} s  {printable(self._title + self._detail)}"
            self._write(_CLEAR_LINE + line[:width])
            finished.wait(0.1)
        self._write(_CLEAR_LINE)

    def _write(self, text: str) -> None:
        if self._stream:
            # A closed pipe or a full log is no reason to lose the run.
            with self._lock, suppress(OSError):
                self._stream.write(text)
                self._stream.flush()
