"""The lineage of columns across the models of a project, the solver's included."""

from collections.abc import Iterable
from typing import Any

from sqlglot.errors import SqlglotError
from sqlglot.schema import MappingSchema

from netfort.errors import UsageError
from netfort.results.lineage.statement import Statement, TableColumn
from netfort.results.project import Project, Relation
from netfort.results.suggestions import suggest


class Lineage:
    def __init__(self, project: Project) -> None:
        self._project = project
        tables: dict[str, Any] = {}
        for (schema, table), columns in project.columns.items():
            tables.setdefault(schema, {})[table] = columns
        self._schema = MappingSchema(tables, dialect="duckdb")
        self._statements: dict[Relation, Statement | None] = {}

    def find(self, text: str) -> TableColumn:
        """The column that `TABLE.COLUMN` or `SCHEMA.TABLE.COLUMN` names, in any case."""
        table, _, name = text.lower().rpartition(".")
        # Where names clash, as with nodes and raw.nodes, the bare one is the result table's.
        ordered = sorted(self._project.columns, key=lambda relation: relation[0] == "main")
        known = {label.lower(): r for r in ordered for label in (".".join(r), r[1])}
        if not table or (table not in known and text.lower() in known):
            raise UsageError("name a column as TABLE.COLUMN, as in ranking.closeness.")
        if table not in known:
            names = [label for label, r in reversed(known.items()) if "." in table or label == r[1]]
            raise UsageError(f"no model or source is called {table!r}. {suggest(table, names)}")
        columns = {column.lower(): column for column in self._project.columns[known[table]]}
        if name not in columns:
            raise UsageError(f"{table} has no column {name!r}. {suggest(name, columns.values())}")
        return TableColumn(*known[table], columns[name])

    def description(self, column: TableColumn) -> str:
        documented = self._project.nodes[column[:2]]["columns"].get(column.name, {})
        return " ".join(documented.get("description", "").split())

    def is_source(self, column: TableColumn) -> bool:
        """Whether no model makes it. Tables that are read without a ref() count as sources."""
        return self._project.nodes.get(column[:2], {}).get("resource_type") != "model"

    def is_declared(self, column: TableColumn) -> bool:
        """Whether its model is not SQL that can be read, so that its declared inputs stand in."""
        return not self.is_source(column) and self._statement(column[:2]) is None

    def parents(self, column: TableColumn) -> set[TableColumn]:
        """The columns from which the values of this one are computed."""
        if self.is_source(column):
            return set()
        statement = self._statement(column[:2])
        return statement.values_of(column.name) if statement else self._declared(column[:2])

    def sources(self, column: TableColumn, *, with_row_choosers: bool = False) -> set[TableColumn]:
        """The source columns behind its values and, if asked, behind its choice of rows too."""
        reached, pending, tables = {column}, [column], set()
        while pending:
            current = pending.pop()
            parents = self.parents(current)
            if with_row_choosers and not self.is_source(current) and current[:2] not in tables:
                tables.add(current[:2])
                statement = self._statement(current[:2])
                parents |= statement.row_choosers() if statement else set()
            pending += parents - reached
            reached |= parents
        return set(filter(self.is_source, reached))

    def _statement(self, relation: Relation) -> Statement | None:
        if relation not in self._statements:
            node = self._project.nodes[relation]
            try:
                is_sql = node["language"] == "sql"
                statement = Statement(node["compiled_code"], self._schema) if is_sql else None
            except SqlglotError:
                statement = None
            self._statements[relation] = statement
        return self._statements[relation]

    def _declared(self, relation: Relation) -> set[TableColumn]:
        """The columns under `meta.reads` in the model's YAML or, without that, all of its refs'."""
        node = self._project.nodes[relation]
        reads = node["config"].get("meta", {}).get("reads")
        declared = set()
        for parent, entry in self._project.nodes.items():
            if entry["unique_id"] in node["depends_on"]["nodes"]:
                label = ".".join(filter(None, [entry.get("source_name"), entry["name"]]))
                names: Iterable[str] = (
                    self._project.columns[parent] if reads is None else reads.get(label, [])
                )
                declared |= {TableColumn(*parent, name) for name in names}
        return declared
