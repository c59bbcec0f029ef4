with selected as (
    select
        *,
        kind in ('random', 'spatial', 'hazard') as is_sampled
    from {{ source('raw', 'selected_scenarios') }}
)

select
    selected.scenario,
    selected.position,
    selected.kind,
    cast(case when selected.is_sampled then settings.draws else 1 end as integer) as draws,
    selected.is_sampled
from selected
cross join {{ ref('settings') }} as settings
order by selected.position
