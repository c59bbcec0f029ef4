{{ config(materialized='history_table') }}

select
    run.run_id,
    ranking.rank,
    ranking.strategy,
    ranking.closeness,
    ranking.allocation_cost,
    ranking.worst_vulnerability,
    ranking.is_dominated,
    recommendation.strategy is not null as is_recommended
from {{ ref('ranking') }} as ranking
cross join {{ source('raw', 'run') }} as run
left join {{ ref('int_recommendation') }} as recommendation
    on ranking.strategy = recommendation.strategy
