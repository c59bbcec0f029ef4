name: netfort
profile: netfort
require-dbt-version: ">=1.11.0"

flags:
  send_anonymous_usage_stats: false
  skip_nodes_if_on_run_start_fails: true

on-run-start: "{{ require_loaded_study() }}"

# Models outside these folders keep dbt's own defaults and materializations.
models:
  netfort:
    staging:
      +schema: staging
      +materialized: replace_view
    intermediate:
      +schema: intermediate
      +materialized: replace_table
    solve:
      +schema: solve
      +materialized: replace_table
    marts:
      +materialized: replace_table
    history:
      +materialized: replace_view
