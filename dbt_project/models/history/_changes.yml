models:
  - name: area_changes
    description: >
      One row per census area whose SoVI rank differs from the run before.
    columns:
      - name: geoid
        description: The census area.
      - name: previous_sovi_rank
        description: The rank in the run before; null if it is new.
      - name: sovi_rank
        description: The rank now; null if it is gone.
      - name: previous_z_score
        description: The standardised score in the run before.
      - name: z_score
        description: The standardised score now.

  - name: node_changes
    description: >
      One row per node whose SoVI rank differs from the run before.
    columns:
      - name: network
        description: The network of the node.
      - name: node
        description: The id of the node.
      - name: previous_sovi_rank
        description: The rank in the run before; null if it is new.
      - name: sovi_rank
        description: The rank now; null if it is gone.
      - name: previous_sovi_z
        description: The score of the people it served in the run before.
      - name: sovi_z
        description: The score of the people it serves now.

  - name: recommendation_change
    description: >
      One row that sets the recommendation beside that of the run before. No row where that run is
      not kept.
    columns:
      - name: run_id
        description: The current run.
      - name: previous_run_id
        description: The run before.
      - name: previous_strategy
        description: The strategy that the run before recommended; null if it found none.
      - name: strategy
        description: The strategy recommended now. The same name may stand for another plan.
      - name: previous_allocation_cost
        description: What the previous plan cost then.
      - name: allocation_cost
        description: What the plan recommended now costs.
      - name: previous_worst_vulnerability
        description: The worst case of the previous plan on the previous data.
      - name: previous_worst_vulnerability_now
        description: The worst case of the previous plan on the current data.
      - name: worst_vulnerability
        description: The worst case of the plan recommended now.

  - name: allocation_changes
    description: >
      One row per component whose defence, or its cost, differs between the plan recommended now
      and the one recommended by the run before. The largest change in cost comes first.
    columns:
      - name: kind
        description: Whether the component is a `node` or a `link`.
      - name: network
        description: The network of the component.
      - name: component
        description: The id of the node or link.
      - name: previous_amount
        description: Its defence in the previous plan; 0 if it had none.
      - name: amount
        description: Its defence now; 0 if it has none.
      - name: previous_cost
        description: What the previous defence cost then.
      - name: cost
        description: What the defence costs now.

  - name: previous_plan_robustness
    description: >
      One row per current scenario, scoring the plan that the run before recommended.
    columns:
      - name: scenario
        description: The scenario.
      - name: vulnerability_then
        description: The previous plan on the previous data; null for a new scenario.
      - name: vulnerability_now
        description: The previous plan on the current data.
      - name: recommended_vulnerability
        description: The plan recommended now, on the current data.
