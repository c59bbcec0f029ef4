models:
  - name: int_targets
    description: One row per strategy to solve for, with its name and its ε or budget.
