models:
  - name: stg_nodes
    description: One row per node, with its supply and demand netted and the role that follows.
