"""The named queries in sql/, and the header comment in which each documents itself."""

import re
from dataclasses import dataclass
from pathlib import Path

from netfort.resources import QUERIES

# A header line such as "--   top=COUNT  how many rows (default: 8)".
_PARAMETER = re.compile(r"^--   (\w+)=([A-Z]+) +(.+)$", re.MULTILINE)


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: str
    meaning: str


@dataclass(frozen=True)
class NamedQuery:
    name: str
    question: str
    parameters: tuple[Parameter, ...]
    sql: str


def named_queries() -> dict[str, NamedQuery]:
    return {path.stem: _read(path) for path in sorted(QUERIES.glob("*.sql"))}


def listing() -> str:
    """Every query with the question that it answers and its parameters."""
    queries = named_queries().values()
    width = max(len(query.name) for query in queries) + 2
    lines = []
    for query in queries:
        lines.append(f"{query.name:{width}}{query.question}")
        lines += [f"{'':{width}}  {p.name}={p.kind}: {p.meaning}" for p in query.parameters]
    return "\n".join(lines)


def _read(path: Path) -> NamedQuery:
    sql = path.read_text(encoding="utf-8")
    question = sql.splitlines()[0].removeprefix("-- ")
    parameters = tuple(Parameter(*match) for match in _PARAMETER.findall(sql))
    return NamedQuery(path.stem, question, parameters, sql)
