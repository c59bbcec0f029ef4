"""A small study whose names look like markup, formulas, SQL and templates."""

import csv

SCRIPT, FORMULA, SQL, JINJA = "<script>", "=1+1", "'; drop table nodes; --", "{{ 1/0 }}"
NAMES = (SCRIPT, FORMULA, SQL, JINJA)
# The `name` of every node, and the study's only scenario.
LABEL = '</script><img src=x onerror="window.injected=1">'
SCENARIO = "=<b>{{ 1/0 }}'); -- é</b>"

_TABLES = {
    "nodes": [
        ("network", "node", "name", "supply", "demand", "unit_cost", "sovi_rank", "lon", "lat"),
        ("water", SCRIPT, LABEL, 10, 0, 100, 1, -98.5, 39.0),
        ("water", FORMULA, LABEL, 0, 10, 200, 3, -98.4, 39.1),
        ("power", SQL, LABEL, 5, 0, 300, 2, -98.6, 39.1),
        ("power", JINJA, LABEL, 0, 5, 400, 2, -98.5, 39.2),
    ],
    "links": [
        ("network", "from_node", "to_node", "capacity"),
        ("water", SCRIPT, FORMULA, 10),
        ("power", SQL, JINJA, 5),
    ],
    "dependencies": [
        ("network", "node", "depends_on_network", "depends_on_node"),
        ("water", SCRIPT, "power", JINJA),
    ],
    "scenarios": [
        ("scenario", "kind", "network", "component"),
        *((SCENARIO, "node", "water", node) for node in (SCRIPT, FORMULA)),
        *((SCENARIO, "node", "power", node) for node in (SQL, JINJA)),
    ],
}


def _write(folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in _TABLES.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(table)
    settings = f'[scenarios]\nuse = ["{SCENARIO}"]\n[plans]\nepsilons = [1, 0.5, 0]\n'
    (folder / "study.toml").write_text(settings, encoding="utf-8")


def awkward_db(build):
    """The study's database, given the `build` fixture. The plan for ε = 0 protects every node."""
    return build("awkward", _write)
