{#
    dbt's `table` and `view` build under a temporary name, rename twice, drop a backup and look up
    the columns to comment on. These two send the model and its comments in one transaction, which
    is as safe in DuckDB and takes a fraction of the time. Of dbt's options they take `post_hook`.
#}

{% materialization replace_table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% if model.language == 'python' %}
        {% call statement('main', language='python') -%}
{{ compiled_code }}

def materialize(result, connection):
    connection.register("result", result.__arrow_c_stream__())
    connection.execute({{ ('create or replace table ' ~ this ~ ' as from result') | tojson }})
    connection.unregister("result")
        {% endcall %}
        {{ return(replace_relation('table', none)) }}
    {% endif %}
    {{ return(replace_relation('table', compiled_code)) }}
{% endmaterialization %}


{% materialization replace_view, adapter='duckdb' %}
    {{ return(replace_relation('view', without_catalog(compiled_code))) }}
{% endmaterialization %}


{# Create `this` from `query`, unless Python has done so, and describe it. #}
{% macro replace_relation(type, query) %}
    {% set name = this.render() %}
    {% set existing = adapter.get_relation(this.database, this.schema, this.identifier) %}
    {#- dbt's own begin and commit are a call each, and needed only to take in the hooks. #}
    {% call statement('main' if query else 'comments', auto_begin=post_hooks | length > 0) %}
        {{ '' if post_hooks else 'begin;' }}
        {%- if query %}
            {%- if existing and existing.type != type %}
                drop {{ existing.type }} {{ name }};
            {%- endif %}
            create or replace {{ type }} {{ name }} as
            {{ query }}
            ;
        {%- endif %}
        comment on {{ type }} {{ name }} is '{{ model.description | trim | replace("'", "''") }}';
        {%- for column in model.columns.values() %}
            comment on column {{ name }}."{{ column.name }}"
            is '{{ column.description | trim | replace("'", "''") }}';
        {%- endfor %}
        {{ '' if post_hooks else 'commit;' }}
    {% endcall %}
    {% if post_hooks %}
        {{ run_hooks(post_hooks) }}
        {% do adapter.commit() %}
    {% endif %}
    {{ return({'relations': [this.incorporate(type=type)]}) }}
{% endmacro %}
