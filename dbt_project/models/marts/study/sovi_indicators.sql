with defined as (
    select
        indicator,
        arg_min(sign, recipe) as sign
    from {{ source('raw', 'indicators') }}
    where indicator != 'population'
    group by indicator
),

used as (
    select
        indicator,
        min(sign) as sign,
        concat_ws(
            ' / ',
            string_agg(case when part = 'numerator' then variable end, ', ' order by variable),
            string_agg(case when part = 'denominator' then variable end, ', ' order by variable)
        ) as variables
    from {{ ref('int_indicator_terms') }}
    group by indicator
),

areas as (
    select * from {{ ref('area_sovi') }}
),

coverage as (
    select
        v.indicator,
        count(*) as areas_with_value
    from {{ ref('int_indicator_values') }} as v
    inner join areas on v.geoid = areas.geoid
    group by v.indicator
)

select
    defined.indicator,
    coalesce(used.sign, defined.sign) as sign,
    used.indicator is not null as is_used,
    used.variables,
    case
        when used.indicator is not null
            then (select count(*) from areas) - coalesce(coverage.areas_with_value, 0)
    end as missing_areas
from defined
left join used on defined.indicator = used.indicator
left join coverage on defined.indicator = coverage.indicator
order by defined.indicator
