with hits as (
    select
        evaluations.strategy,
        unnest(evaluations.attack) as hit
    from {{ ref('solve_evaluations') }} as evaluations
    inner join {{ ref('int_targets') }} as targets on evaluations.strategy = targets.strategy
)

select
    strategy,
    struct_extract(hit, 'kind') as kind,
    struct_extract(hit, 'network') as network,
    struct_extract(hit, 'component') as component
from hits
order by all
