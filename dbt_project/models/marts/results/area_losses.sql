{{ config(materialized='replace_view') }}

with service as (
    select * from {{ ref('service_areas') }}
),

areas as (
    select distinct
        service.network,
        areas.geoid,
        areas.sovi_rank,
        areas.population
    from service
    inner join {{ ref('area_sovi') }} as areas on service.geoid = areas.geoid
),

losses as (
    select
        lost.strategy,
        lost.scenario,
        service.network,
        service.geoid,
        sum(service.share * lost.shortfall / nodes.demand) as share_affected
    from {{ ref('shortfalls') }} as lost
    inner join {{ ref('nodes') }} as nodes
        on lost.network = nodes.network and lost.node = nodes.node
    inner join service on lost.network = service.network and lost.node = service.node
    group by lost.strategy, lost.scenario, service.network, service.geoid
)

select
    cases.strategy,
    cases.scenario,
    areas.network,
    areas.geoid,
    areas.sovi_rank,
    areas.population,
    areas.population * coalesce(losses.share_affected, 0) as people_affected
from {{ ref('robustness') }} as cases
cross join areas
left join losses
    on cases.strategy = losses.strategy
        and cases.scenario = losses.scenario
        and areas.network = losses.network
        and areas.geoid = losses.geoid
