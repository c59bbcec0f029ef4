models:
  - name: int_indicator_values
    description: >-
      One row per area and indicator that has a value there, population included. A missing term or
      a denominator of 0 gives no row.

unit_tests:
  - name: a_missing_term_or_no_people_gives_no_value
    model: int_indicator_values
    given:
      - input: ref('int_indicator_terms')
        rows:
          - {indicator: old, part: numerator, variable: old, terms: 2}
          - {indicator: old, part: denominator, variable: all, terms: 2}
      - input: source('raw', 'census_values')
        rows:
          - {geoid: whole, variable: old, value: 10}
          - {geoid: whole, variable: all, value: 40}
          - {geoid: partial, variable: old, value: 10}
          - {geoid: empty, variable: old, value: 0}
          - {geoid: empty, variable: all, value: 0}
    expect:
      rows:
        - {geoid: whole, value: 25}
