models:
  - name: int_floors
    description: One row per service floor and node whose demand it counts.
