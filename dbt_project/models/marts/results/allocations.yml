models:
  - name: allocations
    description: One row per component that a strategy defends.
    columns:
      - name: strategy
        description: Strategy name, as in strategies.
      - name: kind
        description: Whether the component is a node or a link.
      - name: network
        description: Network name, in lower case.
      - name: component
        description: Id of the node or link.
      - name: amount
        description: Units of defence d.
      - name: cost
        description: amount times the component's unit_cost.
