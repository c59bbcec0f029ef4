"""The settings of a study and their defaults: one class for each table of `study.toml`."""

from dataclasses import dataclass, field

DEFAULT_SCENARIOS = ("capacity", "degree", "desirability")
BUILT_IN_SCENARIOS = (*DEFAULT_SCENARIOS, "random", "spatial")
# These already name a scenario, a kind of strategy or a criterion.
RESERVED_NAMES = (*BUILT_IN_SCENARIOS, "joint", "budget", "cost")

# (first, second, ratio): `first` matters `ratio` times as much as `second`.
Comparison = tuple[str, str, float]


@dataclass(frozen=True)
class Scenarios:
    use: tuple[str, ...] | None = None
    node_share: float = 0.25
    link_share: float = 0.20
    desirability_mix: dict[str, float] = field(
        default_factory=lambda: {"high": 0.7, "moderate": 0.2, "low": 0.1}
    )
    draws: int = 20
    radius_km: float = 10.0
    measure: str = "mean"
    cvar_level: float = 0.9


@dataclass(frozen=True)
class Plans:
    epsilons: tuple[float, ...] = (1, 0.75, 0.5, 0.33, 0.25, 0.10, 0.05, 0.01, 0)
    joint: bool = True
    budgets: tuple[float, ...] = ()
    contest: str = "linear"
    frontier: bool = False
    frontier_tolerance: float = 1e-6
    time_limit: float = 600.0


@dataclass(frozen=True)
class Ranking:
    weights: dict[str, float] = field(default_factory=dict)
    comparisons: tuple[Comparison, ...] = ()
    stability_draws: int = 1000


@dataclass(frozen=True)
class Networks:
    comparisons: tuple[Comparison, ...] = ()


@dataclass(frozen=True)
class Census:
    max_unmatched_share: float = 0.05


@dataclass(frozen=True)
class Files:
    encoding: str | None = None
    decimal: str | None = None


@dataclass(frozen=True)
class History:
    keep: int = 50


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    scenarios: Scenarios = field(default_factory=Scenarios)
    plans: Plans = field(default_factory=Plans)
    ranking: Ranking = field(default_factory=Ranking)
    networks: Networks = field(default_factory=Networks)
    census: Census = field(default_factory=Census)
    files: Files = field(default_factory=Files)
    history: History = field(default_factory=History)
