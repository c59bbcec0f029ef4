"""A published set of networks, as either INDP layout gives it."""

from dataclasses import dataclass, field

import polars as pl


@dataclass(frozen=True)
class Testbed:
    """Frames with the columns of the study's files, except that `nodes` has a signed `balance`
    (positive for a supply) in place of supply and demand. `left_out` names the published figures
    that a study has no use for.
    """

    title: str
    nodes: pl.DataFrame
    links: pl.DataFrame
    dependencies: pl.DataFrame
    left_out: str
    hazards: pl.DataFrame = field(default_factory=pl.DataFrame)
