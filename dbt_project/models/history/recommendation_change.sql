with recommended as (
    select * from {{ ref('ranking_history') }}
    where is_recommended
),

rescored as (
    select max(vulnerability_now) as worst_vulnerability
    from {{ ref('previous_plan_robustness') }}
)

select
    run.run_id,
    kept.run_id as previous_run_id,
    earlier.strategy as previous_strategy,
    latest.strategy,
    earlier.allocation_cost as previous_allocation_cost,
    latest.allocation_cost,
    earlier.worst_vulnerability as previous_worst_vulnerability,
    rescored.worst_vulnerability as previous_worst_vulnerability_now,
    latest.worst_vulnerability
from {{ source('raw', 'run') }} as run
inner join {{ source('meta', 'runs') }} as kept on run.run_id - 1 = kept.run_id
left join recommended as earlier on kept.run_id = earlier.run_id
left join recommended as latest on run.run_id = latest.run_id
cross join rescored
