models:
  - name: robustness
    description: One row per solved strategy and scenario (Figures 6 to 8 of the thesis).
    columns:
      - name: strategy
        description: Strategy name, as in strategies.
      - name: scenario
        description: Scenario name, as in scenarios.
      - name: vulnerability
        description: Weighted shortfall as a share of that with no defence, 0 to 1.
      - name: shortfall
        description: Unmet demand over all networks, as a mean over the draws.
      - name: total_cost
        description: Cost of the defence plus cost of the unmet demand.
      - name: attack_gap
        description: >-
          For the adaptive scenario, the share by which the worst attack found falls short of its
          proven bound. Above 0, vulnerability is that bound.
