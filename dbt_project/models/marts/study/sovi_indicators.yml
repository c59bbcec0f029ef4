models:
  - name: sovi_indicators
    description: One row per SoVI indicator that is defined, used or not.
    columns:
      - name: indicator
        description: Indicator name.
      - name: sign
        description: 1 where a higher value means more vulnerable, −1 where it means less.
      - name: is_used
        description: Whether the census files supply it.
      - name: variables
        description: The census variables that it was made from, numerators / denominators.
      - name: missing_areas
        description: Populated areas without a value, where it counted as the mean.
