sources:
  - name: meta
    description: What `netfort run` records about itself.
    tables:
      - name: runs
        description: One row per published run, added once its results have passed their tests.

models:
  - name: runs
    description: >
      One row per published run that is still kept (the setting `keep` under `[history]`).
    columns:
      - name: run_id
        description: Counts the runs of this database from 1.
      - name: started_at
        description: When the run began, in UTC.
      - name: finished_at
        description: When the results were complete, in UTC.
      - name: study
        description: The study folder that was read.
      - name: input_hash
        description: >
          SHA-256 of the study's files, `--budget` and `--solver`. Equal hashes mean equal input.
      - name: file_hashes
        description: The SHA-256 of each file that was read, by its name within the study.
      - name: settings
        description: Every setting, defaults included, as JSON text.
      - name: version
        description: The version of netfort.
      - name: library_versions
        description: The versions of Python, dbt, DuckDB, polars and the solvers.
      - name: requested_solver
        description: What `--solver` asked for.
      - name: solvers
        description: The solvers that made the plans.
      - name: solutions_reused
        description: >
          Whether the plans of the run before were kept, the solver's input being unchanged.
      - name: solve_seconds
        description: The time spent optimising and evaluating.
      - name: stage_seconds
        description: >
          The time spent in each stage. dbt starts while the study is read, so they overlap.
