models:
  - name: networks
    description: One row per network.
    columns:
      - name: network
        description: Network name, in lower case.
      - name: importance
        description: Importance μ, as given or from the AHP comparisons.
