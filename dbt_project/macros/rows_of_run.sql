{# The rows of a history table from the current run (age 0), or from that many runs before it. #}
{% macro rows_of_run(history, age) -%}
    select history.*
    from {{ history }} as history
    inner join {{ source('raw', 'run') }} as run on history.run_id = run.run_id - {{ age }}
{%- endmacro %}
