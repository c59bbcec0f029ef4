select
    scenario,
    draw,
    kind,
    network,
    component,
    effort
from {{ ref('int_attacks') }}
where sample = 'planning'
order by scenario, draw, kind, network, component
