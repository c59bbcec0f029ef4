with nodes as (
    select * from {{ ref('stg_nodes') }}
    where lon is not null and lat is not null
),

links as (
    select * from {{ source('raw', 'links') }}
),

draws as (
    select * from {{ ref('int_draws') }}
    where scenario_kind = 'spatial'
),

-- Longitudes run from 0 to 360 for a system that straddles the 180th meridian.
unwrapped as (
    select
        lat,
        case when lon < 0 and max(lon) over () - lon > 180 then lon + 360 else lon end as lon
    from nodes
),

box as (
    select min(lon) as west, max(lon) as east, min(lat) as south, max(lat) as north
    from unwrapped
),

centres as (
    select
        draws.scenario,
        draws.sample,
        draws.draw,
        radians(box.west + (box.east - box.west) * {{ uniform('draws.draw_key', "'lon'") }}) as lon,
        radians(box.south + (box.north - box.south) * {{ uniform('draws.draw_key', "'lat'") }})
            as lat
    from draws
    cross join box
),

-- Each node as a unit vector from the Earth's centre, on axes east, north and up at the drawn point.
directions as (
    select
        c.scenario,
        c.sample,
        c.draw,
        nodes.network,
        nodes.node,
        nodes.attack_effort,
        cos(radians(nodes.lat)) * sin(radians(nodes.lon) - c.lon) as east,
        cos(c.lat) * sin(radians(nodes.lat))
        - sin(c.lat) * cos(radians(nodes.lat)) * cos(radians(nodes.lon) - c.lon) as north,
        sin(c.lat) * sin(radians(nodes.lat))
        + cos(c.lat) * cos(radians(nodes.lat)) * cos(radians(nodes.lon) - c.lon) as up
    from nodes
    cross join centres as c
),

-- A flat map in km around the drawn point, on which distances from that point are true.
offsets as (
    select
        scenario,
        sample,
        draw,
        network,
        node,
        attack_effort,
        6371.0088 * atan2(sqrt(east * east + north * north), up) * sin(atan2(east, north)) as x,
        6371.0088 * atan2(sqrt(east * east + north * north), up) * cos(atan2(east, north)) as y
    from directions
),

-- A node is a segment of no length.
segments as (
    select
        scenario, sample, draw, 'node' as kind, network, node as component, attack_effort,
        x, y, 0 as dx, 0 as dy
    from offsets
    union all
    select
        a.scenario, a.sample, a.draw, 'link' as kind, links.network, links.link as component,
        links.attack_effort, a.x, a.y, b.x - a.x as dx, b.y - a.y as dy
    from links
    inner join offsets as a on links.network = a.network and links.from_node = a.node
    inner join offsets as b
        on links.network = b.network and links.to_node = b.node
            and a.sample = b.sample and a.draw = b.draw
),

nearest as (
    select
        *,
        least(greatest(coalesce(-(x * dx + y * dy) / nullif(dx * dx + dy * dy, 0), 0), 0), 1)
            as along
    from segments
)

select
    n.scenario,
    n.sample,
    n.draw,
    n.kind,
    n.network,
    n.component,
    n.attack_effort as effort
from nearest as n
cross join {{ ref('settings') }} as settings
where sqrt(power(n.x + n.along * n.dx, 2) + power(n.y + n.along * n.dy, 2)) <= settings.radius_km
