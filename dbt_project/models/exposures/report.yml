exposures:
  - name: report
    type: dashboard
    owner: {name: netfort}
    description: >-
      The recommendation, the fronts, the tables and the map in one HTML file. Run `netfort report`.
    depends_on:
      - ref('ahp')
      - ref('allocations')
      - ref('area_sovi')
      - ref('areas')
      - ref('attacks')
      - ref('baselines')
      - ref('contest_comparison')
      - ref('criteria')
      - ref('data_quality')
      - ref('dependencies')
      - ref('equity')
      - ref('frontier')
      - ref('int_outcomes')
      - ref('int_shortfalls')
      - ref('joint_gain')
      - ref('links')
      - ref('networks')
      - ref('nodes')
      - ref('out_of_sample')
      - ref('outlook')
      - ref('rank_stability')
      - ref('ranking')
      - ref('recommendation')
      - ref('robustness')
      - ref('runs')
      - ref('scenarios')
      - ref('settings')
      - ref('shortfalls')
      - ref('sovi_indicators')
      - ref('strategies')
      - ref('weak_points')
      - ref('worst_attacks')
