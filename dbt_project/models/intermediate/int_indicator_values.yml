models:
  - name: int_indicator_values
    description: >-
      One row per area and indicator that has a value there, population included. A missing term or
      a denominator of 0 gives no row.
