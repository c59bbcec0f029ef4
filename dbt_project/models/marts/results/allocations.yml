models:
  - name: allocations
    description: One row per component that a strategy defends.
    columns:
      - name: strategy
        description: Strategy name, as in strategies.
      - name: kind
        description: node, link, or backup for a backup supply at a node.
      - name: network
        description: Network name, in lower case.
      - name: component
        description: Id of the node or link.
      - name: amount
        description: Units of defence d; 1 for a backup.
      - name: cost
        description: amount times the component's unit_cost, or its part of a project's cost.
