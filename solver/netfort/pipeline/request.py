"""What a run is asked to do, and what came of it."""

from dataclasses import dataclass
from pathlib import Path

SOLVERS = ("auto", "gurobi", "highs")


@dataclass(frozen=True)
class Request:
    """The arguments of `netfort run`."""

    study: Path
    database: Path
    config: Path | None = None
    solver: str = "auto"
    jobs: int | None = None
    budgets: tuple[float, ...] = ()
    scheduler: str | None = None
    force: bool = False
    wait: bool = False


@dataclass(frozen=True)
class Outcome:
    """The run that the database now holds, and whether it was made just now."""

    run_id: int
    refreshed: bool
    summary: str
