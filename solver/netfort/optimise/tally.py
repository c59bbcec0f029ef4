"""How far the solving is, for whoever listens in this process.

Tasks say what they have done from whichever thread they are on. On a cluster nobody hears them, and
their work is counted as each returns.
"""

import threading
import time
from collections.abc import Callable

Count = tuple[int, int, str, float | None]  # done, total, noun, and the widest open gap
_PAUSE = 0.2


class _Tally:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._listener: Callable[[Count], None] | None = None
        self._done, self._total, self._noun, self._told = 0, 0, "", 0.0
        self._gaps: dict[int, tuple[bool, float]] = {}

    def listen(self, listener: Callable[[Count], None] | None) -> None:
        self._listener = listener

    def begin(self, total: int, noun: str) -> None:
        with self._lock:
            self._done, self._total, self._noun, self._gaps = 0, total, noun, {}
            self._tell()

    def advance(self, done: int = 1) -> None:
        """This thread has finished so much, and with it any search."""
        with self._lock:
            self._done += done
            self._gaps.pop(threading.get_ident(), None)
            self._tell()

    def searching(self, gap: float, is_outer: bool = False) -> None:
        """The gap of this thread's search. An outer search's hides those of the ones within it."""
        thread = threading.get_ident()
        with self._lock:
            if 0 <= gap <= 1 and is_outer >= self._gaps.get(thread, (False, 0.0))[0]:
                is_new, self._gaps[thread] = thread not in self._gaps, (is_outer, gap)
                if is_new or is_outer or time.monotonic() - self._told > _PAUSE:
                    self._tell()

    def _tell(self) -> None:
        if self._listener:
            self._told = time.monotonic()
            gap = max((gap for _, gap in self._gaps.values()), default=None)
            self._listener((min(self._done, self._total), self._total, self._noun, gap))


_TALLY = _Tally()
listen, begin, advance, searching = _TALLY.listen, _TALLY.begin, _TALLY.advance, _TALLY.searching
