select
    scenario,
    draw,
    kind,
    network,
    component,
    effort,
    is_preventable
from {{ ref('int_attacks') }}
where sample = 'planning'
order by scenario, draw, kind, network, component
