with latest as (
    {{ rows_of_run(ref('area_sovi_history'), 0) }}
),

earlier as (
    {{ rows_of_run(ref('area_sovi_history'), 1) }}
)

select
    coalesce(latest.geoid, earlier.geoid) as geoid,
    earlier.sovi_rank as previous_sovi_rank,
    latest.sovi_rank,
    earlier.z_score as previous_z_score,
    latest.z_score
from latest
full join earlier on latest.geoid = earlier.geoid
where latest.sovi_rank is distinct from earlier.sovi_rank
    and exists (select 1 from {{ ref('recommendation_change') }})
order by all
