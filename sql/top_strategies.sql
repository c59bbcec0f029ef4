-- Which strategies rank best, and how do they fare in each scenario? (Table 3 of the thesis)
--
-- One row for each strategy, with a column for its vulnerability in each scenario.
--   top=COUNT  how many strategies (default: 8)

with best as (
    select *
    from ranking
    order by rank, strategy
    limit coalesce(getvariable('top'), 8)::integer
),

cells as (
    select
        best.rank,
        best.strategy,
        best.closeness,
        best.allocation_cost,
        robustness.scenario,
        robustness.vulnerability
    from best
    inner join robustness on best.strategy = robustness.strategy
)

pivot cells on scenario using max(vulnerability)
order by rank, strategy;
