models:
  - name: area_sovi
    description: One row per populated census area, with its SoVI-Lite score.
    columns:
      - name: geoid
        description: Census GEOID of the area.
      - name: population
        description: People who live there; null where the census files do not say.
      - name: score
        description: Sum of the signed z-scores of the indicators.
      - name: z_score
        description: The score, standardised over all populated areas.
      - name: sovi_rank
        description: 1 (low) for z_score ≤ −0.5, 3 (high) for z_score ≥ 0.5, else 2.
