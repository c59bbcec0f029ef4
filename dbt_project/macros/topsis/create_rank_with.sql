{#
    The table macro rank_with(weights), made after `ranking`.

    DuckDB looks up the tables that a macro names in the caller's catalog, not in the macro's. In an
    attached file it would find none, or another study's. So the macro carries the decision matrix
    with it, as one text. Names are written in hexadecimal: no quoting, no templating.
#}
{% macro create_rank_with(robustness, strategies) %}
    {% if execute %}
        {% set matrix_query %}
            select coalesce(string_agg(
                concat_ws(' ', hex(strategy), sets_range, scores), ';' order by strategy
            ), ''), coalesce(any_value(criteria), '')
            from (
                select
                    strategy,
                    sets_range,
                    string_agg(score::varchar, ',' order by criterion) as scores,
                    string_agg(hex(criterion), ',' order by criterion) as criteria
                from ({{ criterion_scores(robustness, strategies) }})
                group by all
            )
        {% endset %}
        {% set matrix = run_query(matrix_query)[0] %}

        create or replace macro main.rank_with(weights) as table
        with lines as (
            select string_split(unnest(string_split('{{ matrix[0] }}', ';')), ' ') as parts
        ),

        scores as (
            select
                decode(unhex(parts[1])) as strategy,
                decode(unhex(unnest(string_split('{{ matrix[1] }}', ',')))) as criterion,
                unnest(string_split(parts[3], ','))::double as score,
                parts[2]::boolean as sets_range
            from lines
            where len(parts) = 3
        ),

        given as (
            select
                unnest(map_keys(cast(weights as map(varchar, double)))) as criterion,
                unnest(map_values(cast(weights as map(varchar, double)))) as weight
        ),

        known as (
            select distinct criterion from scores
        ),

        checked as (
            select
                known.criterion,
                case
                    when given.criterion is null then 1
                    when known.criterion is null
                        then error(concat(
                            'rank_with: there is no criterion ''', given.criterion, '''. Use ',
                            (select string_agg(criterion, ', ' order by criterion) from known)
                        ))
                    when isfinite(given.weight) and given.weight >= 0 then given.weight
                    else error(concat(
                        'rank_with: the weight of ''', given.criterion,
                        ''' must be a finite number, 0 or more'
                    ))
                end as weight
            from known
            full join given on known.criterion = given.criterion
        ),

        scaled as (
            select
                1 as weighting,
                criterion,
                case
                    when max(weight) over () > 0 then weight / max(weight) over ()
                    else error('rank_with: at least one weight must be above 0')
                end as weight
            from checked
        )

        select * from ({{ ranked_strategies('scores', 'scaled') }});

        comment on macro table main.rank_with is
        'The columns of ranking under other weights: from rank_with(map {''cost'': 2}). Criteria that are not named weigh 1.';
    {% endif %}
{% endmacro %}
