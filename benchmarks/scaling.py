"""A whole default run on each shape: its time, its memory, and how it grows with the network.

python -m benchmarks.scaling                  every shape
python -m benchmarks.scaling grid --seed 7    one of them, drawn differently
"""

import tempfile
from pathlib import Path

import netfort
from benchmarks import shapes
from benchmarks.whole_run import measure
from netfort.terminal import format_table

# The seconds that the solver's threads spent on each front.
JOINT_OVER_SINGLES = """
    select sum(seconds) filter (solved_for = 'joint') / sum(seconds) filter (solved_for != 'joint')
    from solve.solve_plans join strategies using (strategy)
"""


def run(study: Path, scratch: Path) -> tuple[float, float, float]:
    """Seconds, gigabytes, and the joint front's time over that of the three single fronts."""
    database, defaults = scratch / f"{study.name}.duckdb", scratch / "defaults.toml"
    defaults.write_text("")
    options = ("--db", database, "--config", defaults, "--solver", "highs")
    usage = measure("-m", "netfort", "run", study, *options, cache=scratch)
    joint = netfort.Results(database).query(JOINT_OVER_SINGLES).item()
    return usage.seconds, usage.peak_mb / 1000, joint


def main() -> None:
    options, rows = shapes.parser(__doc__).parse_args(), []
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        run(shapes.star(scratch / "first", 10, 0), scratch)  # Parses the dbt project.
        for name in options.shapes or shapes.NAMES:
            if name in shapes.SCALABLE:
                small, large = (
                    run(shapes.write(name, scratch, nodes, options.seed), scratch)
                    for nodes in (1000, 10_000)
                )
                rows.append((name, *large, small[0], large[0] / small[0]))
            else:
                rows.append((name, *run(shapes.write(name, scratch), scratch), None, None))
            print(f"{name}: {rows[-1][1]:.0f} s", flush=True)
    columns = ["shape", "seconds", "GB", "joint / 3 fronts", "at 1,000 nodes", "growth"]
    print(format_table(columns, rows))


if __name__ == "__main__":
    main()
