models:
  - name: equity
    description: >-
      One row per solved strategy, scenario, network and SoVI rank: who bears the loss.
    columns:
      - name: strategy
        description: Strategy name, as in strategies.
      - name: scenario
        description: Scenario name, as in scenarios.
      - name: network
        description: Network name, in lower case.
      - name: sovi_rank
        description: SoVI rank of the demand nodes in this row.
      - name: demand
        description: Their demand.
      - name: shortfall
        description: Their unmet demand.
      - name: share_lost
        description: shortfall as a share of demand.
      - name: population
        description: People whom they serve; null without service areas or population figures.
      - name: people_affected
        description: The people of each node times the share of its demand that is unmet, summed.
      - name: share_affected
        description: people_affected as a share of population.
