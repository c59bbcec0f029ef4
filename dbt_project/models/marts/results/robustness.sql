select
    outcomes.strategy,
    outcomes.scenario,
    outcomes.vulnerability,
    outcomes.shortfall,
    strategies.allocation_cost + outcomes.shortfall_cost as total_cost,
    outcomes.attack_gap
from {{ ref('int_outcomes') }} as outcomes
inner join {{ ref('strategies') }} as strategies on outcomes.strategy = strategies.strategy
where outcomes.is_planned
order by outcomes.strategy, outcomes.scenario
