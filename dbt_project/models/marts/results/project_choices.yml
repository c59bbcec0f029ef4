models:
  - name: project_choices
    description: One row per strategy and project that it buys. Built projects are not bought.
    columns:
      - name: strategy
        description: Strategy name, as in strategies.
      - name: project
        description: Project name, as in projects.
      - name: cost
        description: Its price.
