"""The failures that netfort reports to its users as a message instead of a traceback."""

from collections.abc import Iterable
from dataclasses import dataclass


class NetfortError(Exception):
    """Something went wrong that is not the input's fault. The message says what to do."""

    exit_code = 1


class UsageError(NetfortError):
    """The command, or a file that it names, cannot be used as given."""

    exit_code = 2


@dataclass(frozen=True)
class Problem:
    """One fault in a user's file. `row` counts as a spreadsheet or an editor does, from 1."""

    file: str
    message: str
    remedy: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.message}. {self.remedy}."


class InputError(UsageError):
    """Every problem that was found in a study, reported in one go."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        count = len(self.problems)
        head = f"{count} problem{'' if count == 1 else 's'} in the input:"
        return "\n  ".join([head, *map(str, self.problems)])
