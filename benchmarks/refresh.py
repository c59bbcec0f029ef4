"""Refreshes of shelby, or of the example where that is missing: their time and the file's size."""

import argparse
import statistics
import tempfile
from pathlib import Path

from benchmarks.whole_run import county, measure
from netfort.terminal import format_table


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--refreshes", type=int, default=6, help="default: %(default)s")
    options = parser.parse_args(argv)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        database, config = folder / "results.duckdb", folder / "settings.toml"

        def run(edit: int) -> tuple[float, float]:
            config.write_text(f"# Edit {edit}\n[history]\nkeep = 3\n", encoding="utf-8")
            command = ("run", county(), "--db", database, "--config", config)
            seconds = measure("-m", "netfort", *command, cache=folder / "cache").seconds
            return seconds, database.stat().st_size / 1e6

        rows = [("first run", *run(0))]
        unchanged = [run(0) for _ in range(5)]
        rows.append(
            ("unchanged, median of 5", *map(statistics.median, zip(*unchanged, strict=True)))
        )
        for edit in range(1, options.refreshes + 1):
            rows.append((f"edit {edit}, solutions reused", *run(edit)))
    print(f"Refreshes of {county().name}, keeping 3 runs\n")
    print(format_table(["run", "seconds", "file MB"], rows))


if __name__ == "__main__":
    main()
