{#
    A table that keeps its rows from earlier runs. The model selects the current run's rows, with
    a `run_id`. Once netfort has published that run, building again leaves the table as it is.
    Rewriting the table, unlike deleting from it, gives back the space of the runs that drop out.
#}
{% materialization history_table, adapter='duckdb' %}
    {% set query %}
        {%- if adapter.get_relation(this.database, this.schema, this.identifier) %}
        with run as (
            select
                run_id,
                run_id <= (select coalesce(max(run_id), 0) from meta.runs) as is_published
            from raw.run
        )

        select * from ({{ compiled_code }}) where not (select is_published from run)
        union all by name
        select earlier.*
        from {{ this }} as earlier, run, raw.settings as settings
        where run.is_published
            or earlier.run_id between run.run_id - settings.history_keep + 1 and run.run_id - 1
        {%- else %}
        {{ compiled_code }}
        {%- endif %}
    {% endset %}
    {{ return(replace_relation('table', query)) }}
{% endmaterialization %}
