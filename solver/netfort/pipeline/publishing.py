"""Copying the published database, and replacing it in one step, while clients have it open.

DuckDB lets any number of readers hold a file, or one writer. netfort only ever reads the published
file. Doing so shows that no writer has it, and keeps writers out for the moment of a copy or swap.
"""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import duckdb

from netfort.database import DatabaseBusy, ForeignFile, format_version, read_database
from netfort.errors import NetfortError, UsageError
from netfort.pipeline.progress import Progress
from netfort.pipeline.workspace import hidden_files, hidden_name

# DuckDB's write-ahead log; the one for commits during a checkpoint; and the two being merged.
LOGS = ("wal", "wal.checkpoint", "wal.recovery")
# Changes whenever a client commits: the identity, size and time of the file and of its logs.
State = tuple[str | None, ...]


class Published:
    """The place where the results are published. There may be no file there yet."""

    def __init__(self, path: Path, wait: bool, progress: Progress) -> None:
        self.path = path
        self._wait = wait
        self._progress = progress

    @contextmanager
    def held(self) -> Iterator[duckdb.DuckDBPyConnection | None]:
        """Keep writers out and read the results, if there are any. Other files are refused."""
        if not self.path.exists():
            for log in self._logs().values():
                raise UsageError(
                    f"{log} holds changes to a database that is no longer there. Move it "
                    "to where that database went, or delete it."
                )
            yield None
            return
        with closing(self._open()) as connection:
            yield connection if format_version(connection) is not None else None

    def copy_to(self, copy: Path) -> State:
        """Copy the results, with any changes that a crashed client left in the logs."""
        # Closing any handle on a file gives up the process's lock on it, so ours closes last.
        with ExitStack() as files, self.held() as connection:
            if connection is not None:
                source = files.enter_context(open(self.path, "rb"))
                with open(copy, "wb") as target:
                    shutil.copyfileobj(source, target)
                for ending, log in self._logs().items():
                    shutil.copyfile(log, _beside(copy, ending))
            return self._state()

    def replace_with(self, built: Path, copied: State, time_ns: int | None = None) -> bool:
        """Publish `built`, unless the database has changed since it was copied."""
        _flush(built)
        with self.held() as connection:
            if self._state() != copied:
                return False
            if self.path.exists():
                _copy_permissions(self.path, built)
            if time_ns:
                os.utime(built, ns=(time_ns, time_ns))
            if connection is not None and os.name != "posix":
                connection.close()  # Windows cannot replace an open file.
            try:
                # `built` has the logs' changes already, and DuckDB would apply them to it again.
                for ending, log in self._logs().items():
                    log.rename(hidden_name(self.path, f"{ending}-{_stamp(self.path)}"))
                    _flush(self.path.parent)
                built.replace(self.path)
                _flush(self.path.parent)
            finally:
                self.recover()
        return True

    def written_at(self) -> int | None:
        """The file's time in nanoseconds, unless a log holds later changes."""
        return None if self._logs() else self.path.stat().st_mtime_ns

    def recover(self) -> None:
        """Settle the logs that were put aside for a swap: back if that never happened, or away."""
        now, is_untouched = _stamp(self.path) or "", not self._logs().keys() & self._aside()
        for ending, aside in self._aside().items():
            belongs_to = aside.name.rpartition(f"{ending}-")[2]
            if belongs_to == now and is_untouched:
                aside.rename(_beside(self.path, ending))
            elif belongs_to.split("-")[0] != now.split("-")[0]:
                aside.unlink()
            else:
                kept = _beside(self.path, f"unapplied-{belongs_to}{ending.removeprefix('wal')}")
                aside.rename(kept)
                self._progress.note(
                    f"Warning: {kept} is the log of a client that crashed. The database has "
                    "been written to since, so its changes were not applied."
                )

    def _state(self) -> State:
        return _stamp(self.path), *(_stamp(_beside(self.path, ending)) for ending in LOGS)

    def _aside(self) -> dict[str, Path]:
        return {ending: path for ending in LOGS for path in hidden_files(self.path, f"{ending}-")}

    def _logs(self) -> dict[str, Path]:
        paths = {ending: _beside(self.path, ending) for ending in LOGS}
        return {ending: path for ending, path in paths.items() if path.exists()}

    def _open(self) -> duckdb.DuckDBPyConnection:
        while True:
            try:
                return read_database(self.path)
            except ForeignFile:
                raise UsageError(
                    f"{self.path} is not a netfort results database, and is never overwritten. "
                    "Name another file with --db."
                ) from None
            except DatabaseBusy as busy:
                holder = busy.holder
                if not self._wait:
                    raise NetfortError(
                        f"{self.path} is open for writing in {holder}, whose changes a refresh "
                        "would lose. Close it or open it read-only, or queue with --wait."
                    ) from None
                with self._progress.stage("wait", f"Waiting: {holder} is writing to {self.path}"):
                    time.sleep(0.5)


def _beside(database: Path, ending: str) -> Path:
    return database.with_name(f"{database.name}.{ending}")


def _stamp(path: Path) -> str | None:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return f"{status.st_ino}-{status.st_size}-{status.st_mtime_ns}"


def _copy_permissions(source: Path, target: Path) -> None:
    if os.name == "posix":
        status = source.stat()
        # Only root may give a file away, but anyone may pass it to a group of theirs.
        for owner in (-1, status.st_uid):
            with suppress(OSError):
                os.chown(target, owner, status.st_gid)
    with suppress(OSError):  # Some file systems have no permissions.
        shutil.copystat(source, target)
    os.utime(target)


def _flush(path: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
