models:
  - name: stg_nodes
    description: One row per node, with its supply and demand netted and the role that follows.

unit_tests:
  - name: supply_and_demand_are_netted
    model: stg_nodes
    given:
      - input: source('raw', 'nodes')
        rows:
          - {node: a, supply: 5, demand: 2}
          - {node: b, supply: 2, demand: 5}
          - {node: c, supply: 4, demand: 4}
      - input: source('raw', 'class_costs')
        rows: []
    expect:
      rows:
        - {node: a, role: supply, supply: 3, demand: 0}
        - {node: b, role: demand, supply: 0, demand: 3}
        - {node: c, role: junction, supply: 0, demand: 0}
