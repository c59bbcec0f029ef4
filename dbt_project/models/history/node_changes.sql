with latest as (
    {{ rows_of_run(ref('node_sovi_history'), 0) }}
),

earlier as (
    {{ rows_of_run(ref('node_sovi_history'), 1) }}
)

select
    coalesce(latest.network, earlier.network) as network,
    coalesce(latest.node, earlier.node) as node,
    earlier.sovi_rank as previous_sovi_rank,
    latest.sovi_rank,
    earlier.sovi_z as previous_sovi_z,
    latest.sovi_z
from latest
full join earlier on latest.network = earlier.network and latest.node = earlier.node
where latest.sovi_rank is distinct from earlier.sovi_rank
    and exists (select 1 from {{ ref('recommendation_change') }})
order by all
