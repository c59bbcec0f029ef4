-- How large is each network, and how much does it lean on the others? (Table 1 of the thesis)
--
-- One row for each network. A two-way link is two arcs. `needs` counts the dependencies of its
-- nodes, and `is_needed` the dependencies on them.

with node_counts as (
    select
        network,
        count(*) as nodes,
        count(*) filter (where role = 'supply') as supply_nodes,
        count(*) filter (where role = 'demand') as demand_nodes,
        sum(demand) as demand
    from nodes
    group by network
),

link_counts as (
    select
        network,
        count(*) as links,
        count(*) + count(*) filter (where not directed) as arcs
    from links
    group by network
)

select
    n.network,
    n.nodes,
    n.supply_nodes,
    n.demand_nodes,
    coalesce(l.links, 0) as links,
    coalesce(l.arcs, 0) as arcs,
    count(*) filter (where d.network = n.network) as needs,
    count(*) filter (where d.depends_on_network = n.network) as is_needed,
    n.demand
from node_counts as n
left join link_counts as l on n.network = l.network
left join dependencies as d on n.network in (d.network, d.depends_on_network)
group by all
order by n.network;
