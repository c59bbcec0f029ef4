"""Schema `meta`: what each run records about itself."""

import dataclasses
import json
import os
import platform
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from netfort import __version__, database
from netfort.pipeline import contents, ownership
from netfort.pipeline.fingerprint import Fingerprint
from netfort.pipeline.request import FRAMES, Request
from netfort.terminal import printable

if TYPE_CHECKING:
    from netfort.settings.declaration import Settings

_LIBRARIES = ("dbt-core", "dbt-duckdb", "duckdb", "polars", "highspy", "gurobipy")


def now() -> datetime:
    """UTC without a zone, since clients need an extension or a package to read one."""
    return datetime.now(UTC).replace(tzinfo=None)


def finished_at(connection: duckdb.DuckDBPyConnection) -> int:
    """When the last run ended, in nanoseconds. The published file is given this time."""
    last = "select epoch_us(arg_max(finished_at, run_id)) from meta.runs"
    return 1000 * int(connection.execute(last).fetchall()[0][0] or 0)


def current_run(
    connection: duckdb.DuckDBPyConnection, fingerprint: Fingerprint, written_at: int | None
) -> int | None:
    """The last run, if running again would give the same results.

    The tables of a file that was last written when that run ended need not be read.
    """
    if database.format_version(connection) != database.FORMAT_VERSION:
        return None
    last = "select run_id, input_hash, code_hash from meta.runs order by run_id desc limit 1"
    for run_id, *hashes in connection.execute(last).fetchall():
        is_same = hashes == [fingerprint.inputs, fingerprint.code]
        is_untouched = written_at == finished_at(connection)
        if is_same and ownership.is_intact(connection):
            return int(run_id) if is_untouched or not contents.altered(connection) else None
    return None


def other_study(
    connection: duckdb.DuckDBPyConnection, request: Request, fingerprint: Fingerprint
) -> str | None:
    """The last run's study, if it lay elsewhere and has no file in common with this one."""
    last = "select study, file_hashes from meta.runs order by run_id desc limit 1"
    for study, hashes in connection.execute(last).fetchall():
        is_related = set(fingerprint.files.values()) & set((hashes or {}).values())
        if study != _place(request) and not is_related:
            return printable(str(study))
    return None


def next_run_id(connection: duckdb.DuckDBPyConnection) -> int:
    [(last,)] = connection.execute("select max(run_id) from meta.runs").fetchall()
    return int(last or 0) + 1


def record_run(
    connection: duckdb.DuckDBPyConnection,
    run_id: int,
    request: Request,
    fingerprint: Fingerprint,
    settings: "Settings",
    *,
    started_at: datetime,
    seconds: Mapping[str, float],
) -> None:
    """Add the run, and forget those that the history no longer keeps."""
    [(solvers, solved_in_run)] = connection.execute(
        """
        select list(distinct solver order by solver) filter (solver is not null), max(solved_in_run)
        from solve.solve_plans
        """
    ).fetchall()
    row = {
        "run_id": run_id,
        "started_at": started_at,
        "finished_at": now(),
        "study": _place(request),
        "input_hash": fingerprint.inputs,
        "file_hashes": _as_map(fingerprint.files),
        "settings": json.dumps(dataclasses.asdict(settings)),
        "version": __version__,
        "code_hash": fingerprint.code,
        "library_versions": _as_map(_library_versions()),
        "requested_solver": request.solver,
        "solvers": solvers or [],
        "solutions_reused": bool(solved_in_run and solved_in_run < run_id),
        "solve_seconds": round(seconds["solve"], 3),
        "stage_seconds": _as_map({stage: round(value, 3) for stage, value in seconds.items()}),
    }
    columns, places = ", ".join(row), ", ".join("?" * len(row))
    connection.execute(f"insert into meta.runs ({columns}) values ({places})", list(row.values()))
    connection.execute("delete from meta.runs where run_id <= ?", [run_id - settings.history.keep])


def record_summary(connection: duckdb.DuckDBPyConnection, summary: str) -> None:
    """Keep what the run prints, which takes longer to work out than an unchanged refresh may."""
    connection.execute(
        f"create or replace table meta.summary as select {database.literal(summary)} as summary"
    )


def summary(connection: duckdb.DuckDBPyConnection) -> str:
    return "".join(text for (text,) in connection.execute("from meta.summary").fetchall())


def record_manifest(connection: duckdb.DuckDBPyConnection, manifest: Path) -> None:
    """Keep dbt's manifest, so that the docs and the lineage need nothing but the database."""
    connection.execute(
        "create or replace table meta.manifest as select ?::varchar as manifest",
        [manifest.read_text(encoding="utf-8")],
    )


def _place(request: Request) -> str:
    place = request.study if request.study == FRAMES else request.study.absolute()
    return os.fsencode(place).decode(errors="backslashreplace")


def _as_map(mapping: Mapping[str, object]) -> dict[str, list[object]]:
    return {"key": list(mapping), "value": list(mapping.values())}


def _library_versions() -> dict[str, str]:
    from importlib import metadata

    versions = {"python": platform.python_version()}
    for name in _LIBRARIES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return versions
