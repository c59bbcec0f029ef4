"""The lock that keeps runs apart, and the scratch folder of the run that holds it."""

import json
import os
import platform
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from netfort.errors import NetfortError
from netfort.pipeline.progress import Progress

_HOLDER = "holder.json"


def hidden_name(database: Path, ending: str) -> Path:
    return database.with_name(f".{database.name}.{ending}")


def hidden_files(database: Path, kind: str) -> list[Path]:
    """What lies beside the database under `hidden_name(database, kind + ANYTHING)`."""
    prefix = hidden_name(database, kind).name
    return [path for path in database.parent.iterdir() if path.name.startswith(prefix)]


@contextmanager
def workspace(database: Path, wait: bool, progress: Progress) -> Iterator[Path]:
    """Be the only run on `database`, with an empty folder on the same file system.

    The lock is the operating system's, so it goes when its holder does. A folder that is there
    once the lock is ours was left by a run that was killed.
    """
    lock = FileLock(hidden_name(database, "lock"))
    try:
        lock.acquire(blocking=False)
    except Timeout:
        busy = f"{_describe_holder(database)} is refreshing {database}"
        if not wait:
            raise NetfortError(f"{busy}. Try again later, or queue with --wait.") from None
        with progress.stage("wait", f"Waiting: {busy}"):
            lock.acquire()
    try:
        for abandoned in hidden_files(database, "build-"):
            shutil.rmtree(abandoned, ignore_errors=True)
        prefix = hidden_name(database, "build-").name
        with tempfile.TemporaryDirectory("", prefix, database.parent, True) as folder:
            started = datetime.now().astimezone().isoformat(" ", "seconds")
            holder = {"process": os.getpid(), "host": platform.node(), "started": started}
            Path(folder, _HOLDER).write_text(json.dumps(holder), encoding="utf-8")
            yield Path(folder)
    finally:
        # Removed while it is held. filelock sees to it that a waiting run locks the next file.
        with suppress(OSError):
            os.unlink(lock.lock_file)
        lock.release()


def _describe_holder(database: Path) -> str:
    for folder in hidden_files(database, "build-"):
        try:
            holder = json.loads((folder / _HOLDER).read_text(encoding="utf-8"))
        except PermissionError:
            return f"a run by the user with id {folder.stat().st_uid}"
        except (OSError, ValueError):
            continue
        return "another run (process {process} on {host}, since {started})".format_map(holder)
    return "another run"
