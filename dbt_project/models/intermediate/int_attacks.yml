models:
  - name: int_attacks
    description: One row per component hit in a draw of any scenario, in either sample.
