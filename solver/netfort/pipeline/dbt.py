"""Running dbt, in a process of its own, against the database in a scratch folder."""

import json
import os
import re
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from netfort.errors import NetfortError
from netfort.pipeline.processes import read_line, tethered

# Files in the scratch folder. dbt is given only these fixed names, relative to that folder, so
# nothing in a user's path is ever read as Jinja, as SQL or as a URL.
DATABASE = "netfort.duckdb"
MANIFEST = "manifest.json"
LOG = "dbt.log"

_SHOWN_FAILURES = 5
_PATH_VARIABLES = ("GRB_LICENSE_FILE", "XDG_CACHE_HOME", "TMPDIR", "DASK_CONFIG")


@dataclass(frozen=True)
class Step:
    """A model or test that dbt ran. `kind` is `sql`, `python`, `test` or `hook`."""

    name: str
    kind: str
    status: str
    message: str
    seconds: float


class DbtError(NetfortError):
    """dbt failed, and its log has the details."""


class Dbt:
    """A dbt process that is starting up or waiting for its one command."""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin
        self._process = process
        self._commands = process.stdin
        self._our_models: set[str] = set()
        self._is_described = False
        self.seconds: dict[str, float] = {}

    def relations(self) -> set[tuple[str, str]]:
        """Wait until the project is parsed, and return the (schema, name) of our models."""
        parsed = self._next_event()
        self.seconds.update(parsed["seconds"])
        self._our_models = {name for _, name in parsed["relations"]}
        return {(schema, name) for schema, name in parsed["relations"]}

    def build(self, on_start: Callable[[str], None], on_count: Callable[..., None]) -> list[Step]:
        """Build and test every model, calling `on_start(name)` before each.

        `on_count(done, total, noun, gap)` hears how far the solver is.
        """
        command = ["build", "--exclude-resource-type", "unit_test", "exposure"]
        with suppress(BrokenPipeError):  # The next event says what became of the process.
            self._commands.write(json.dumps(command).encode() + b"\n")
        while (event := self._next_event())["event"] != "finished":
            if event["event"] == "started":
                on_start(event["name"])
            else:
                on_count(*event["count"])
        steps = [Step(**step) for step in event["steps"]]
        if not event["success"]:
            raise DbtError(_describe_failures(steps))
        if any(step.kind == "python" and step.name not in self._our_models for step in steps):
            # A user's model may have opened the database itself, and only this is sure to close it.
            self.wait_for_manifest()
            self._process.kill()
            self._process.wait()
        return steps

    def wait_for_manifest(self) -> None:
        """dbt writes it after a build, when it has already closed the database."""
        if not self._is_described:
            self._is_described = bool(self._next_event())

    def _next_event(self) -> dict[str, Any]:
        line = read_line(self._process)
        if not line:
            code = self._process.wait()
            if code == -9:
                raise DbtError("dbt was killed, perhaps for want of memory.")
            raise DbtError(f"dbt stopped unexpectedly (exit status {code}).")
        event: dict[str, Any] = json.loads(line)
        if event["event"] == "failed":
            raise DbtError(f"dbt failed: {event['message'].strip()}")
        return event


@contextmanager
def start_dbt(folder: Path, afresh: bool = False) -> Iterator[Dbt]:
    """Start dbt for `folder`/netfort.duckdb, which it opens only when told to build."""
    # DBT_TARGET, DBT_STATE and the like are meant for the user's other projects.
    environment = {key: value for key, value in os.environ.items() if not key.startswith("DBT_")}
    environment |= {"NETFORT_DB": DATABASE, "DO_NOT_TRACK": "1", "PYTHONUTF8": "1"}
    # The solver's own threads fill the cores, and those of NumPy's BLAS would spin beside them.
    environment.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name in _PATH_VARIABLES:  # dbt works in another folder.
        if environment.get(name):
            environment[name] = os.path.abspath(environment[name])
    arguments = [str(folder), *["afresh"] * afresh]
    module = "netfort.pipeline.dbt_process"
    with (
        open(folder / LOG, "ab") as log,
        tethered(module, *arguments, errors=log, environment=environment) as process,
    ):
        yield Dbt(process)


def _describe_failures(steps: Sequence[Step]) -> str:
    failed = [step for step in steps if step.status in ("error", "fail")]
    lines = [_describe(step) for step in failed[:_SHOWN_FAILURES]]
    if len(failed) > _SHOWN_FAILURES:
        lines.append(f"and {len(failed) - _SHOWN_FAILURES} more failures.")
    return "\n".join(dict.fromkeys(lines)) or "dbt failed."


def _describe(step: Step) -> str:
    lines = [line.strip() for line in step.message.splitlines() if line.strip()] or ["no reason"]
    if step.status == "fail":
        return f"the results failed the test {step.name} ({lines[0]})."
    if step.kind == "python":
        # dbt hands on a traceback. A NetfortError at its end was written for the user.
        if raised := re.findall(r"^\s*netfort\.[\w.]+: ", step.message, re.MULTILINE):
            return step.message.rpartition(raised[-1].strip())[2].strip()
        return f"the model {step.name} failed: {lines[-1]}"
    # dbt's first line only repeats the name, and DuckDB goes on to quote the query.
    return f"{step.name} failed: {lines[min(1, len(lines) - 1)]}"
