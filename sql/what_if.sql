-- How would the ranking change under other weights?
--
-- One row for each strategy, beside its rank under the study's own weights. Nothing is solved
-- again. The criteria are `cost` and the scenarios; one that is not named weighs 1.
--   weights=WEIGHTS  such as cost=2,degree=0.5 (default: all count equally)
--   top=COUNT  how many strategies (default: 8)

with reranked as (
    select * from rank_with(coalesce(getvariable('weights')::map (varchar, double), map()))
)

select
    reranked.rank,
    ranking.rank as study_rank,
    reranked.strategy,
    reranked.closeness,
    reranked.allocation_cost,
    reranked.worst_vulnerability
from reranked
inner join ranking on reranked.strategy = ranking.strategy
order by reranked.rank, reranked.strategy
limit coalesce(getvariable('top'), 8)::integer;
