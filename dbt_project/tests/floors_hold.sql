-- Each plan meets every floor in the scenarios that it was made for, by its own shortfalls too.
with served as (
    select
        cases.strategy,
        cases.scenario,
        floors.floor,
        floors.min_service,
        1 - sum(coalesce(lost.shortfall, 0)) / sum(nodes.demand) as share
    from {{ ref('robustness') }} as cases
    inner join {{ ref('strategies') }} as s
        on cases.strategy = s.strategy
            and coalesce(s.epsilon, s.budget) is not null
            and s.solved_for in ('joint', 'budget', cases.scenario)
    cross join {{ ref('int_floors') }} as floors
    inner join {{ ref('nodes') }} as nodes
        on floors.network = nodes.network and floors.node = nodes.node
    left join {{ ref('shortfalls') }} as lost
        on cases.strategy = lost.strategy
            and cases.scenario = lost.scenario
            and floors.network = lost.network
            and floors.node = lost.node
    group by cases.strategy, cases.scenario, floors.floor, floors.min_service
)

select served.*
from served
left join {{ ref('service_floors') }} as stated
    on served.strategy = stated.strategy
        and served.scenario = stated.scenario
        and served.floor = stated.floor
where least(served.share, stated.served) < served.min_service - {{ tolerance() }}
    or stated.floor is null
