{{ config(materialized='history_table') }}

select
    run.run_id,
    area_sovi.geoid,
    area_sovi.population,
    area_sovi.z_score,
    area_sovi.sovi_rank
from {{ ref('area_sovi') }} as area_sovi
cross join {{ source('raw', 'run') }} as run
