import os
import signal
import threading

import duckdb
import pytest

from netfort.interrupts import interruptible


def test_termination_during_a_query_is_an_interrupt():
    connection = duckdb.connect()
    before = signal.getsignal(signal.SIGTERM)
    with pytest.raises(KeyboardInterrupt), interruptible():
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGTERM)).start()
        connection.execute("select sum(hash(range)) from range(1e11::bigint)").fetchall()
    connection.interrupt()
    assert signal.getsignal(signal.SIGTERM) == before


def test_other_errors_pass():
    with pytest.raises(RuntimeError, match="a bug"), interruptible():
        raise RuntimeError("a bug")
