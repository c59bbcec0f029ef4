models:
  - name: int_indicator_terms
    description: >-
      One row per census variable of each indicator in use, by the first of its recipes that the
      census files supply in full.
