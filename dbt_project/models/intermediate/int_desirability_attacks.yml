models:
  - name: int_desirability_attacks
    description: One row per component that the desirability scenario hits.
