models:
  - name: criteria
    description: One row per TOPSIS criterion. All are minimised.
    columns:
      - name: criterion
        description: cost, or a scenario for the vulnerability in it.
      - name: weight
        description: Its weight, as set or from the AHP comparisons. The weights add up to 1.
