models:
  - name: solve_frontier
    description: >-
      One row per breakpoint of each exact front. Empty unless the frontier setting is on.
    columns:
      - name: solved_for
        description: A scenario, or joint.
      - name: vulnerability
        description: Weighted shortfall as a share of that with no defence, 0 to 1.
      - name: allocation_cost
        description: Least cost of that vulnerability.
      - name: fingerprint
        description: Hash of all that the row was computed from. While it holds, the row is reused.
      - name: solved_in_run
        description: The run that computed the row.
