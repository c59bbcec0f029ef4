select
    strategy,
    component as project,
    cost
from {{ ref('int_purchases') }}
where kind = 'project'
order by strategy, project
