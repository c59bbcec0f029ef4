models:
  - name: projects
    description: One row per project.
    columns:
      - name: project
        description: Project name.
      - name: cost
        description: Its price; 0 if it is built.
      - name: status
        description: candidate, built, required or excluded.
      - name: components
        description: Number of components that it protects or backs up.
