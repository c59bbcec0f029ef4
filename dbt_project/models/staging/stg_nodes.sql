select
    network,
    node,
    name,
    case
        when supply > demand then 'supply'
        when demand > supply then 'demand'
        else 'junction'
    end as role,
    greatest(supply - demand, 0) as supply,
    greatest(demand - supply, 0) as demand,
    unit_cost,
    attack_effort,
    shortfall_cost,
    desirability,
    sovi_rank as given_sovi_rank,
    geoid,
    lon,
    lat,
    can_fail,
    min_service
from {{ source('raw', 'nodes') }}
