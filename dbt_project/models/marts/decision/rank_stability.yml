models:
  - name: rank_stability
    description: >-
      One row per solved strategy: how it ranks under many weight vectors drawn from the seed.
    columns:
      - name: strategy
        description: Strategy name, as in strategies.
      - name: first_share
        description: Share of the weight vectors under which it is first, alone or tied.
      - name: top_three_share
        description: Share under which its rank is 3 or better.
