{# The columns of `ranking`, from the relations that topsis() takes, with one weight vector. #}
{% macro ranked_strategies(scores, weights) -%}
    with ranks as (
        {{ topsis(scores, weights) }}
    ),

    summaries as (
        select
            strategy,
            max(case when criterion = 'cost' then score end) as allocation_cost,
            max(case when criterion != 'cost' then score end) as worst_vulnerability
        from {{ scores }}
        group by strategy
    ),

    duels as (
        select
            own.strategy,
            bool_and(own.score >= rival.score - {{ score_tolerance('own.criterion', 'rival.score') }})
            and bool_or(rival.score < own.score - {{ score_tolerance('own.criterion', 'own.score') }})
                as is_beaten
        from {{ scores }} as own
        inner join {{ scores }} as rival on own.criterion = rival.criterion
        group by own.strategy, rival.strategy
    ),

    dominance as (
        select
            strategy,
            bool_or(is_beaten) as is_dominated
        from duels
        group by strategy
    )

    select
        ranks.rank,
        ranks.strategy,
        ranks.closeness,
        summaries.allocation_cost,
        summaries.worst_vulnerability,
        dominance.is_dominated
    from ranks
    inner join summaries on ranks.strategy = summaries.strategy
    inner join dominance on ranks.strategy = dominance.strategy
    order by ranks.rank, ranks.strategy
{%- endmacro %}


{#
    The one row of `candidates` (rows of `ranking`) that is lowest in the column `measure`. Of rows
    that tie it takes one that is not dominated, then the cheapest, then the first by name.
#}
{% macro best_of(candidates, measure) -%}
    with leaders as (
        select *
        from {{ candidates }}
        qualify {{ measure }} <= min({{ measure }}) over () + {{ tolerance() }}
    ),

    undominated as (
        select *
        from leaders
        qualify is_dominated = bool_and(is_dominated) over ()
    )

    select *
    from undominated
    qualify allocation_cost <= min(allocation_cost) over () * (1 + {{ tolerance() }})
    order by strategy
    limit 1
{%- endmacro %}
