"""How a whole run with a sampled scenario grows from 100 to 1,000 draws."""

import tempfile
from pathlib import Path

import netfort
from benchmarks.whole_run import SHELBY, measure
from netfort.resources import EXAMPLE_STUDY
from netfort.terminal import format_table


def main() -> None:
    study, hazard = SHELBY.with_name("shelby-2015"), "quake_m7"
    if not study.is_dir():
        study, hazard = EXAMPLE_STUDY, "earthquake"
    figures = {}
    with tempfile.TemporaryDirectory() as folder:
        for draws in (100, 1000):
            config, database = Path(folder, f"{draws}.toml"), Path(folder, f"{draws}.duckdb")
            config.write_text(f'[scenarios]\nuse = ["{hazard}"]\ndraws = {draws}\n')
            command = ("run", study, "--config", config, "--db", database, "--solver", "highs")
            usage = measure("-m", "netfort", *command, cache=Path(folder, f"cache-{draws}"))
            solving = netfort.Results(database).query("select solve_seconds from runs").item()
            figures[f"{draws:,}"] = usage.seconds, solving, usage.peak_mb
    few, many = figures.values()
    figures["ratio"] = many[0] / few[0], many[1] / few[1], many[2] / few[2]
    print(f"netfort run on {study.name} with the hazard {hazard}.\n")
    rows = [(name, *values) for name, values in figures.items()]
    print(format_table(["draws", "whole run s", "of which solving s", "peak MB"], rows))


if __name__ == "__main__":
    main()
