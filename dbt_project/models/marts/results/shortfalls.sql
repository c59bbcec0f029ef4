select
    lost.strategy,
    lost.scenario,
    lost.network,
    lost.node,
    lost.shortfall
from {{ ref('int_shortfalls') }} as lost
inner join {{ ref('int_targets') }} as targets on lost.strategy = targets.strategy
