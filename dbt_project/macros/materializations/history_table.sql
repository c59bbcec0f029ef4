{#
    A table that keeps its rows from earlier runs. The model selects the current run's rows, with
    a `run_id`, and they replace any that the table has for that run, so building twice is harmless.
    Rewriting the table, unlike deleting from it, gives back the space of the runs that drop out.
#}
{% materialization history_table, adapter='duckdb' %}
    {% set query %}
        select * from ({{ compiled_code }})
        {%- if adapter.get_relation(this.database, this.schema, this.identifier) %}
        union all by name
        select earlier.*
        from {{ this }} as earlier, raw.run as run, raw.settings as settings
        where earlier.run_id < run.run_id and earlier.run_id > run.run_id - settings.history_keep
        {%- endif %}
    {% endset %}
    {{ return(replace_relation('table', query)) }}
{% endmaterialization %}
