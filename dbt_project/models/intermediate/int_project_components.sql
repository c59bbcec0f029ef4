with listed as (
    select
        listed.*,
        case when listed.kind = 'backup' then 1 else c.attack_effort end as amount,
        c.unit_cost * c.attack_effort as list_price
    from {{ source('raw', 'projects') }} as listed
    inner join {{ ref('int_components') }} as c
        on replace(listed.kind, 'backup', 'node') = c.kind
            and listed.network = c.network
            and listed.component = c.component
),

totals as (
    select
        project,
        count(*) as components,
        sum(list_price order by list_price) as list_price
    from listed
    group by project
)

select
    listed.project,
    case when listed.status = 'built' then 0 else coalesce(listed.cost, totals.list_price) end
        as cost,
    listed.status,
    listed.kind,
    listed.network,
    listed.component,
    listed.amount,
    coalesce(listed.list_price / nullif(totals.list_price, 0), 1 / totals.components)
        as share_of_cost
from listed
inner join totals on listed.project = totals.project
