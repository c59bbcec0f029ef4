models:
  - name: int_events
    description: >-
      One row per event of events.csv, with its share of its hazard's weight, and the random number
      from which on a draw picks it.
