"""What `netfort run` prints: the results at a glance, read back from the database."""

from collections.abc import Iterator

import duckdb

from netfort.database import read_records
from netfort.tabular.quality_summary import summarise_quality
from netfort.terminal import format_records, format_table, printable

_TOP = 8


def summarise(connection: duckdb.DuckDBPyConnection) -> str:
    sections = [
        _table(
            connection,
            "Baselines: each scenario with no protection",
            """
            select scenario, shortfall, weighted_shortfall, total_cost, floor_vulnerability
            from baselines
            """,
        ),
        _ranking(connection),
        _table(
            connection,
            "The best plan for each budget",
            """
            select strategy, budget, strategies.allocation_cost, worst_vulnerability, rank
            from strategies left join ranking using (strategy)
            where solved_for = 'budget' order by budget, strategy
            """,
        ),
        _table(
            connection,
            "Sampled scenarios: the recommended plan on its own draws and on fresh ones",
            """
            select strategy, scenario, vulnerability, fresh_vulnerability
            from out_of_sample semi join recommendation using (strategy) order by scenario
            """,
        ),
        "\n".join(printable(line) for line in _findings(connection)),
    ]
    return "\n\n".join(section for section in sections if section)


def quality_report(connection: duckdb.DuckDBPyConnection) -> list[str]:
    rows = read_records(connection, "from data_quality")
    lines = [printable(line) for line in summarise_quality(rows)]
    return [*lines, '  See them all with: netfort query "from data_quality"'] if lines else []


def _table(connection: duckdb.DuckDBPyConnection, title: str, query: str) -> str:
    """The rows of a query under a title, or nothing if there are none."""
    rows = read_records(connection, query)
    return f"{title}\n{format_records(rows)}" if rows else ""


def money(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 1000 else f"{amount:.4g}"


def _ranking(connection: duckdb.DuckDBPyConnection) -> str:
    [(count,)] = connection.execute("select count(*) from ranking").fetchall()
    title = f"The top {_TOP} of {count} strategies" if count > _TOP else "All strategies"
    top = connection.execute(
        f"""
        select rank, strategy, closeness, allocation_cost, list(vulnerability order by position)
        from ranking inner join robustness using (strategy) inner join scenarios using (scenario)
        group by all order by rank, strategy limit {_TOP}
        """
    ).fetchall()
    if not top:
        return ""
    scenarios = connection.execute("select scenario from scenarios order by position").fetchall()
    columns = ["rank", "strategy", "closeness", "allocation_cost", *(name for (name,) in scenarios)]
    table = format_table(columns, [(*row, *scores) for *row, scores in top])
    return f"{title} by TOPSIS, with the vulnerability in each scenario\n{table}"


def _findings(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    query = "select strategy, allocation_cost, worst_vulnerability, reason from recommendation"
    recommended = connection.execute(query).fetchall()
    for strategy, cost, worst, reason in recommended:
        yield f"Recommended: {_plan(strategy, cost, worst)}, {reason}."
    if not recommended:
        yield "No strategy can be recommended: none was solved within the limits that were set."

    query = """
        select single_strategy, single_cost, single_worst_vulnerability,
            robust_strategy, robust_cost, robust_worst_vulnerability
        from joint_gain where (select count(*) from scenarios) > 1
    """
    for row in connection.execute(query).fetchall():
        yield f"Best-ranked plan for one scenario: {_plan(*row[:3])}."
        yield f"Safest plan for all scenarios at no more than {row[0]} costs: {_plan(*row[3:])}."

    for status, meaning in (
        ("unreachable", "Unreachable, as no amount of protection meets their epsilon"),
        ("time_limit", "Stopped at the time limit, so perhaps not the best"),
    ):
        query = f"select strategy from strategies where status = '{status}'"
        if names := [name for (name,) in connection.execute(query).fetchall()]:
            yield f"{meaning}: {', '.join(names)}."

    query = """
        select solver, count(*), min(solver_note) from strategies
        where solver is not null group by solver order by solver
    """
    for solver, count, note in connection.execute(query).fetchall():
        reason = f" ({note.rstrip('.')})" if note else ""
        yield f"Solver: {solver} for {count} {'plan' if count == 1 else 'plans'}{reason}."


def _plan(strategy: str, cost: float, worst: float) -> str:
    return f"{strategy} (cost {money(cost)}, worst-case vulnerability {worst:.3f})"
