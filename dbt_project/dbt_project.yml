name: netfort
profile: netfort
require-dbt-version: ">=1.11.0"

flags:
  send_anonymous_usage_stats: false
  skip_nodes_if_on_run_start_fails: true

on-run-start: "{{ netfort.require_loaded_study() }}"
on-run-end: "{{ netfort.record_own_models(results) }}"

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
