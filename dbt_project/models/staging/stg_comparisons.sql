with comparisons as (
    select * from {{ source('raw', 'comparisons') }}
),

both_ways as (
    select
        subject,
        first as item,
        second as other_item,
        ratio
    from comparisons
    union all
    select
        subject,
        second as item,
        first as other_item,
        1 / ratio as ratio
    from comparisons
)

select * from both_ways
union all
select distinct
    subject,
    item,
    item as other_item,
    1 as ratio
from both_ways
