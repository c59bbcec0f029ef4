with customers as (
    select * from {{ ref('nodes') }}
    where demand > 0
),

members as (
    select 'node' as kind, min_service, network, node
    from customers
    union all
    select 'network' as kind, networks.min_service, customers.network, customers.node
    from customers
    inner join {{ ref('networks') }} as networks on customers.network = networks.network
    union all
    select 'high_sovi' as kind, settings.min_service_high_sovi, customers.network, customers.node
    from customers
    cross join {{ ref('settings') }} as settings
    where customers.sovi_rank = 3
)

select
    case kind
        when 'node' then 'node ' || node || ' in ' || network
        when 'network' then 'all of ' || network
        else 'the most vulnerable in ' || network
    end as floor,
    kind,
    kind = 'node' as is_of_node,
    min_service,
    network,
    node
from members
where min_service > 0
