{# One clear error, instead of one for each model, when dbt is run before any study was loaded. #}
{% macro require_loaded_study() %}
    {% if execute and flags.WHICH in ('build', 'run') %}
        {% if not run_query("from duckdb_tables() where schema_name = 'raw' limit 1") | length %}
            {{ exceptions.raise_compiler_error(
                "The database holds no study. Make one with `netfort run STUDY --db FILE`, "
                ~ "and set NETFORT_DB to that file."
            ) }}
        {% endif %}
    {% endif %}
{% endmacro %}
