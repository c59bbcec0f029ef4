-- Longitudes run from 0 to 360 for a system that straddles the 180th meridian.
with nodes as (
    select
        network,
        node,
        attack_effort,
        can_fail,
        radians(case when max(lon) over () - lon > 180 then lon + 360 else lon end) as lon,
        radians(lat) as lat
    from {{ ref('stg_nodes') }}
    where lon is not null and lat is not null
),

links as (
    select * from {{ source('raw', 'links') }}
),

draws as (
    select * from {{ ref('int_draws') }}
    where scenario_kind = 'spatial'
),

box as (
    select min(lon) as west, max(lon) as east, min(lat) as south, max(lat) as north
    from nodes
),

centres as (
    select
        draws.scenario,
        draws.sample,
        draws.draw,
        box.west + (box.east - box.west) * {{ uniform('draws.draw_key', "'lon'") }} as lon,
        box.south + (box.north - box.south) * {{ uniform('draws.draw_key', "'lat'") }} as lat
    from draws
    cross join box
),

-- A node is a segment of no length.
segments as (
    select
        'node' as kind,
        network,
        node as component,
        attack_effort as effort,
        lon as lon1,
        lat as lat1,
        lon as lon2,
        lat as lat2
    from nodes
    where can_fail
    union all
    select
        'link' as kind,
        links.network,
        links.link as component,
        links.attack_effort as effort,
        a.lon as lon1,
        a.lat as lat1,
        b.lon as lon2,
        b.lat as lat2
    from links
    inner join nodes as a on links.network = a.network and links.from_node = a.node
    inner join nodes as b on links.network = b.network and links.to_node = b.node
    where links.can_fail
),

-- On a flat map around the drawn point, in Earth radii, a segment runs from (x, y) by (dx, dy).
mapped as (
    select
        c.scenario,
        c.sample,
        c.draw,
        s.kind,
        s.network,
        s.component,
        s.effort,
        (s.lon1 - c.lon) * cos((s.lat1 + c.lat) / 2) as x,
        s.lat1 - c.lat as y,
        (s.lon2 - c.lon) * cos((s.lat2 + c.lat) / 2)
        - (s.lon1 - c.lon) * cos((s.lat1 + c.lat) / 2) as dx,
        s.lat2 - s.lat1 as dy
    from segments as s
    cross join centres as c
),

nearest as (
    select
        *,
        least(greatest(coalesce(-(x * dx + y * dy) / nullif(dx * dx + dy * dy, 0), 0), 0), 1)
            as along
    from mapped
)

select
    n.scenario,
    n.sample,
    n.draw,
    n.kind,
    n.network,
    n.component,
    n.effort
from nearest as n
cross join {{ ref('settings') }} as settings
where 6371.0088 * sqrt(power(n.x + n.along * n.dx, 2) + power(n.y + n.along * n.dy, 2))
    <= settings.radius_km
