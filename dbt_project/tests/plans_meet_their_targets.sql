-- Evaluated afresh, each plan is within its ε wherever it was solved for, or within its budget.
-- An ε of 1 is no limit.
select
    s.strategy,
    r.scenario,
    s.epsilon,
    r.vulnerability,
    s.budget,
    s.allocation_cost
from {{ ref('strategies') }} as s
inner join {{ ref('robustness') }} as r on s.strategy = r.strategy
where s.allocation_cost > s.budget * (1 + {{ tolerance() }})
    or (
        s.solved_for in ('joint', r.scenario)
        and s.epsilon < 1
        and r.vulnerability > s.epsilon + {{ tolerance() }}
    )
