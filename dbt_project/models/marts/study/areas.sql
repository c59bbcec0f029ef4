select
    geoid,
    geometry
from {{ source('raw', 'areas') }}
order by geoid
