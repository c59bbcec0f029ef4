-- Who loses service under a strategy, by social vulnerability?
--
-- One row for each scenario, network and SoVI rank (3 is the most vulnerable). Networks are kept
-- apart because they serve the same people. `share_lost_undefended` is the share with no
-- protection. `people_affected` needs service areas and census tables.
--   strategy=STRATEGY  under which plan (default: the recommended strategy)
--   scenario=SCENARIO  in which scenario (default: each of them)

with undefended as (
    select
        lost.scenario,
        lost.network,
        nodes.sovi_rank,
        sum(lost.shortfall) as shortfall
    from intermediate.int_shortfalls as lost
    inner join nodes on lost.network = nodes.network and lost.node = nodes.node
    where lost.strategy = '(none)'
    group by all
)

select
    e.strategy,
    e.scenario,
    e.network,
    e.sovi_rank,
    e.shortfall,
    e.share_lost,
    round(coalesce(undefended.shortfall, 0) / e.demand, 9) as share_lost_undefended,
    round(e.people_affected) as people_affected
from equity as e
left join undefended
    on e.scenario = undefended.scenario
        and e.network = undefended.network
        and e.sovi_rank = undefended.sovi_rank
where e.strategy = coalesce(getvariable('strategy'), (select r.strategy from recommendation as r))
    and e.scenario = coalesce(getvariable('scenario'), e.scenario)
order by e.scenario asc, e.network asc, e.sovi_rank desc;
