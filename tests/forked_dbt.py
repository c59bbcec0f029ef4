"""dbt's process as a fork of one that has imported dbt, which saves two seconds of each run.

Runs that tests start as commands of their own start dbt as a user's run does.
"""

import multiprocessing
import os
import runpy
import sys
from contextlib import contextmanager
from io import FileIO
from types import SimpleNamespace

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    ["dbt.cli.main", "dbt.task.build", "dbt.adapters.duckdb.impl", "netfort.dbt_bridge"]
)


@contextmanager
def forked(module, *arguments, errors, environment):
    """Stands in for `tethered`."""
    (to_read, stdin), (stdout, to_write) = _FORKS.Pipe(duplex=False), _FORKS.Pipe(duplex=False)
    command = [module, *arguments]
    child = _FORKS.Process(
        target=_run, args=(command, to_read, to_write, errors.name, environment), daemon=True
    )
    child.start()
    to_read.close()
    to_write.close()
    try:
        with stdin, stdout:
            yield SimpleNamespace(
                stdin=FileIO(stdin.fileno(), "w", closefd=False),
                stdout=FileIO(stdout.fileno(), closefd=False),
                wait=lambda: child.join() or child.exitcode,
            )
    finally:
        child.kill()
        child.join()


def _run(command, to_read, to_write, log, environment):
    for number, file in enumerate(
        (to_read.fileno(), to_write.fileno(), os.open(log, os.O_WRONLY | os.O_APPEND))
    ):
        os.dup2(file, number)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv, sys.stdin = command, os.fdopen(0, encoding="utf-8")
    runpy.run_module(command[0], run_name="__main__")
