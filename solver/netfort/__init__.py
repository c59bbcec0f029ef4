"""Protection budgets for interdependent infrastructure networks."""

from netfort.api import Results, check, run
from netfort.errors import InputError, NetfortError, Problem, UsageError

__all__ = ["InputError", "NetfortError", "Problem", "Results", "UsageError", "check", "run"]
__version__ = "0.1.0"
