"""What a network's own model offers, whichever its physics."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import polars as pl

# solve_replays.yml describes these.
REPLAYS = pl.Schema(
    {
        **dict.fromkeys(("strategy", "scenario", "network", "method"), pl.String()),
        "draw": pl.Int32(),
        **dict.fromkeys(("kind", "component"), pl.String()),
        "is_alone": pl.Boolean(),
        **dict.fromkeys(("chance", "flow_loss", "physical_loss"), pl.Float64()),
    }
)


class Outage(NamedTuple):
    """What does not work, by the study's ids."""

    nodes: tuple[str, ...] = ()
    links: tuple[str, ...] = ()


class Physics(Protocol):
    """`demands` and `ends` have the nodes and links that an import makes of the model.

    A replay covers `hours`, or at 0 the moment after the event.
    """

    method: str
    hours: float
    demands: dict[str, float]
    ends: dict[str, tuple[str, str]]

    def losses(self, outages: Sequence[Outage]) -> list[float | None]:
        """The share of demand that each leaves unmet, above the intact network's.

        None is an outage that could not be solved.
        """
