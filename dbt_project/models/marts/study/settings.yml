models:
  - name: settings
    description: >-
      One row: the settings of the run, with the defaults filled in.
    columns:
      - name: seed
        description: Seed of everything that is drawn.
      - name: node_share
        description: Share of all nodes that a built-in scenario hits.
      - name: link_share
        description: Share of all links that a built-in scenario hits.
      - name: desirability_high
        description: Part of the desirability attack that falls on the high rank.
      - name: desirability_moderate
        description: Part that falls on the moderate rank.
      - name: desirability_low
        description: Part that falls on the low rank.
      - name: draws
        description: Draws in each sampled scenario.
      - name: radius_km
        description: Radius of a spatial failure, in km.
      - name: measure
        description: How the draws of a sampled scenario are summarised, mean or cvar.
      - name: cvar_level
        description: CVaR is the mean of the draws above this quantile.
      - name: epsilons
        description: The vulnerability limits that each front is solved for.
      - name: joint
        description: Whether plans are also solved for all scenarios at once.
      - name: budgets
        description: The budgets that plans are solved for.
      - name: contest
        description: The contest function, linear, ratio or difference.
      - name: frontier
        description: Whether the exact fronts are traced.
      - name: frontier_tolerance
        description: Tolerance of the exact fronts.
      - name: time_limit
        description: Seconds after which the best plan found is taken.
      - name: stability_draws
        description: Weight vectors tried for rank_stability.
      - name: history_keep
        description: How many runs the history keeps.
