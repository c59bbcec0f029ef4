-- Which components do most of the good plans protect?
--
-- One row for each component that a best-ranked plan defends, the most often chosen first. Those
-- with a `share_of_plans` of 1 are worth protecting whichever of these plans is adopted, by at
-- least `least_amount`. Amounts and costs are over the plans that defend the component.
--   top=COUNT  how many of the best-ranked plans to look at (default: 8)

with good as (
    select strategy
    from ranking
    order by rank, strategy
    limit coalesce(getvariable('top'), 8)::integer
)

select
    a.kind,
    a.network,
    a.component,
    nodes.name,
    count(*) as plans,
    count(*) / (select count(g.strategy) from good as g) as share_of_plans,
    min(a.amount) as least_amount,
    avg(a.cost) as mean_cost
from allocations as a
inner join good on a.strategy = good.strategy
left join nodes on a.kind != 'link' and a.network = nodes.network and a.component = nodes.node
group by a.kind, a.network, a.component, nodes.name
order by plans desc, mean_cost desc, a.kind asc, a.network asc, a.component asc;
