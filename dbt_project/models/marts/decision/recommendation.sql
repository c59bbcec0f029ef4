{{ config(materialized='replace_view') }}

with terms as (
    select
        (select max(s.budget) filter (where s.rival_of is null) from {{ ref('strategies') }} as s)
            as largest_budget,
        (select t.recommend = 'net_benefit' from {{ ref('settings') }} as t) as is_by_benefit
),

-- Only a plan of the user's own can lack a required project.
incomplete as (
    select ranking.strategy
    from {{ ref('ranking') }} as ranking
    inner join {{ ref('projects') }} as projects on projects.status = 'required'
    left join {{ ref('project_choices') }} as chosen
        on ranking.strategy = chosen.strategy and projects.project = chosen.project
    where chosen.project is null
),

affordable as (
    select
        ranking.*,
        terms.*,
        ranking.strategy in (
            select f.strategy from {{ ref('service_floors') }} as f
            where not f.is_met
        ) as misses_a_floor,
        case
            when terms.is_by_benefit
                then -worth.net_benefit / (1 + max(abs(worth.net_benefit)) over ())
            else ranking.rank
        end as place
    from {{ ref('ranking') }} as ranking
    left join {{ ref('benefit_cost') }} as worth on ranking.strategy = worth.strategy
    cross join terms
    where ranking.strategy not in (select incomplete.strategy from incomplete)
        and coalesce(
            ranking.allocation_cost <= terms.largest_budget * (1 + {{ tolerance() }}), true
        )
),

-- Plans that meet every floor in every scenario go first.
eligible as (
    select
        *,
        bool_or(misses_a_floor) over () and not misses_a_floor as is_chosen_for_floors
    from affordable
    qualify misses_a_floor = bool_and(misses_a_floor) over ()
),

best as (
    {{ best_of('eligible', 'place') }}
)

select
    strategy,
    allocation_cost,
    worst_vulnerability,
    -- DuckDB 1.4 cannot read a view in which DuckDB 2 has stored if().
    concat(
        case
            when is_by_benefit then 'the strategy with the highest net benefit'
            else 'the best-ranked strategy'
        end,
        ' that ' || nullif(concat_ws(
            ' and ',
            case when largest_budget is not null then 'the largest budget pays for' end,
            case when is_chosen_for_floors then 'meets every floor' end
        ), '')
    ) as reason
from best
