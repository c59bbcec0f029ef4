with components as (
    select * from {{ ref('int_components') }}
    where can_fail
),

-- The first planning draw is keyed by the seed alone, and has the ranks of `nodes` and `links`.
draws as (
    select
        draws.scenario,
        draws.sample,
        draws.draw,
        case
            when draws.sample = 'planning' and draws.draw = 1 then cast(settings.seed as varchar)
            else draws.draw_key
        end as draw_key
    from {{ ref('int_draws') }} as draws
    cross join {{ ref('settings') }} as settings
    where draws.scenario_kind = 'desirability'
),

ranked as (
    select
        draws.scenario,
        draws.sample,
        draws.draw,
        c.kind,
        c.network,
        c.component,
        c.attack_effort,
        c.hits,
        case
            when c.is_desirability_drawn then {{ drawn_rank('draws.draw_key', 'c') }}
            else c.desirability
        end as desirability,
        {{ uniform('draws.draw_key', "'order'", 'c.kind', 'c.network', 'c.component') }} as lot
    from components as c
    cross join draws
),

mix as (
    select
        desirability_high / (desirability_high + desirability_moderate + desirability_low) as high,
        1 - desirability_low / (desirability_high + desirability_moderate + desirability_low)
            as high_or_moderate
    from {{ ref('settings') }}
),

-- Rounding the running totals, not each share, makes the three quotas add up to `hits`.
queued as (
    select
        c.*,
        {{ round_half_up('c.hits * mix.high') }} as high_hits,
        {{ round_half_up('c.hits * mix.high_or_moderate') }} as high_or_moderate_hits,
        row_number() over (
            partition by c.sample, c.draw, c.kind, c.desirability
            order by c.lot, c.network, c.component
        ) as place
    from ranked as c
    cross join mix
),

quotas as (
    select
        *,
        case desirability
            when 3 then high_hits
            when 2 then high_or_moderate_hits - high_hits
            else hits - high_or_moderate_hits
        end as quota
    from queued
)

-- Each rank fills its quota; what a rank lacks is made up from the highest rank with some left.
select
    scenario,
    sample,
    draw,
    kind,
    network,
    component,
    attack_effort as effort
from quotas
qualify row_number() over (
        partition by sample, draw, kind
        order by place <= quota desc, desirability desc, place asc
    ) <= hits
