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
        fsum(lost.shortfall * nodes.shortfall_cost) as cost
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
    case
        when undefended.weighted_shortfall = 0 then 0
        -- Noise above 1 is cut off. More than noise is left for the tests to catch.
        when e.weighted_shortfall / undefended.weighted_shortfall
            between 1 and 1 + {{ tolerance() }} then 1
        else round(e.weighted_shortfall / undefended.weighted_shortfall, 9)
    end as vulnerability,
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
