models:
  - name: stg_arcs
    description: One row per direction in which a link can carry flow.
