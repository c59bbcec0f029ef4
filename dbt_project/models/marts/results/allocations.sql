with entries as (
    select
        strategy,
        unnest(defence) as entry
    from {{ ref('solve_plans') }}
),

defences as (
    select
        strategy,
        struct_extract(entry, 'kind') as kind,
        struct_extract(entry, 'network') as network,
        struct_extract(entry, 'component') as component,
        struct_extract(entry, 'amount') as amount
    from entries
)

select
    d.strategy,
    d.kind,
    d.network,
    d.component,
    d.amount,
    d.amount * c.unit_cost as cost
from defences as d
left join {{ ref('int_components') }} as c
    on d.kind = c.kind and d.network = c.network and d.component = c.component
