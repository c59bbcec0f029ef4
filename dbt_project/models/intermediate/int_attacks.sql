-- noqa: disable=RF02,RF03
-- (sqlfluff takes the parameters of lambdas for tables.)
with components as (
    select * from {{ ref('int_components') }}
),

draws as (
    select * from {{ ref('int_draws') }}
),

custom as (
    select
        listed.scenario,
        c.kind,
        c.network,
        c.component,
        coalesce(listed.effort, c.attack_effort) as effort
    from {{ source('raw', 'scenarios') }} as listed
    inner join {{ ref('scenarios') }} as scenarios
        on listed.scenario = scenarios.scenario and scenarios.kind = 'custom'
    inner join components as c
        on listed.kind = c.kind and listed.network = c.network and listed.component = c.component
),

fixed as (
    select * from {{ ref('int_targeted_attacks') }}
    union all
    select * from custom
),

random_picks as (
    select
        draws.scenario,
        draws.sample,
        draws.draw,
        pools.kind,
        unnest(list_select(pools.members, list_slice(list_grade_up(list_transform(
            pools.members,
            lambda c: {{ uniform('draws.draw_key', 'pools.kind', 'c.network', 'c.component') }}
        )), 1, pools.hits))) as hit
    from ({{ target_pools('components') }}) as pools
    inner join draws on draws.scenario_kind = 'random'
),

random_failures as (
    select scenario, sample, draw, kind, hit.network, hit.component, hit.effort
    from random_picks
),

hazard_failures as (
    select
        draws.scenario,
        draws.sample,
        draws.draw,
        c.kind,
        c.network,
        c.component,
        c.attack_effort as effort
    from {{ source('raw', 'hazards') }} as h
    inner join draws on h.hazard = draws.scenario and draws.scenario_kind = 'hazard'
    inner join components as c
        on h.kind = c.kind and h.network = c.network and h.component = c.component
    where {{ uniform('draws.draw_key', 'h.kind', 'h.network', 'h.component') }} < h.probability
)

select
    scenario,
    'planning' as sample,
    1 as draw,
    kind,
    network,
    component,
    effort
from fixed
union all
select * from {{ ref('int_desirability_attacks') }}
union all
select * from random_failures
union all
select * from {{ ref('int_spatial_attacks') }}
union all
select * from hazard_failures
