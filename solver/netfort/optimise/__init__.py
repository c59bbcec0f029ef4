"""The optimisation: frames in, frames out. It knows nothing of dbt, files or the command line."""

from netfort.optimise.allocation import allocate
from netfort.optimise.evaluation import evaluate
from netfort.optimise.execution import Execution, preflight
from netfort.optimise.frontier import trace_frontier
from netfort.optimise.inputs import Inputs
from netfort.optimise.sequence import order_items
from netfort.optimise.weakness import find_weak_points

__all__ = [
    "Execution",
    "Inputs",
    "allocate",
    "evaluate",
    "find_weak_points",
    "order_items",
    "preflight",
    "trace_frontier",
]
