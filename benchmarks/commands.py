"""How long an analyst waits for each command on shelby, or on the example where that is missing."""

import argparse
import statistics
import tempfile
from pathlib import Path

from benchmarks.whole_run import county, measure
from netfort.results.named import named_queries
from netfort.terminal import format_table

HELP_TARGET, QUERY_TARGET, REPORT_TARGET = 0.4, 0.7, 5.0


def commands(database: Path, folder: Path) -> dict[str, tuple[float | None, list[object]]]:
    """For each row of the table, its target in seconds and its arguments."""
    top = "select top 8 * from ranking order by rank"
    on_results: dict[str, tuple[float | None, list[object]]] = {
        **{f"query {name}": (QUERY_TARGET, ["query", name]) for name in named_queries()},
        "query SQL": (QUERY_TARGET, ["query", "from ranking"]),
        "query SQL --dialect tsql": (QUERY_TARGET, ["query", top, "--dialect", "tsql"]),
        "report": (REPORT_TARGET, ["report", "--out", folder / "report.html"]),
        "docs": (None, ["docs", "--out", folder / "docs"]),
        "lineage ranking.closeness": (None, ["lineage", "ranking.closeness"]),
        **{
            f"export --format {kind}": (None, ["export", folder / kind, "--format", kind])
            for kind in ("csv", "parquet", "xlsx", "geojson")
        },
    }
    for _, arguments in on_results.values():
        arguments += ["--db", database]
    return {"--help": (HELP_TARGET, ["--help"]), **on_results}


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="default: %(default)s")
    options = parser.parse_args(argv)
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        database, cache = folder / "results.duckdb", folder / "cache"
        measure("-m", "netfort", "run", county(), "--db", database, cache=cache)
        for name, (target, arguments) in commands(database, folder).items():
            runs = [
                measure("-m", "netfort", *arguments, cache=cache) for _ in range(options.repeats)
            ]
            seconds = statistics.median(run.seconds for run in runs)
            cpu_seconds = statistics.median(run.cpu_seconds for run in runs)
            verdict = None if target is None else "met" if seconds < target else "MISSED"
            rows.append((name, round(seconds, 3), round(cpu_seconds, 3), target, verdict))
    print(f"Commands on {county().name}, start-up included, median of {options.repeats}\n")
    print(format_table(["netfort", "seconds", "CPU seconds", "target", ""], rows))


if __name__ == "__main__":
    main()
