{{ config(materialized='history_table') }}

select
    run.run_id,
    allocations.strategy,
    allocations.kind,
    allocations.network,
    allocations.component,
    allocations.amount,
    allocations.cost
from {{ ref('allocations') }} as allocations
cross join {{ source('raw', 'run') }} as run
