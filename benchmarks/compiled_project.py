"""The dbt project's compiled models, run without dbt and its seconds of start-up."""

import json
import shutil
import tempfile
import time
from collections.abc import Iterable, Mapping
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import polars as pl

from netfort.database import attach
from netfort.pipeline.raw_schema import load_study


class CompiledProject:
    """The models and tests that built `database`, over a copy of it that may be changed freely."""

    def __init__(self, database: Path) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        self._copy = Path(shutil.copyfile(database, Path(self._scratch.name, "copy.duckdb")))
        # Changes stay in memory unless they are saved.
        self.connection = attach(self._copy, "recovery_mode 'no_wal_writes'")
        self.rows("pragma disable_checkpoint_on_shutdown; set wal_autocheckpoint = '1TB'")
        [(manifest,)] = self.rows("select manifest from meta.manifest")
        self.nodes: dict[str, Any] = {
            node["name"]: node for node in json.loads(manifest)["nodes"].values()
        }
        self._parents = {
            name: {key.split(".")[-1] for key in node["depends_on"]["nodes"] if key[:6] == "model."}
            for name, node in self.nodes.items()
            if node["resource_type"] == "model" and node["fqn"][1] != "history"
        }
        self.models = list(TopologicalSorter(self._parents).static_order())

    def __enter__(self) -> "CompiledProject":
        return self

    def __exit__(self, *_: object) -> None:
        self.connection.close()
        self._scratch.cleanup()

    def load(self, tables: Mapping[str, pl.DataFrame]) -> None:
        """Replace raw tables."""
        load_study(self.connection, tables)

    def save(self, database: Path) -> None:
        """Close the copy, and keep it under this name."""
        self.connection.execute("checkpoint").close()
        shutil.move(self._copy, database)

    def upstream(self, *names: str) -> list[str]:
        """These models and all that they are built from, in build order."""
        wanted = set(names)
        for name in reversed(self.models):
            if name in wanted:
                wanted |= self._parents[name]
        return [name for name in self.models if name in wanted]

    def run(self, names: Iterable[str]) -> dict[str, float]:
        """Build the models in the order given, and return their seconds. Views need nothing."""
        seconds = {}
        for name in names:
            started = time.perf_counter()
            relation, code = self.nodes[name]["relation_name"], self.nodes[name]["compiled_code"]
            if self.nodes[name]["language"] == "python":
                module: dict[str, Any] = {}
                exec(code, module)
                dbt = module["dbtObj"](lambda table: self.connection.sql(f"from {table}"))
                self._create(relation, module["model"](dbt, self.connection))
            elif self.nodes[name]["config"]["materialized"] != "replace_view":
                self.connection.execute(f"create or replace table {relation} as {code}")
            seconds[name] = time.perf_counter() - started
        return seconds

    def failed_tests(self) -> set[str]:
        tests = (name for name, node in self.nodes.items() if node["resource_type"] == "test")
        return set(filter(self.fails, tests))

    def fails(self, test: str) -> bool:
        return bool(self.rows(self.nodes[test]["compiled_code"]))

    def rows(self, sql: str, *parameters: object) -> list[tuple[Any, ...]]:
        return self.connection.execute(sql, parameters).fetchall()

    def _create(self, relation: str, frame: pl.DataFrame) -> None:
        self.connection.register("incoming", frame.__arrow_c_stream__())
        self.connection.execute(f"create or replace table {relation} as from incoming")
        self.connection.unregister("incoming")
