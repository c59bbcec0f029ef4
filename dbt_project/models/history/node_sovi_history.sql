{{ config(materialized='history_table') }}

select
    run.run_id,
    nodes.network,
    nodes.node,
    nodes.sovi_z,
    nodes.sovi_rank,
    nodes.sovi_source
from {{ ref('nodes') }} as nodes
cross join {{ source('raw', 'run') }} as run
