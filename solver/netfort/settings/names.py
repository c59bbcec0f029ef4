"""The names that netfort gives to scenarios, strategies and criteria."""

DEFAULT_SCENARIOS = ("capacity", "degree", "desirability")
BUILT_IN_SCENARIOS = (*DEFAULT_SCENARIOS, "random", "spatial")
# These already name a scenario, a kind of strategy or a criterion.
RESERVED_NAMES = (*BUILT_IN_SCENARIOS, "joint", "budget", "cost")
