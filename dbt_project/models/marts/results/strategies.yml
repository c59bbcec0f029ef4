models:
  - name: strategies
    description: One row per strategy, reachable or not (Figure 5 of the thesis).
    columns:
      - name: strategy
        description: >-
          What it was solved for and its place in the list, such as capacity-6, joint-4 or budget-1.
      - name: solved_for
        description: A scenario, joint for all at once, budget, or own for a plan of plans.csv.
      - name: epsilon
        description: The vulnerability that it must not exceed; null for a budget strategy.
      - name: budget
        description: The most it may cost; null unless it is a budget strategy.
      - name: status
        description: >-
          optimal, unreachable (no defence meets its ε or floors) or time_limit (the best plan found
          in time). A plan of the user's own counts as optimal.
      - name: allocation_cost
        description: Cost of its defence; null where it is unreachable.
      - name: optimality_gap
        description: How far from the best possible the plan may be, as a share.
      - name: solver
        description: The solver that ran, gurobi or highs.
      - name: solver_note
        description: Why that solver ran, where it was not the first choice.
      - name: cause
        description: Why floors or required projects make it unreachable.
      - name: rival_of
        description: The plan of the user's own whose cost is this strategy's budget.
