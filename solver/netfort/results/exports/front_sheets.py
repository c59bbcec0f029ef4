"""The workbook's first two sheets, for people who decide: a summary, and what to buy."""

from typing import Any

from duckdb import DuckDBPyConnection

from netfort.database import read_records, records_if_there
from netfort.results.money import read_currency, verdict
from netfort.results.named import named_queries
from netfort.results.outlook import read_outlook

Sheet = tuple[list[str], list[tuple[Any, ...]]]


def front_sheets(connection: DuckDBPyConnection) -> dict[str, Sheet]:
    currency = read_currency(connection)
    cost = f"Cost ({currency})" if currency else "Cost"
    items = _items(connection)
    return {
        "Summary": (["Summary", "Value"], _summary(connection, cost, [row[2] for row in items])),
        "What to buy": (
            ["Order", "Item", cost, "Cost so far", "Worst-case loss that remains", "Without it"],
            items,
        ),
    }


def _items(connection: DuckDBPyConnection) -> list[tuple[Any, ...]]:
    """A file of an earlier netfort has no order, and lists the dearest first."""
    rows = records_if_there(connection, "plan_items", "from plan_items order by position")
    if not rows:
        rows = read_records(connection, named_queries()["what_to_protect"].sql)
    figures = ("cost", "cumulative_cost", "vulnerability_after", "vulnerability_without")
    return [(row.get("position"), _name(row), *map(row.get, figures)) for row in rows]


def _name(row: dict[str, Any]) -> str:
    item = row.get("item") or "{network} {kind} {component}".format_map(row)
    return f"{item} ({row['name']})" if row["name"] else item


def _summary(
    connection: DuckDBPyConnection, cost: str, costs: list[float]
) -> list[tuple[Any, ...]]:
    plans = read_records(connection, "from recommendation")
    if not plans:
        return [("Recommended plan", "none was solved within the limits that were set")]
    [plan], outlook = plans, read_outlook(connection)
    rows: list[tuple[Any, ...]] = [
        ("Recommended plan", plan["strategy"]),
        ("Why", plan.get("reason")),
        (cost, plan["allocation_cost"]),
        ("Items to pay for", sum(each > 0 for each in costs)),
        ("Items that cost nothing", costs.count(0)),
        ("Share of the loss that remains, at worst", plan["worst_vulnerability"]),
    ]
    for row in outlook.scenarios:
        rows.append((f"  in “{row['scenario']}”", row["vulnerability"]))
        if row["fresh_vulnerability"] is not None:
            rows.append((f"  in “{row['scenario']}”, on fresh draws", row["fresh_vulnerability"]))
    if hit := outlook.worst_hit:
        where = f"Share of all weighted demand lost to the worst single hit, on {_name(hit)}"
        rows.append((where, hit["recommended_loss"]))
    return rows + [("Is it worth it?", line) for line in verdict(connection)]
