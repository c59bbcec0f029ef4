with plan as (
    select outcomes.*
    from {{ ref('int_outcomes') }} as outcomes
    inner join {{ ref('int_recommendation') }} as chosen on outcomes.strategy = chosen.strategy
),

scores as (
    select
        strategy,
        scenario,
        max(vulnerability) filter (where is_planned) as vulnerability,
        max(vulnerability) filter (where sample = 'fresh') as fresh_vulnerability,
        max(shortfall) filter (where is_planned) as shortfall,
        first(contest order by vulnerability desc, contest asc)
        filter (where sample = 'planning' and not is_planned) as other_contest,
        max(vulnerability) filter (where sample = 'planning' and not is_planned)
            as other_contest_vulnerability
    from plan
    group by strategy, scenario
),

nodes as (
    select * from {{ ref('nodes') }}
),

undefended as (
    select
        lost.scenario,
        sum(nodes.population * lost.shortfall / nodes.demand) as people_affected
    from {{ ref('int_shortfalls') }} as lost
    inner join nodes on lost.network = nodes.network and lost.node = nodes.node
    where lost.strategy = '(none)'
    group by lost.scenario
),

people as (
    select
        strategy,
        scenario,
        sum(people_affected) as people_affected
    from {{ ref('equity') }}
    group by strategy, scenario
)

select
    scores.scenario,
    scores.vulnerability,
    scores.fresh_vulnerability,
    scores.shortfall,
    baselines.shortfall as undefended_shortfall,
    people.people_affected,
    case when people.people_affected is not null then coalesce(undefended.people_affected, 0) end
        as undefended_people_affected,
    scores.other_contest,
    scores.other_contest_vulnerability
from scores
inner join {{ ref('scenarios') }} as scenarios on scores.scenario = scenarios.scenario
inner join {{ ref('baselines') }} as baselines on scores.scenario = baselines.scenario
left join people on scores.strategy = people.strategy and scores.scenario = people.scenario
left join undefended on scores.scenario = undefended.scenario
order by scenarios.position
