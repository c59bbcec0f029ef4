models:
  - name: recommendation
    description: >-
      One row: the best-ranked strategy, or that with the highest net benefit, of those that the
      largest budget pays for. Strategies that meet every floor go first.
    columns:
      - name: strategy
        description: Strategy name, as in strategies.
      - name: allocation_cost
        description: Cost of the strategy's defence.
      - name: worst_vulnerability
        description: Highest vulnerability over all scenarios.
      - name: reason
        description: The rule that chose it, in words.

unit_tests:
  - name: the_best_plan_that_the_largest_budget_pays_for_is_recommended
    model: recommendation
    given:
      - input: ref('strategies')
        rows:
          - {budget: 5}
          - {budget: 10}
      - input: ref('settings')
        rows:
          - {recommend: topsis}
      - {input: ref('projects'), rows: []}
      - {input: ref('project_choices'), rows: []}
      - {input: ref('service_floors'), rows: []}
      - {input: ref('benefit_cost'), rows: []}
      - input: ref('ranking')
        rows:
          - {rank: 1, strategy: dear, allocation_cost: 11, is_dominated: false}
          - {rank: 2, strategy: fits, allocation_cost: 10.000000001, is_dominated: false}
          - {rank: 3, strategy: cheap, allocation_cost: 5, is_dominated: false}
    expect:
      rows:
        - {strategy: fits}
