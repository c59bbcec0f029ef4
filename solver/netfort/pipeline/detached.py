"""A refresh in a process of its own, for callers that may have the database open themselves.

File locks belong to a process. Within one, a refresh could not see the caller's lock on the
database, and would release it merely by reading the file.
"""

import pickle
import subprocess
import sys
from base64 import b64decode, b64encode
from contextlib import suppress

from netfort.errors import NetfortError
from netfort.interrupts import interruptible
from netfort.pipeline.processes import read_line, take_standard_output, tethered
from netfort.pipeline.progress import Progress
from netfort.pipeline.request import Outcome, Request


def refresh_detached(request: Request, show_progress: bool) -> Outcome:
    """Refresh, and raise here whatever `NetfortError` it raised there."""
    progress = Progress(sys.stderr if show_progress else None)
    with tethered("netfort.pipeline.detached") as process:
        assert process.stdin
        try:
            process.stdin.write(pickle.dumps(request))
            while isinstance(message := pickle.loads(b64decode(read_line(process))), str):
                progress.note(message)
        except (EOFError, BrokenPipeError):
            raise NetfortError(
                f"the run stopped unexpectedly (exit status {process.wait()})."
            ) from None
        except KeyboardInterrupt:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(timeout=5)
            raise
    if isinstance(message, NetfortError):
        raise message
    assert isinstance(message, Outcome)
    return message


class _Relay(Progress):
    """Sends progress to the caller, whose standard error may be a notebook cell."""

    def __init__(self) -> None:
        super().__init__(None)
        self._channel = take_standard_output()

    def _write(self, text: str) -> None:
        with self._lock:
            self.send(text.removesuffix("\n"))

    def send(self, message: object) -> None:
        self._channel.write(b64encode(pickle.dumps(message)) + b"\n")
        self._channel.flush()


def _serve() -> None:
    from netfort.pipeline.refresh import refresh

    relay = _Relay()
    try:
        relay.send(refresh(pickle.load(sys.stdin.buffer), relay))
    except NetfortError as error:
        relay.send(error)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt), interruptible():
        _serve()
