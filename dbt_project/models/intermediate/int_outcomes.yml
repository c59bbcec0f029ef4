models:
  - name: int_outcomes
    description: >-
      One row per evaluated plan, scenario, sample and contest function, with its vulnerability.
      Beside the strategies it has the plans (none), (intact) and (previous). `is_planned` marks the
      sample and contest function that the plans were made for.
