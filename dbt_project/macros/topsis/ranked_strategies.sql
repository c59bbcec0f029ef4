{# The columns of `ranking`, from the relations that topsis() takes, with one weight vector. #}
{% macro ranked_strategies(scores, weights) -%}
    with ranks as (
        {{ topsis(scores, weights) }}
    ),

    summaries as (
        select
            strategy,
            max(case when criterion = 'cost' then score end) as allocation_cost,
            max(case when criterion != 'cost' then score end) as worst_vulnerability,
            min(case when criterion != 'cost' then score end) as least,
            list(score order by criterion) filter (where criterion != 'cost') as scores
        from {{ scores }}
        group by strategy
    ),

    -- Pairs are compared as they stream by, and nearly all fail on one of the first three lines.
    beaten as (
        select distinct own.strategy
        from (select *, list_position(scores, least) as best_at from summaries) as own
        inner join summaries as rival
            on rival.allocation_cost * (1 - {{ tolerance() }}) <= own.allocation_cost
                and rival.worst_vulnerability - {{ tolerance() }} <= own.worst_vulnerability
        where case
            when rival.scores[own.best_at] - {{ tolerance() }} > own.least then false
            when {{ greatest_lead('own', 'rival') }} > {{ tolerance() }} then false
            else rival.allocation_cost < own.allocation_cost * (1 - {{ tolerance() }})
                or {{ greatest_lead('rival', 'own') }} > {{ tolerance() }}
        end
    )

    select
        ranks.rank,
        ranks.strategy,
        ranks.closeness,
        summaries.allocation_cost,
        summaries.worst_vulnerability,
        beaten.strategy is not null as is_dominated
    from ranks
    inner join summaries on ranks.strategy = summaries.strategy
    left join beaten on ranks.strategy = beaten.strategy
    order by ranks.rank, ranks.strategy
{%- endmacro %}


{# The most by which `first` is safer than `second` in any scenario. #}
{% macro greatest_lead(first, second) -%}
    list_max(list_transform(
        list_zip({{ first }}.scores, {{ second }}.scores), lambda pair: pair[2] - pair[1]
    ))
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
