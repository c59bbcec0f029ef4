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

-- One number decides whether a component fails, and whether it does even when protected.
hazard_failures as (
    select
        draws.scenario,
        draws.sample,
        draws.draw,
        h.kind,
        h.network,
        h.component,
        {{ uniform('draws.draw_key', 'h.kind', 'h.network', 'h.component') }}
        >= h.protected_probability as is_preventable
    from {{ ref('failure_probabilities') }} as h
    inner join draws on h.hazard = draws.scenario and draws.scenario_kind = 'hazard'
    where {{ uniform('draws.draw_key', 'h.kind', 'h.network', 'h.component') }} < h.probability
),

-- A hazard with few enough events has one draw for each. Otherwise a draw picks one by weight.
event_lots as (
    select
        draws.*,
        scenarios.draw_weights is not null as takes_all,
        {{ uniform('draws.draw_key', "'event'") }} as lot
    from draws
    inner join {{ ref('scenarios') }} as scenarios on draws.scenario = scenarios.scenario
    where draws.scenario_kind = 'hazard'
),

event_places as (
    select lots.*, if(lots.takes_all, lots.draw, events.place) as place
    from event_lots as lots
    asof join {{ ref('int_events') }} as events
        on lots.scenario = events.hazard and lots.lot >= events.lot_from
),

event_failures as (
    select
        lots.scenario,
        lots.sample,
        lots.draw,
        broken.kind,
        broken.network,
        broken.component,
        true as is_preventable
    from event_places as lots
    inner join {{ ref('int_events') }} as picked
        on lots.scenario = picked.hazard and lots.place = picked.place
    inner join {{ source('raw', 'events') }} as broken
        on picked.hazard = broken.hazard and picked.event = broken.event
),

aimed as (
    select scenario, 'planning' as sample, 1 as draw, kind, network, component, effort
    from fixed
    union all
    select * from {{ ref('int_desirability_attacks') }}
    union all
    select * from random_failures
    union all
    select * from {{ ref('int_spatial_attacks') }}
)

select *, true as is_preventable
from aimed
union all by name
select failures.*, c.attack_effort as effort
from (
    select * from hazard_failures
    union all
    select * from event_failures
) as failures
inner join components as c
    on failures.kind = c.kind and failures.network = c.network and failures.component = c.component
