models:
  - name: baselines
    description: One row per scenario, with no defence (Table 2 of the thesis).
    columns:
      - name: scenario
        description: Scenario name, as in scenarios.
      - name: shortfall
        description: Unmet demand over all networks, as a mean over the draws.
      - name: weighted_shortfall
        description: S, the weighted shortfall that vulnerability is a share of.
      - name: total_cost
        description: Cost of the unmet demand.
      - name: floor_vulnerability
        description: Vulnerability with nothing damaged. No plan does better.
