select
    project,
    cost,
    status,
    cast(count(*) as integer) as components
from {{ ref('int_project_components') }}
group by project, cost, status
order by project
