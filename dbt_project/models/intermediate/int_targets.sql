with settings as (
    select * from {{ ref('settings') }}
),

fronts as (
    select scenario as solved_for, position from {{ ref('scenarios') }}
    union all
    select 'joint' as solved_for, null as position from settings
    where joint
),

epsilons as (
    select
        unnest(epsilons) as epsilon,
        generate_subscripts(epsilons, 1) as place
    from settings
),

budgets as (
    select
        unnest(budgets) as budget,
        generate_subscripts(budgets, 1) as place
    from settings
),

targets as (
    select fronts.solved_for, fronts.position, epsilons.place, epsilons.epsilon, null as budget
    from fronts
    cross join epsilons
    union all
    select 'budget' as solved_for, null as position, place, null as epsilon, budget
    from budgets
)

select
    solved_for || '-' || place as strategy,
    solved_for,
    epsilon,
    budget,
    row_number() over (order by position nulls last, solved_for = 'budget', place) as sequence
from targets
