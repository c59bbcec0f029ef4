models:
  - name: solve_plans
    description: One row per strategy, with the defence that the solver found for it.
    config:
      meta:
        reads:
          nodes: [network, node, supply, demand, weight, unit_cost, shortfall_cost]
          links: [network, link, from_node, to_node, directed, capacity, unit_cost]
          dependencies: [network, node, depends_on_network, depends_on_node]
          scenarios: [scenario, draws, is_sampled]
          int_attacks: [scenario, sample, draw, kind, network, component, effort]
          settings: [contest, measure, cvar_level, frontier, frontier_tolerance, time_limit, joint]
          int_targets: [strategy, solved_for, epsilon, budget]
    columns:
      - name: strategy
        description: Strategy name, as in strategies.
      - name: status
        description: optimal, unreachable or time_limit.
      - name: optimality_gap
        description: How far from the best possible the plan may be, as a share.
      - name: solver
        description: The solver that ran.
      - name: solver_note
        description: Why that solver ran, where it was not the first choice.
      - name: seconds
        description: Time spent solving.
      - name: defence
        description: List of (kind, network, component, amount).
      - name: fingerprint
        description: Hash of all that the row was computed from. While it holds, the row is reused.
      - name: solved_in_run
        description: The run that computed the row.
