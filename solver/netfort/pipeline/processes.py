"""Child processes that cannot outlive this one."""

import os
import select
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import IO

# Waits for the end of its input, then kills its own process group. Only this process holds the
# other end of that pipe, and the kernel closes it however we die, kill -9 included.
_WATCHDOG = ("/bin/sh", "-c", "trap '' INT TERM HUP; read -r line; kill -s KILL 0")


@contextmanager
def tethered(
    module: str,
    *arguments: str,
    errors: IO[bytes] | None = None,
    environment: Mapping[str, str] | None = None,
) -> Iterator["subprocess.Popen[bytes]"]:
    """Run a Python module with pipes to its input and from its output.

    It is killed, with all that it started, when the block is left or this process ends.
    """
    with ExitStack() as stack:
        watchdog = None
        if os.name == "posix":
            watchdog = stack.enter_context(
                subprocess.Popen(_WATCHDOG, stdin=subprocess.PIPE, process_group=0)
            )
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", module, *arguments],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            env=environment,
            process_group=watchdog.pid if watchdog else None,
        )
        stack.enter_context(child)
        stack.callback(child.kill)
        if watchdog:
            # A line, because a fork of this process may be holding the pipe open as well.
            stack.callback(watchdog.communicate, b"\n")
        yield child


def read_line(child: "subprocess.Popen[bytes]") -> bytes:
    """The child's next whole line, or nothing if it has ended."""
    assert child.stdout
    if os.name == "posix":
        # Once polars is imported, Ctrl-C no longer interrupts a read. It does interrupt this.
        select.select([child.stdout], [], [])
    line = child.stdout.readline()
    return line if line.endswith(b"\n") else b""


def take_standard_output() -> IO[bytes]:
    """In a child: keep the pipe to the parent private, and send stray prints to standard error."""
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return channel
