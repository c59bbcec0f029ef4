"""Where independent tasks run: in this thread, on this machine's cores or on a Dask cluster.

Threads are enough on one machine, since both solvers release the interpreter lock. They cost
nothing to start, share the study, and cannot outlive the process. How work is divided into tasks
never depends on the number of workers, and so neither do the results.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

from netfort.errors import NetfortError, UsageError
from netfort.optimise.backends import require_gurobi

Result = TypeVar("Result")
_CONNECT_SECONDS = 3


@dataclass(frozen=True)
class Execution:
    """`solver` is auto, gurobi or highs; `jobs` defaults to all cores; `scheduler` is Dask's."""

    solver: str = "auto"
    jobs: int | None = None
    scheduler: str | None = None

    def run(self, tasks: Sequence[Callable[[], Result]]) -> list[Result]:
        """The tasks' results, in order. List the longest tasks first."""
        if self.scheduler is not None:
            with _client(self.scheduler) as client:
                return _run_on_cluster(client, tasks)
        workers = min(self.jobs or _cores(), len(tasks))
        if workers <= 1:
            return [task() for task in tasks]
        with ThreadPoolExecutor(workers) as pool:
            return list(pool.map(_call, tasks))


def preflight(execution: Execution) -> None:
    """Fail now, before any work, if the solver or the cluster asked for cannot be used."""
    if execution.scheduler is not None:
        with _client(execution.scheduler):
            pass
    elif execution.solver == "gurobi":
        require_gurobi()


def _call(task: Callable[[], Result]) -> Result:
    return task()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise UsageError("--scheduler needs Dask. Install netfort's `dask` extra.") from error
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise NetfortError(
            f"no Dask scheduler answers at {address}. Check the address, as in tcp://HOST:8786, "
            "or leave --scheduler out to solve on this machine."
        ) from error


def _run_on_cluster(client: Any, tasks: Sequence[Callable[[], Result]]) -> list[Result]:
    return client.gather([client.submit(_call, task, pure=False) for task in tasks])
