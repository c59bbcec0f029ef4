"""Time `netfort report`, as a user runs it, on a study or on a database that is already built."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import netfort

SHELBY = Path(__file__).resolve().parents[2] / "shared" / "studies" / "shelby"
TARGET_SECONDS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", nargs="?", type=Path, default=SHELBY, help="default: shelby")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    if not options.source.exists():
        parser.error(f"{options.source} is missing; name a study folder or a results database")
    with tempfile.TemporaryDirectory() as scratch:
        database, out = options.source, Path(scratch, "report.html")
        if database.is_dir():
            database = Path(scratch, "netfort.duckdb")
            netfort.run(options.source, db=database)
        command = [sys.executable, "-m", "netfort", "report", "--db", database, "--out", out]
        seconds = []
        for _ in range(options.repeats):
            started = time.perf_counter()
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            seconds.append(time.perf_counter() - started)
        print(f"| Report of | Median (target on shelby: {TARGET_SECONDS} s) | Slowest | File |")
        print("|---|---|---|---|")
        print(
            f"| {options.source.name} | {statistics.median(seconds):.2f} s | {max(seconds):.2f} s "
            f"| {out.stat().st_size / 1e6:.1f} MB |"
        )


if __name__ == "__main__":
    main()
