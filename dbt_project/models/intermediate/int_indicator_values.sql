with terms as (
    select * from {{ ref('int_indicator_terms') }}
),

census_values as (
    select * from {{ source('raw', 'census_values') }}
),

sums as (
    select
        census_values.geoid,
        terms.indicator,
        terms.sign,
        sum(case when terms.part = 'numerator' then census_values.value end) as numerator,
        sum(case when terms.part = 'denominator' then census_values.value end) as denominator
    from census_values
    inner join terms on census_values.variable = terms.variable
    group by census_values.geoid, terms.indicator, terms.sign, terms.terms
    having count(*) = terms.terms
)

select
    geoid,
    indicator,
    sign,
    case when denominator is null then numerator else 100 * numerator / denominator end as value
from sums
where denominator is distinct from 0
