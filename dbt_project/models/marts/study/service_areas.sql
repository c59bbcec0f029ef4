select
    network,
    node,
    geoid,
    share
from {{ source('raw', 'service_areas') }}
order by network, node, geoid
