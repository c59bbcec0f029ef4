-- What does each scenario cost if nothing is protected? (Table 2 of the thesis)
--
-- One row for each scenario, with a column for the shortfall of each network. Those columns come
-- from the plan for epsilon = 1, which does nothing; they are empty if the study left it out.

with idle as (
    select min(strategy) as strategy
    from strategies
    where epsilon = 1
),

losses as (
    select
        shortfalls.scenario,
        shortfalls.network,
        sum(shortfalls.shortfall) as shortfall
    from shortfalls
    inner join idle on shortfalls.strategy = idle.strategy
    group by all
),

cells as (
    select
        baselines.scenario,
        baselines.total_cost,
        baselines.shortfall,
        'shortfall_' || networks.network as heading,
        case when idle.strategy is not null then coalesce(losses.shortfall, 0) end as lost
    from baselines
    cross join networks
    cross join idle
    left join losses on baselines.scenario = losses.scenario and networks.network = losses.network
)

pivot cells on heading using max(lost)
order by scenario;
