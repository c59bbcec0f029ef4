models:
  - name: int_node_sovi
    description: >-
      One row per node, with its SoVI rank, where that came from and the people it serves.
