with yearly as (
    select
        avoided.strategy,
        fsum(scenarios.annual_probability * avoided.avoided_loss) as avoided_loss
    from {{ ref('avoided_losses') }} as avoided
    inner join {{ ref('scenarios') }} as scenarios on avoided.scenario = scenarios.scenario
    group by avoided.strategy
),

benefits as (
    select
        strategies.strategy,
        strategies.allocation_cost,
        {{ annuity('settings') }} * yearly.avoided_loss as benefit
    from yearly
    inner join {{ ref('strategies') }} as strategies on yearly.strategy = strategies.strategy
    cross join {{ ref('settings') }} as settings
)

select
    strategy,
    allocation_cost,
    benefit,
    benefit / nullif(allocation_cost, 0) as ratio,
    benefit - allocation_cost as net_benefit
from benefits
order by net_benefit desc, strategy asc
