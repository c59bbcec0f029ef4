-- Who loses service under a strategy, by social vulnerability?
--
-- One row for each scenario, network and SoVI rank (3 is the most vulnerable). Networks are kept
-- apart because they serve the same people. `share_lost_undefended` comes from the plan for
-- epsilon = 1, which does nothing. `people_affected` needs service areas and census tables.
--   strategy=STRATEGY  under which plan (default: the recommended strategy)
--   scenario=SCENARIO  in which scenario (default: each of them)

with undefended as (
    select *
    from equity
    where strategy = (select min(s.strategy) filter (where s.epsilon = 1) from strategies as s)
)

select
    e.strategy,
    e.scenario,
    e.network,
    e.sovi_rank,
    e.shortfall,
    e.share_lost,
    undefended.share_lost as share_lost_undefended,
    round(e.people_affected) as people_affected
from equity as e
left join undefended
    on e.scenario = undefended.scenario
        and e.network = undefended.network
        and e.sovi_rank = undefended.sovi_rank
where e.strategy = coalesce(getvariable('strategy'), (select r.strategy from recommendation as r))
    and e.scenario = coalesce(getvariable('scenario'), e.scenario)
order by e.scenario asc, e.network asc, e.sovi_rank desc;
