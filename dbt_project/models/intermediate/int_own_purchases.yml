models:
  - name: int_own_purchases
    description: One row per project or lone component that a plan of the user's own buys.
