# Written by `make sync` from solver/netfort/settings/declaration.py.
models:
  - name: settings
    description: "One row: the settings of the run, with the defaults filled in."
    columns:
      - name: seed
        description: >-
          Fixes everything that is drawn.
      - name: node_share
        description: >-
          Share of all nodes that an attack hits.
      - name: link_share
        description: >-
          Share of all links that an attack hits.
      - name: desirability_high
        description: >-
          How the desirability attack divides its targets among the ranks. The shares add up to 1.
      - name: desirability_moderate
        description: >-
          How the desirability attack divides its targets among the ranks. The shares add up to 1.
      - name: desirability_low
        description: >-
          How the desirability attack divides its targets among the ranks. The shares add up to 1.
      - name: draws
        description: >-
          Draws of each sampled scenario: random, spatial and hazards.
      - name: radius_km
        description: >-
          Reach of a spatial event, in km.
      - name: measure
        description: >-
          Whether a sampled scenario counts by the mean of all its draws, or of its worst.
      - name: cvar_level
        description: >-
          Which draws count under cvar: at 0.9, the worst tenth.
      - name: epsilons
        description: >-
          Vulnerabilities to plan for. capacity-6 is the plan for the sixth.
      - name: joint
        description: >-
          Also plan for all scenarios at once.
      - name: budgets
        description: >-
          Amounts to find the safest plan for. netfort run --budget replaces the list.
      - name: contest
        description: >-
          The contest function: how defence lowers vulnerability.
      - name: frontier
        description: >-
          Trace the exact cost–vulnerability curve into the table frontier. Needs the linear contest function.
      - name: frontier_tolerance
        description: >-
          The largest relative error in the cost of frontier.
      - name: time_limit
        description: >-
          Seconds for each plan under ratio or difference, after which the best one found is kept.
      - name: stability_draws
        description: >-
          Random weight vectors behind rank_stability.
      - name: history_keep
        description: >-
          How many runs stay in the history.
