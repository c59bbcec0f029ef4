models:
  - name: int_targeted_attacks
    description: One row per component that the capacity or the degree scenario hits.
