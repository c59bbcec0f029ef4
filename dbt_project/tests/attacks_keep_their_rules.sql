-- No built-in scenario hits what cannot fail, and the adaptive one keeps to its hits and kinds.
with hits as (
    select null as strategy, attacks.kind, attacks.network, attacks.component
    from {{ ref('attacks') }} as attacks
    inner join {{ ref('scenarios') }} as scenarios on attacks.scenario = scenarios.scenario
    where scenarios.kind not in ('custom', 'hazard')
    union all
    select strategy, kind, network, component from {{ ref('worst_attacks') }}
)

select hits.*
from hits
left join {{ ref('int_components') }} as c
    on hits.kind = c.kind and hits.network = c.network and hits.component = c.component
cross join {{ ref('settings') }} as settings
qualify not coalesce(c.can_fail, false)
    or (hits.strategy is not null and not list_contains(settings.adaptive_kinds, hits.kind))
    or count(hits.strategy) over (partition by hits.strategy) > settings.adaptive_hits
