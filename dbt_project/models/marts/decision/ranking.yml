models:
  - name: ranking
    description: >-
      One row per solved strategy, ranked by TOPSIS (Table 3 of the thesis). For other weights, see
      the macro rank_with.
    columns:
      - name: rank
        description: 1 is best. Tied strategies share a rank.
      - name: strategy
        description: Strategy name, as in strategies.
      - name: closeness
        description: >-
          TOPSIS closeness, from 0 (worst on every criterion) to 1 (best on every criterion).
      - name: allocation_cost
        description: Cost of the strategy's defence.
      - name: worst_vulnerability
        description: Highest vulnerability over all scenarios.
      - name: is_dominated
        description: Whether another strategy is better on one criterion and no worse on any.
