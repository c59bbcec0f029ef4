with outcomes as (
    select * from {{ ref('int_outcomes') }}
    where is_planned
)

select
    scenarios.scenario,
    undefended.shortfall,
    undefended.weighted_shortfall,
    undefended.shortfall_cost as total_cost,
    intact.vulnerability as floor_vulnerability
from {{ ref('scenarios') }} as scenarios
inner join outcomes as undefended
    on scenarios.scenario = undefended.scenario and undefended.strategy = '(none)'
inner join outcomes as intact
    on scenarios.scenario = intact.scenario and intact.strategy = '(intact)'
order by scenarios.position
