with events as (
    select hazard, list(weight order by place) as weights
    from {{ ref('int_events') }}
    group by hazard
),

selected as (
    select
        selected.*,
        selected.kind in ('random', 'spatial', 'hazard') as is_always_sampled,
        settings.draws as sampled_draws,
        case when selected.kind = 'desirability' then settings.desirability_draws else 1 end
            as own_draws,
        chances.annual_probability,
        case when len(events.weights) <= settings.draws then events.weights end as draw_weights
    from {{ source('raw', 'selected_scenarios') }} as selected
    left join {{ source('raw', 'probabilities') }} as chances
        on selected.scenario = chances.scenario
    left join events on selected.scenario = events.hazard and selected.kind = 'hazard'
    cross join {{ ref('settings') }} as settings
)

select
    scenario,
    position,
    kind,
    coalesce(cast(len(draw_weights) as integer), if(is_always_sampled, sampled_draws, own_draws))
        as draws,
    is_always_sampled or own_draws > 1 as is_sampled,
    if((is_always_sampled or kind = 'desirability') and draw_weights is null, sampled_draws, 0)
        as fresh_draws,
    annual_probability,
    draw_weights
from selected
order by position
