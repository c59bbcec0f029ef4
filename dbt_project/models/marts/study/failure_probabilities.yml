models:
  - name: failure_probabilities
    description: >-
      One row per hazard and component that it can break: as hazards.csv gives it, or else from the
      intensity there and the fragility curves of its class.
    columns:
      - name: hazard
        description: Hazard name.
      - name: kind
        description: Whether the component is a node or a link.
      - name: network
        description: Network name, in lower case.
      - name: component
        description: Id of the node or link.
      - name: probability
        description: The chance that it fails.
      - name: protected_probability
        description: The chance that it fails even when protected.
