{{ config(materialized='history_table') }}

select
    run.run_id,
    strategies.strategy,
    strategies.solved_for,
    strategies.epsilon,
    strategies.budget,
    strategies.status,
    strategies.allocation_cost,
    strategies.solver
from {{ ref('strategies') }} as strategies
cross join {{ source('raw', 'run') }} as run
