{#
    DuckDB names the catalog after the file, and dbt puts that name in every ref(). A view that
    keeps it stops working when the file is renamed, attached under another name or refreshed.
#}
{% macro without_catalog(query) %}
    {% set catalog = modules.re.escape(adapter.quote(this.database)) %}
    {{ return(modules.re.sub(catalog ~ '\\.(?="[^"]+"\\.")', '', query)) }}
{% endmacro %}


{# The same for models that use dbt's own `view` materialization. #}
{% macro duckdb__create_view_as(relation, sql) %}
    {{ return(dbt.duckdb__create_view_as(relation, without_catalog(sql))) }}
{% endmacro %}
