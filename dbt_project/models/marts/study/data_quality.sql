with inconsistent_comparisons as (
    select
        'warning' as severity,
        'suspect' as action,
        'ahp' as topic,
        count(*) as count,
        format(
            'The comparisons of the {} contradict each other: their consistency ratio is {:.3f}, '
            || 'above 0.1. Look for three items whose ratios do not multiply through.',
            subject, consistency_ratio
        ) as message
    from {{ ref('ahp') }}
    where consistency_ratio > 0.1
    group by subject, consistency_ratio
)

select
    severity,
    action,
    topic,
    file,
    row,
    "column",
    count,
    message
from {{ source('raw', 'data_quality') }}
union all by name
select * from inconsistent_comparisons
