"""One way of being stopped, so that every `finally` gets to tidy up."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING, NoReturn
from weakref import WeakSet

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_connections: "WeakSet[DuckDBPyConnection]" = WeakSet()


def stop_on_interrupt(connection: "DuckDBPyConnection") -> None:
    """Left alone, an interrupted DuckDB waits for its worker threads to finish their query."""
    _connections.add(connection)


@contextmanager
def interruptible() -> Iterator[None]:
    """Raise `KeyboardInterrupt` for Ctrl-C or a scheduler's SIGTERM, also during a query."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                # A shell has its background jobs ignore Ctrl-C.
                if number == signal.SIGTERM or signal.getsignal(number) != signal.SIG_IGN:
                    before = signal.signal(number, _interrupt)
                    stack.callback(signal.signal, number, before or signal.SIG_DFL)
        try:
            yield
        except RuntimeError as error:
            if str(error) == "Query interrupted":  # DuckDB puts this in the interrupt's place.
                raise KeyboardInterrupt from None
            raise


def _interrupt(*_: object) -> NoReturn:
    for connection in list(_connections):
        with suppress(Exception):  # It may be closed.
            connection.interrupt()
    raise KeyboardInterrupt
