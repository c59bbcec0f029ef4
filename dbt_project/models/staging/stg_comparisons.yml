models:
  - name: stg_comparisons
    description: >-
      One row per cell of each AHP matrix, with the reciprocals and the diagonal filled in.
