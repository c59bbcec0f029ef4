with items as (
    select
        ordered.*,
        bought.cost,
        bought.amount
    from {{ ref('solve_plan_items') }} as ordered
    inner join {{ ref('int_purchases') }} as bought
        on ordered.kind = bought.kind
            and ordered.network = bought.network
            and ordered.component = bought.component
    inner join {{ ref('recommendation') }} as chosen on bought.strategy = chosen.strategy
)

select
    items.position,
    case
        when items.kind = 'project' then items.component
        else concat_ws(' ', items.network, items.kind, items.component)
    end as item,
    items.cost,
    sum(items.cost) over (order by items.position) as cumulative_cost,
    round(items.vulnerability_after, 9) as vulnerability_after,
    round(items.vulnerability_without, 9) as vulnerability_without,
    items.kind,
    nullif(items.network, '') as network,
    nullif(items.component, item) as component,
    coalesce(nodes.name, links.name) as name
from items
left join {{ ref('nodes') }} as nodes
    on items.kind = 'node' and items.network = nodes.network and items.component = nodes.node
left join {{ ref('links') }} as links
    on items.kind = 'link' and items.network = links.network and items.component = links.link
order by items.position
