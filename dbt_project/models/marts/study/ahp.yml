models:
  - name: ahp
    description: >-
      One row per criterion or network that was compared in pairs. Empty without comparisons.
    columns:
      - name: subject
        description: What was compared, criteria or networks.
      - name: item
        description: The criterion or network.
      - name: weight
        description: Its entry in the principal eigenvector. A subject's weights add up to 1.
      - name: consistency_ratio
        description: Saaty's ratio for the subject; 0 is consistent, above 0.1 is suspect.
