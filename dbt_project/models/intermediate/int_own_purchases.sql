with listed as (
    select * from {{ source('raw', 'plans') }}
)

select
    listed.plan as strategy,
    'project' as kind,
    '' as network,
    projects.project as component,
    1 as amount,
    projects.cost
from listed
inner join {{ ref('projects') }} as projects on listed.project = projects.project
where projects.status != 'built'
union all
select
    listed.plan as strategy,
    c.kind,
    c.network,
    c.component,
    coalesce(listed.amount, c.attack_effort) as amount,
    coalesce(listed.amount, c.attack_effort) * c.unit_cost as cost
from listed
inner join {{ ref('int_components') }} as c
    on listed.kind = c.kind and listed.network = c.network and listed.component = c.component
where listed.amount is distinct from 0
