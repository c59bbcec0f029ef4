models:
  - name: int_project_components
    description: >-
      One row per project and component or backup, with the project's cost and the part of it that
      falls on this row.
