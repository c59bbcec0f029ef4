import signal
import subprocess
import sys

import pytest

from netfort.interrupts import interruptible

# Several times, because it is chance whether the main thread or a worker has the long task.
ENDLESS_QUERIES = """
import os, sys, threading
from pathlib import Path
from netfort.database import attach
from netfort.interrupts import interruptible

for _ in range(8):
    connection = attach(Path(sys.argv[1]))
    connection.execute("set threads = 4")
    try:
        with interruptible():
            threading.Timer(0.1, os.kill, (os.getpid(), int(sys.argv[2]))).start()
            connection.execute("select sum(hash(range)) from range(1e14::bigint)").fetchall()
    except KeyboardInterrupt:
        print("interrupted")
    connection.close()
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_a_query(number, tmp_path):
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    command = [sys.executable, "-c", script + ENDLESS_QUERIES, tmp_path / "a.duckdb", f"{number:d}"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    assert done.stdout.split() == ["interrupted"] * 8, done.stderr


def test_other_errors_pass_and_the_handlers_are_put_back():
    before = signal.getsignal(signal.SIGTERM)
    with pytest.raises(RuntimeError, match="a bug"), interruptible():
        raise RuntimeError("a bug")
    assert signal.getsignal(signal.SIGTERM) == before
