with entries as (
    select
        strategy,
        unnest(defence) as entry
    from {{ ref('solve_plans') }}
),

solved as (
    select
        strategy,
        struct_extract(entry, 'kind') as kind,
        struct_extract(entry, 'network') as network,
        struct_extract(entry, 'component') as component,
        struct_extract(entry, 'amount') as amount
    from entries
)

select
    solved.*,
    coalesce(projects.cost, solved.amount * c.unit_cost) as cost
from solved
left join {{ ref('int_components') }} as c
    on solved.kind = c.kind and solved.network = c.network and solved.component = c.component
left join {{ ref('projects') }} as projects
    on solved.kind = 'project' and solved.component = projects.project
union all
select * from {{ ref('int_own_purchases') }}
