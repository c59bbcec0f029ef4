models:
  - name: plan_items
    description: >-
      One row per project or lone component of the recommended plan, in the order in which to buy
      them.
    columns:
      - name: position
        description: Its place in the order, from 1. Required projects and free items come first.
      - name: item
        description: Name of the project, or network, kind and id of the component.
      - name: cost
        description: Its cost.
      - name: cumulative_cost
        description: Cost of the items up to this one.
      - name: vulnerability_after
        description: >-
          Worst-case vulnerability with the items up to this one; in a very large plan, given only
          at intervals.
      - name: vulnerability_without
        description: >-
          Worst-case vulnerability with every item but this one; in a very large plan, given only
          for the dearest.
      - name: kind
        description: project, node or link.
      - name: network
        description: Network of the component; null for a project.
      - name: component
        description: Id of the component; null for a project.
      - name: name
        description: Name of the component, where the study gives one.
