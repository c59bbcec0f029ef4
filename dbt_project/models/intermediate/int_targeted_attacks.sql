with components as (
    select * from {{ ref('int_components') }}
    where can_fail
),

scenarios as (
    select * from {{ ref('scenarios') }}
    where kind in ('capacity', 'degree')
),

scored as (
    select
        scenarios.scenario,
        c.kind,
        c.network,
        c.component,
        c.attack_effort,
        c.hits,
        round(case when scenarios.kind = 'degree' then c.degree else c.capacity end, 6) as metric,
        round(case when scenarios.kind = 'degree' then c.capacity else c.degree end, 6) as other
    from components as c
    cross join scenarios
)

select
    scenario,
    kind,
    network,
    component,
    attack_effort as effort
from scored
qualify row_number() over (
        partition by scenario, kind
        order by metric desc, other desc, network asc, component asc
    ) <= hits
