"""dbt's parse of the project, kept between runs in the user's cache folder.

Parsing takes longer than solving a county, and nothing of a study goes into it. A cache that is
missing, damaged or read-only only costs that time.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from netfort.pipeline.fingerprint import hash_project

_KEPT = 4
_SEAL = hashlib.sha256().digest_size


@contextmanager
def cached_parse(target: Path, afresh: bool = False) -> Iterator[None]:
    """Put the kept parse in dbt's target folder, and afterwards keep the one that is there."""
    parse = target / "partial_parse.msgpack"
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "netfort")
    # dbt would patch up the parse of an edited project; a new one is surer.
    entry = cache / f"parse-{hash_project()[:32]}"
    kept = b""
    with suppress(OSError):
        stored = b"" if afresh else entry.read_bytes()
        # It holds the models' SQL, so a changed byte could change the results.
        if stored[:_SEAL] == _seal(entry, stored[_SEAL:]):
            kept = stored[_SEAL:]
            target.mkdir(exist_ok=True)
            parse.write_bytes(kept)
    yield
    with suppress(OSError):
        if (made := parse.read_bytes()) != kept:
            cache.mkdir(mode=0o700, parents=True, exist_ok=True)
            partial = entry.with_suffix(f".{os.getpid()}")
            partial.write_bytes(_seal(entry, made) + made)
            partial.replace(entry)
            for old in sorted(cache.glob("parse-*"), key=os.path.getmtime)[:-_KEPT]:
                old.unlink()


def _seal(entry: Path, parse: bytes) -> bytes:
    return hashlib.sha256(entry.name.encode() + parse).digest()
