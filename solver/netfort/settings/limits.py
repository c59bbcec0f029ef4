"""How much work a study may ask for. Each limit is far above real use."""

MAX_SETTINGS_BYTES = 2**20
MAX_DRAWS = 100_000
MAX_STABILITY_DRAWS = 100_000
# Draws times the components that each draw decides on, summed over the sampled scenarios.
MAX_DRAWN_COMPONENTS = 1_000_000_000
# Scenarios in use, epsilons, or budgets.
MAX_LISTED = 1_000
