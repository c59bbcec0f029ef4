"""The Python API: run a study, check one, and read results as polars frames."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from netfort.errors import UsageError
from netfort.resources import EXAMPLE_STUDY

if TYPE_CHECKING:
    import polars as pl

StrPath = str | os.PathLike[str]


class Results:
    """A results database. It is open only during a call, and so always shows the latest run."""

    def __init__(self, db: StrPath = "netfort.duckdb") -> None:
        from netfort.database import open_results

        self.path = Path(db).absolute()
        open_results(self.path).close()

    def __repr__(self) -> str:
        return f"Results({str(self.path)!r})"

    def tables(self) -> list[str]:
        """The names of the tables and views in schema `main`."""
        from netfort.database import open_results
        from netfort.results.relations import relations

        with closing(open_results(self.path)) as connection:
            return sorted(relations(connection))

    def table(self, name: str) -> "pl.DataFrame":
        """A whole table or view of schema `main`, such as `ranking`."""
        from netfort.database import identifier

        return self.query(f"from {identifier('main', name)}")

    def query(
        self, sql: str, parameters: Sequence[object] | Mapping[str, object] | None = None
    ) -> "pl.DataFrame":
        """The result of read-only SQL, with `?` or `$name` bound to `parameters`."""
        import duckdb

        from netfort.database import open_results

        with closing(open_results(self.path)) as connection:
            try:
                rows = connection.sql(sql, params=parameters)
                if rows is None:
                    raise UsageError("the statement gives no rows. Use a query.")
                return rows.pl()
            except duckdb.Error as error:
                raise UsageError(str(error)) from None


def run(
    study: StrPath | None = None,
    *,
    db: StrPath = "netfort.duckdb",
    config: StrPath | None = None,
    budgets: Iterable[float] = (),
    solver: Literal["auto", "gurobi", "highs"] = "auto",
    jobs: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    wait: bool = False,
    progress: bool = False,
) -> Results:
    """Do what `netfort run` does, by default for the bundled example.

    Raises `InputError` with every problem in the study, and `NetfortError` for other failures.
    Either way the database is as it was.
    """
    from netfort.pipeline.detached import refresh_detached
    from netfort.pipeline.request import Request

    if isinstance(budgets, str):
        raise TypeError("budgets takes a list of numbers, not text")
    request = Request(
        study=EXAMPLE_STUDY if study is None else Path(study),
        database=Path(db),
        config=None if config is None else Path(config),
        solver=solver,
        jobs=jobs,
        budgets=tuple(map(float, budgets)),
        scheduler=scheduler,
        force=force,
        wait=wait,
    )
    refresh_detached(request, progress)
    return Results(db)


def check(study: StrPath, *, config: StrPath | None = None) -> "pl.DataFrame":
    """Validate a study without solving it, and return the rows of `data_quality`.

    Raises `InputError` with every problem that would stop a run.
    """
    from netfort.study.read import read_study

    return read_study(Path(study), None if config is None else Path(config)).tables["data_quality"]
