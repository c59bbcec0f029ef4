with links as (
    select * from {{ source('raw', 'links') }}
)

select
    network,
    from_node as tail,
    to_node as head,
    capacity
from links
union all
select
    network,
    to_node as tail,
    from_node as head,
    capacity
from links
where not directed
