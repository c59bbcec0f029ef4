with evaluations as (
    select * from {{ ref('solve_evaluations') }}
),

undefended as (
    select * from evaluations
    where strategy = '(none)'
),

losses as (
    select
        lost.strategy,
        lost.scenario,
        sum(lost.shortfall * nodes.shortfall_cost order by nodes.network, nodes.node) as cost
    from {{ ref('int_shortfalls') }} as lost
    inner join {{ ref('stg_nodes') }} as nodes
        on lost.network = nodes.network and lost.node = nodes.node
    where nodes.shortfall_cost > 0
    group by lost.strategy, lost.scenario
)

select
    e.strategy,
    e.scenario,
    e.sample,
    e.contest,
    e.sample = 'planning' and e.contest = settings.contest as is_planned,
    e.weighted_shortfall,
    round(coalesce(e.weighted_shortfall / nullif(undefended.weighted_shortfall, 0), 0), 9)
        as vulnerability,
    e.shortfall,
    case
        when e.sample = 'planning' and e.contest = settings.contest then coalesce(losses.cost, 0)
    end as shortfall_cost
from evaluations as e
inner join undefended
    on e.scenario = undefended.scenario
        and e.sample = undefended.sample
        and e.contest = undefended.contest
left join losses on e.strategy = losses.strategy and e.scenario = losses.scenario
cross join {{ ref('settings') }} as settings
