models:
  - name: frontier
    description: >-
      One row per breakpoint of each exact cost-vulnerability front. Empty unless the frontier
      setting is on.
    columns:
      - name: solved_for
        description: A scenario, or joint for the worst of all scenarios.
      - name: vulnerability
        description: Weighted shortfall as a share of that with no defence, 0 to 1.
      - name: allocation_cost
        description: Least cost of that vulnerability.
      - name: marginal_cost
        description: >-
          Cost per unit of vulnerability removed since the breakpoint before; null at the first.
