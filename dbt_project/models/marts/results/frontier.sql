select
    solved_for,
    vulnerability,
    allocation_cost,
    (allocation_cost - lag(allocation_cost) over down_the_front)
    / nullif(lag(vulnerability) over down_the_front - vulnerability, 0) as marginal_cost
from {{ ref('solve_frontier') }}
window down_the_front as (partition by solved_for order by vulnerability desc, allocation_cost asc)
order by solved_for asc, vulnerability desc
