{{ config(materialized='replace_view') }}

with money as (
    select max(budget) as largest_budget from {{ ref('strategies') }}
),

affordable as (
    select
        ranking.*,
        money.largest_budget
    from {{ ref('ranking') }} as ranking
    cross join money
    where money.largest_budget is null
        or ranking.allocation_cost <= money.largest_budget * (1 + {{ tolerance() }})
),

best as (
    {{ best_of('affordable', 'rank') }}
)

select
    strategy,
    allocation_cost,
    worst_vulnerability,
    case
        when largest_budget is null then 'the best-ranked strategy'
        else 'the best-ranked strategy that the largest budget pays for'
    end as reason
from best
