"""Where independent tasks run: in this thread, on this machine's cores or on a Dask cluster.

Threads are enough on one machine, since both solvers release the interpreter lock. They cost
nothing to start, share the study, and cannot outlive the process. How work is divided into tasks
never depends on the number of workers, and so neither do the results.
"""

import operator
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

from netfort.optimise import cluster
from netfort.optimise.backends import require_gurobi

Result = TypeVar("Result")


@dataclass(frozen=True)
class Execution:
    """`solver` is auto, gurobi or highs; `jobs` defaults to all cores; `scheduler` is Dask's."""

    solver: str = "auto"
    jobs: int | None = None
    scheduler: str | None = None

    def run(self, tasks: Sequence[Callable[[], Result]]) -> list[Result]:
        """The tasks' results, in order. List the longest tasks first."""
        if self.scheduler is not None:
            return cluster.run(self.scheduler, tasks)
        workers = min(self.jobs or _cores(), len(tasks))
        if workers <= 1:
            return [task() for task in tasks]
        with ThreadPoolExecutor(workers) as pool:
            return list(pool.map(operator.call, tasks))


def preflight(execution: Execution) -> None:
    """Fail now, before any work, if the solver or the cluster asked for cannot be used."""
    if execution.scheduler is not None:
        cluster.run(execution.scheduler, [require_gurobi] if execution.solver == "gurobi" else [])
    elif execution.solver == "gurobi":
        require_gurobi()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
