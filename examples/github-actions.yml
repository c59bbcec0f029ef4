# Copy to .github/workflows/ in a repository that holds study/ and a requirements.txt that says
# where to install netfort from.
name: Refresh netfort

on:
  schedule:
    - cron: "17 3 * * *"
  push:
    branches: [main]
    paths: ["study/**"]
  workflow_dispatch:

permissions:
  contents: read

concurrency: netfort

jobs:
  refresh:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - name: Install
        run: pip install -r requirements.txt
      # The history is in the database, so each job starts from the one before. GitHub evicts a
      # cache that goes unused for a week.
      - uses: actions/cache@v6
        with:
          path: netfort.duckdb
          key: netfort-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: netfort-
      - name: Refresh
        run: netfort run study --solver highs
      - name: Say what changed
        run: |
          netfort diff --format json > changes.json
          netfort diff | sed 's/^/    /' >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: results
          path: |
            netfort.duckdb
            netfort.duckdb.dbt.log
            changes.json
