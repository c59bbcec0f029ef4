with targets as (
    select * from {{ ref('int_targets') }}
),

plans as (
    select * from {{ ref('solve_plans') }}
),

costs as (
    select
        strategy,
        fsum(cost) as allocation_cost
    from {{ ref('allocations') }}
    group by strategy
)

select
    targets.strategy,
    targets.solved_for,
    targets.epsilon,
    targets.budget,
    plans.status,
    case when plans.status != 'unreachable' then coalesce(costs.allocation_cost, 0) end
        as allocation_cost,
    plans.optimality_gap,
    plans.solver,
    plans.solver_note
from targets
left join plans on targets.strategy = plans.strategy
left join costs on targets.strategy = costs.strategy
order by targets.sequence
