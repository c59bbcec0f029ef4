-- What it costs when a node loses all of its demand.
with prices as (
    select
        nodes.network,
        nodes.node,
        nodes.demand,
        nodes.shortfall_cost * nodes.demand
        + networks.value_per_person_day * coalesce(nodes.population, 0) * settings.outage_days
            as price
    from {{ ref('nodes') }} as nodes
    inner join {{ ref('networks') }} as networks on nodes.network = networks.network
    cross join {{ ref('settings') }} as settings
    where nodes.demand > 0
),

losses as (
    select
        lost.strategy,
        lost.scenario,
        fsum(prices.price * lost.shortfall / prices.demand) as loss
    from {{ ref('int_shortfalls') }} as lost
    inner join prices on lost.network = prices.network and lost.node = prices.node
    group by lost.strategy, lost.scenario
),

differences as (
    select
        cases.strategy,
        cases.scenario,
        coalesce(undefended.loss, 0) as undefended_loss,
        coalesce(undefended.loss, 0) - coalesce(defended.loss, 0) as difference
    from {{ ref('robustness') }} as cases
    left join losses as defended
        on cases.strategy = defended.strategy and cases.scenario = defended.scenario
    left join losses as undefended
        on cases.scenario = undefended.scenario and undefended.strategy = '(none)'
),

avoided as (
    select
        strategy,
        scenario,
        case
            when (select max(prices.price) from prices) > 0
                then if(abs(difference) > 1e-9 * undefended_loss, difference, 0)
        end as avoided_loss
    from differences
)

select
    avoided.strategy,
    avoided.scenario,
    avoided.avoided_loss,
    case
        when avoided.avoided_loss > 0
            then strategies.allocation_cost / ({{ annuity('settings') }} * avoided.avoided_loss)
    end as break_even_probability
from avoided
inner join {{ ref('strategies') }} as strategies on avoided.strategy = strategies.strategy
cross join {{ ref('settings') }} as settings
order by avoided.strategy, avoided.scenario
