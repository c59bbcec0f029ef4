with numbered as (
    select
        scenario,
        kind as scenario_kind,
        cast(unnest(generate_series(1, draws)) as integer) as draw
    from {{ ref('scenarios') }}
    where is_sampled
),

samples as (
    select 'planning' as sample
    union all
    select 'fresh' as sample
)

select
    numbered.scenario,
    numbered.scenario_kind,
    samples.sample,
    numbered.draw,
    concat_ws(chr(31), settings.seed, numbered.scenario, samples.sample, numbered.draw) as draw_key
from numbered
cross join samples
cross join {{ ref('settings') }} as settings
