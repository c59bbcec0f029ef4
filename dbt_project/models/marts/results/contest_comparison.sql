select
    outcomes.strategy,
    outcomes.scenario,
    outcomes.contest,
    outcomes.vulnerability
from {{ ref('int_outcomes') }} as outcomes
inner join {{ ref('int_targets') }} as targets on outcomes.strategy = targets.strategy
where outcomes.sample = 'planning'
order by outcomes.strategy, outcomes.scenario, outcomes.contest
