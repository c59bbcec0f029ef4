models:
  - name: int_purchases
    description: One row per project or lone component that a strategy buys, with its cost.
