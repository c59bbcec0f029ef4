"""The solvers behind one interface, and the choice between them."""

import sys
from collections.abc import Callable
from typing import TypeAlias, TypeVar

from netfort.errors import NetfortError
from netfort.optimise.backends.base import Model, SolverUnavailable
from netfort.optimise.backends.highs import HighsModel
from netfort.optimise.backends.program import Program

Backend: TypeAlias = Callable[[Program], Model]
Result = TypeVar("Result")


def with_solver(solver: str, work: Callable[[Backend], Result]) -> tuple[Result, str, str | None]:
    """Do the work with `auto`, `gurobi` or `highs`; also return which solver ran, and why."""
    if solver == "highs":
        return work(HighsModel), "highs", "HiGHS was asked for"
    try:
        from netfort.optimise.backends.gurobi import GurobiModel, licensed

        with licensed() as licence:
            why = f"{licence}, and was asked for" if solver == "gurobi" else licence
            return work(GurobiModel), "gurobi", why
    except SolverUnavailable as reason:
        if solver == "gurobi":
            raise _refusal(reason) from reason
        return work(HighsModel), "highs", str(reason)


def require_gurobi() -> None:
    try:
        from netfort.optimise.backends.gurobi import environment

        environment()
    except SolverUnavailable as reason:
        raise _refusal(reason) from reason
    release_licence()


def release_licence() -> None:
    """Give back any seat that this thread has taken."""
    # Another thread may be half-way through importing it.
    if release := getattr(sys.modules.get("netfort.optimise.backends.gurobi"), "release", None):
        release()


def _refusal(reason: SolverUnavailable) -> NetfortError:
    return NetfortError(f"cannot use --solver gurobi: {reason}. Use --solver auto or highs.")
