{#
    Keeps what dbt knows of the models that users build on the results, and of their sources, so
    that `netfort lineage` and `netfort docs` need nothing but the database.
#}
{% macro record_own_models(results) %}
    {% if execute %}
        {% set ours = ['staging', 'intermediate', 'solve', 'marts', 'history'] %}
        {% set entries = {} %}
        {% for result in results if result.status == 'success' %}
            {% set node = result.node.to_dict() %}
            {% set is_ours = node.package_name == 'netfort' and node.fqn[1] in ours %}
            {% if node.resource_type in ('model', 'seed', 'snapshot') and not is_ours %}
                {% do entries.update({node.unique_id: node}) %}
                {% for id in node.depends_on.get('nodes', []) if id in graph.sources %}
                    {% do entries.update({id: graph.sources[id]}) %}
                {% endfor %}
            {% endif %}
        {% endfor %}
        {% set is_there = "from duckdb_tables() where database_name = current_database() "
            ~ "and schema_name = 'meta' and table_name = 'own_models'" %}
        {% for id, entry in entries.items() if run_query(is_there) | length %}
            {% set key = "'" ~ id | replace("'", "''") ~ "'" %}
            {% do run_query(
                "delete from meta.own_models where unique_id = " ~ key ~ "; "
                ~ "insert into meta.own_models values ("
                ~ key ~ ", '" ~ tojson(entry) | replace("'", "''") ~ "')"
            ) %}
        {% endfor %}
    {% endif %}
{% endmacro %}
