models:
  - name: benefit_cost
    description: >-
      One row per solved strategy: its worth over the years.
    columns:
      - name: strategy
        description: Strategy name, as in strategies.
      - name: allocation_cost
        description: Cost of the strategy's defence.
      - name: benefit
        description: >-
          Present value of the losses that it is expected to avoid; null where no loss has a price
          or no scenario a probability.
      - name: ratio
        description: benefit divided by cost; null for a plan that costs nothing.
      - name: net_benefit
        description: benefit less cost.
