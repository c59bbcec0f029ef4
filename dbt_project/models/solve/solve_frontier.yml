models:
  - name: solve_frontier
    description: >-
      One row per breakpoint of each exact front. Empty unless the frontier setting is on.
    config:
      meta:
        reads:
          nodes: [network, node, supply, demand, weight, unit_cost, shortfall_cost]
          links: [network, link, from_node, to_node, directed, capacity, unit_cost]
          dependencies: [network, node, depends_on_network, depends_on_node]
          scenarios: [scenario, draws, is_sampled]
          int_attacks: [scenario, sample, draw, kind, network, component, effort]
          settings: [contest, measure, cvar_level, frontier, frontier_tolerance, time_limit, joint]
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
