with selected as (
    select
        selected.*,
        selected.kind in ('random', 'spatial', 'hazard') as is_always_sampled,
        settings.draws as sampled_draws,
        case when selected.kind = 'desirability' then settings.desirability_draws else 1 end
            as own_draws,
        chances.annual_probability
    from {{ source('raw', 'selected_scenarios') }} as selected
    left join {{ source('raw', 'probabilities') }} as chances
        on selected.scenario = chances.scenario
    cross join {{ ref('settings') }} as settings
)

select
    scenario,
    position,
    kind,
    case when is_always_sampled then sampled_draws else own_draws end as draws,
    is_always_sampled or own_draws > 1 as is_sampled,
    case when is_always_sampled or kind = 'desirability' then sampled_draws else 0 end
        as fresh_draws,
    annual_probability
from selected
order by position
