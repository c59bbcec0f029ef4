"""One way of being stopped, so that every `finally` gets to tidy up."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager


@contextmanager
def interruptible() -> Iterator[None]:
    """Raise `KeyboardInterrupt` for Ctrl-C or a scheduler's SIGTERM, also during a query."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            before = signal.signal(signal.SIGTERM, signal.default_int_handler)
            stack.callback(signal.signal, signal.SIGTERM, before or signal.SIG_DFL)
        try:
            yield
        except RuntimeError as error:
            if str(error) == "Query interrupted":  # DuckDB puts this in the interrupt's place.
                raise KeyboardInterrupt from None
            raise
