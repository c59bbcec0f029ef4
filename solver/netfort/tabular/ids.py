"""Ids for the rows that netfort itself adds to a table."""

from collections.abc import Collection


def unused(name: str, taken: Collection[str]) -> str:
    """`name`, or failing that `name#2` and so on."""
    number, free = 1, name
    while free in taken:
        number += 1
        free = f"{name}#{number}"
    return free
