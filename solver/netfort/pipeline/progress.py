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


class Progress:
    """One line that is redrawn on a terminal; a plain line for each stage anywhere else."""

    def __init__(self, stream: TextIO | None) -> None:
        self.seconds: dict[str, float] = {}
        self._stream = stream
        self._live = bool(stream and stream.isatty() and os.environ.get("TERM") != "dumb")
        self._started = time.perf_counter()
        self._title = self._detail = ""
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
        self._title, self._detail = title, ""

    def detail(self, text: str) -> None:
        """Add to the heading what is too fleeting for a log."""
        self._detail = f": {text}"

    def note(self, message: str) -> None:
        """Write a line that stays."""
        self._write(f"{_CLEAR_LINE if self._live else ''}{printable(message)}\n")

    def _spin(self, finished: threading.Event) -> None:
        if not (self._live and self._stream):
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
