select
    strategy,
    kind,
    network,
    component,
    amount,
    cost
from {{ ref('int_purchases') }}
where kind != 'project'
union all
select
    chosen.strategy,
    parts.kind,
    parts.network,
    parts.component,
    parts.amount,
    fsum(parts.cost * parts.share_of_cost) as cost
from {{ ref('project_choices') }} as chosen
inner join {{ ref('int_project_components') }} as parts on chosen.project = parts.project
group by chosen.strategy, parts.kind, parts.network, parts.component, parts.amount
