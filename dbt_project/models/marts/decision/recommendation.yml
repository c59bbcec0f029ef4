models:
  - name: recommendation
    description: >-
      One row: the best-ranked strategy, or with budgets the best-ranked that the largest pays for.
    columns:
      - name: strategy
        description: Strategy name, as in strategies.
      - name: allocation_cost
        description: Cost of the strategy's defence.
      - name: worst_vulnerability
        description: Highest vulnerability over all scenarios.
      - name: reason
        description: The rule that chose it, in words.
