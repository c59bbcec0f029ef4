with total as (
    select sum(weight * demand order by weight * demand) as demand from {{ ref('nodes') }}
)

select
    hits.kind,
    hits.network,
    hits.component,
    round(hits.undefended / total.demand, 9) as undefended_loss,
    case
        when exists (select 1 from {{ ref('int_recommendation') }})
            then round(hits.defended / total.demand, 9)
    end as recommended_loss
from {{ ref('solve_weak_points') }} as hits
cross join total
order by
    recommended_loss desc, undefended_loss desc, hits.network asc, hits.kind asc,
    hits.component asc
