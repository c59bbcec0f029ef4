models:
  - name: int_desirability_attacks
    description: One row per component hit in a draw of the desirability scenario, in either sample.
