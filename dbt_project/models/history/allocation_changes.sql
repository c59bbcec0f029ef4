with change as (
    select * from {{ ref('recommendation_change') }}
),

latest as (
    select allocations.*
    from {{ ref('allocation_history') }} as allocations
    inner join change
        on allocations.run_id = change.run_id and allocations.strategy = change.strategy
),

earlier as (
    select allocations.*
    from {{ ref('allocation_history') }} as allocations
    inner join change
        on allocations.run_id = change.previous_run_id
            and allocations.strategy = change.previous_strategy
),

compared as (
    select
        coalesce(latest.kind, earlier.kind) as kind,
        coalesce(latest.network, earlier.network) as network,
        coalesce(latest.component, earlier.component) as component,
        coalesce(earlier.amount, 0) as previous_amount,
        coalesce(latest.amount, 0) as amount,
        coalesce(earlier.cost, 0) as previous_cost,
        coalesce(latest.cost, 0) as cost
    from latest
    full join earlier
        on latest.kind = earlier.kind
            and latest.network = earlier.network
            and latest.component = earlier.component
)

-- Two solvers agree to about six digits, so a smaller difference is not a change.
select * from compared
where abs(amount - previous_amount) > 1e-6 * greatest(amount, previous_amount)
    or abs(cost - previous_cost) > 1e-6 * greatest(cost, previous_cost)
order by abs(cost - previous_cost) desc, kind asc, network asc, component asc
