"""The solvers behind one interface, and the choice between them."""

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
        from netfort.optimise.backends.gurobi import GurobiModel

        why = "Gurobi was asked for" if solver == "gurobi" else "Gurobi is installed and licensed"
        return work(GurobiModel), "gurobi", why
    except SolverUnavailable as reason:
        if solver == "gurobi":
            raise _refusal(reason) from reason
        return work(HighsModel), "highs", str(reason)


def require_gurobi() -> None:
    try:
        from netfort.optimise.backends.gurobi import environment

        environment().dispose()
    except SolverUnavailable as reason:
        raise _refusal(reason) from reason


def _refusal(reason: SolverUnavailable) -> NetfortError:
    return NetfortError(f"cannot use --solver gurobi: {reason}. Use --solver auto or highs.")
