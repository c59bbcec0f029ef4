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

unit_tests:
  - name: marginal_cost_is_the_slope_from_the_breakpoint_before
    model: frontier
    given:
      - input: ref('solve_frontier')
        rows:
          - {solved_for: joint, vulnerability: 0.25, allocation_cost: 30}
          - {solved_for: joint, vulnerability: 1, allocation_cost: 0}
          - {solved_for: joint, vulnerability: 0.5, allocation_cost: 10}
          - {solved_for: degree, vulnerability: 0.75, allocation_cost: 0}
    expect:
      rows:
        - {solved_for: joint, vulnerability: 1, marginal_cost: null}
        - {solved_for: joint, vulnerability: 0.5, marginal_cost: 20}
        - {solved_for: joint, vulnerability: 0.25, marginal_cost: 80}
        - {solved_for: degree, vulnerability: 0.75, marginal_cost: null}
