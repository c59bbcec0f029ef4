with components as (
    select * from {{ ref('int_components') }}
),

scenarios as (
    select * from {{ ref('scenarios') }}
    where kind = 'desirability'
),

mix as (
    select
        seed,
        desirability_high / (desirability_high + desirability_moderate + desirability_low) as high,
        1 - desirability_low / (desirability_high + desirability_moderate + desirability_low)
            as high_or_moderate
    from {{ ref('settings') }}
),

-- Rounding the running totals, not each share, makes the three quotas add up to `hits`.
queued as (
    select
        scenarios.scenario,
        c.kind,
        c.network,
        c.component,
        c.desirability,
        c.attack_effort,
        c.hits,
        {{ round_half_up('c.hits * mix.high') }} as high_hits,
        {{ round_half_up('c.hits * mix.high_or_moderate') }} as high_or_moderate_hits,
        row_number() over (
            partition by c.kind, c.desirability
            order by
                {{ uniform('mix.seed', "'order'", 'c.kind', 'c.network', 'c.component') }},
                c.network,
                c.component
        ) as place
    from components as c
    cross join scenarios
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
    kind,
    network,
    component,
    attack_effort as effort
from quotas
qualify row_number() over (
        partition by kind
        order by place <= quota desc, desirability desc, place asc
    ) <= hits
