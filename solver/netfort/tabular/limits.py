"""How much netfort reads. Each limit is far above real use, and is checked before the work."""

MAX_FILE_BYTES = 2 * 2**30
MAX_UNPACKED_BYTES = 4 * 2**30
MAX_ROWS = 10_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 250_000_000


def size_text(size: int) -> str:
    """A number of bytes as people write it."""
    return f"{size / 2**30:.3g} GiB" if size >= 2**30 else f"{size / 2**20:.4g} MiB"


def table_excess(rows: int, columns: int) -> str | None:
    """What is too large about a table of this shape, if anything."""
    for count, limit, unit in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            return f"the table has {count:,} {unit}, and the limit is {limit:,}"
    return None
