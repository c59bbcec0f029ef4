with indicator_values as (
    select * from {{ ref('int_indicator_values') }}
),

populations as (
    select geoid, value as population
    from indicator_values
    where indicator = 'population'
),

-- Without population figures, every area in the census files counts as populated.
populated as (
    select geoid, population from populations
    where population > 0
    union all
    select distinct geoid, null as population
    from {{ source('raw', 'census_values') }}
    where not exists (select 1 from populations)
),

scored_values as (
    select indicator_values.*
    from indicator_values
    inner join populated on indicator_values.geoid = populated.geoid
    where indicator_values.indicator != 'population'
),

varying_indicators as (
    select
        indicator,
        avg(value) as mean,
        stddev_samp(value) as deviation
    from scored_values
    group by indicator
    having {{ varies('value') }}
),

sums as (
    select
        v.geoid,
        sum(v.sign * (v.value - i.mean) / i.deviation) as score
    from scored_values as v
    inner join varying_indicators as i on v.indicator = i.indicator
    group by v.geoid
),

scores as (
    select
        populated.geoid,
        populated.population,
        coalesce(sums.score, 0) as score
    from populated
    left join sums on populated.geoid = sums.geoid
),

standardised as (
    select
        geoid,
        population,
        score,
        case
            when stddev_samp(score) over () > 1e-9
                then round((score - avg(score) over ()) / stddev_samp(score) over (), 9)
            else 0
        end as z_score
    from scores
)

select
    geoid,
    population,
    round(score, 9) as score,
    z_score,
    {{ rank_of_z('z_score') }} as sovi_rank
from standardised
order by geoid
