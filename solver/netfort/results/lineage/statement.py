"""Which columns of its input tables one SELECT statement uses, and for what."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import sqlglot
from sqlglot import exp
from sqlglot.optimizer.qualify import qualify
from sqlglot.optimizer.scope import Scope, traverse_scope
from sqlglot.schema import Schema


class TableColumn(NamedTuple):
    schema: str
    table: str
    name: str


# The input columns that an expression names, and the expressions behind its other names.
_Uses = tuple[set[TableColumn], list[exp.Expr]]


class Statement:
    """sqlglot expands the stars and names the table of every column; this follows those names.

    Its own `lineage` function follows select lists only, and stops at a correlated subquery.
    """

    def __init__(self, sql: str, schema: Schema) -> None:
        tree = sqlglot.parse_one(sql, dialect="duckdb")
        for table in tree.find_all(exp.Table):
            table.set("catalog", None)
        self._tree = qualify(tree, dialect="duckdb", schema=schema)
        self._scopes = {id(scope.expression): scope for scope in traverse_scope(self._tree)}
        self._uses: dict[int, _Uses] = {}

    def values_of(self, column: str) -> set[TableColumn]:
        """The input columns from which the values of an output column are computed."""
        return self._inputs(self._projections(self._tree, column.lower()))

    def row_choosers(self) -> set[TableColumn]:
        """The input columns by which rows are joined, filtered, grouped or picked."""
        clauses = self._tree.find_all(exp.Where, exp.Group, exp.Having, exp.Qualify)
        conditions = (join.args.get("on") for join in self._tree.find_all(exp.Join))
        orders = (
            q.args.get("order") for q in self._tree.find_all(exp.Query) if q.args.get("limit")
        )
        return self._inputs(part for part in (*clauses, *conditions, *orders) if part)

    def _inputs(self, expressions: Iterable[exp.Expr]) -> set[TableColumn]:
        found: set[TableColumn] = set()
        seen, pending = set(), list(expressions)
        while pending:
            expression = pending.pop()
            if id(expression) in seen:
                continue
            seen.add(id(expression))
            if id(expression) not in self._uses:
                self._uses[id(expression)] = self._used_by(expression)
            columns, behind = self._uses[id(expression)]
            found |= columns
            pending += behind
        return found

    def _used_by(self, expression: exp.Expr) -> _Uses:
        columns, behind = set(), list(_implied(expression))
        for column in expression.find_all(exp.Column):
            source = self._source(column)
            if isinstance(source, exp.Table) and source.db:
                columns.add(TableColumn(source.db, source.name, column.name))
            elif isinstance(source, exp.Table):
                behind.append(source)  # A table function, such as range().
            elif source is not None:
                behind += self._projections(source, column.name)
        return columns, behind

    def _source(self, column: exp.Column) -> exp.Expr | None:
        """The table or query that a column is taken from, in its own scope or an outer one."""
        if not column.table:
            return column.parent_select  # An alias from the same select list.
        node = column.parent
        while node is not None:
            scope = self._scopes.get(id(node))
            if scope and (source := scope.sources.get(column.table)):
                return source.expression if isinstance(source, Scope) else source
            node = node.parent
        return None

    def _projections(self, query: exp.Expr, name: str) -> list[exp.Expr]:
        """The expression behind an output column, in each branch of a union."""
        query = query.unnest()
        # The name of a recursive query stands for its first branch, but means all of them.
        if isinstance(query.parent, exp.SetOperation):
            return self._projections(query.parent, name)
        if not isinstance(query, exp.Select | exp.SetOperation):
            return [query]  # UNNEST, VALUES or LATERAL
        if name not in query.named_selects:
            return []
        return list(_in_branches(query, name, query.named_selects.index(name)))


def _in_branches(query: exp.Expr, name: str, position: int | None) -> Iterator[exp.Expr]:
    query = query.unnest()
    if isinstance(query, exp.SetOperation):
        for branch in (query.left, query.right):
            yield from _in_branches(branch, name, None if query.args.get("by_name") else position)
    elif isinstance(query, exp.Select):
        if position is None:
            yield from (item for item in query.selects if item.alias_or_name == name)
        else:
            yield query.selects[position]


def _implied(expression: exp.Expr) -> Iterator[exp.Expr]:
    """What an expression uses without naming it: a named window, or the groups of count(*)."""
    for window in expression.find_all(exp.Window):
        if window.alias and (select := window.parent_select):
            yield from (w for w in select.args.get("windows") or [] if w.name == window.alias)
    for count in expression.find_all(exp.Count):
        select = count.parent_select
        if select and (group := select.args.get("group")) and not count.find(exp.Column):
            keys = (item for item in select.selects if not item.find(exp.AggFunc))
            yield from keys if group.args.get("all") else [group]
