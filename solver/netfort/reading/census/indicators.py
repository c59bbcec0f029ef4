"""The list of indicators: the default one, or a study's own indicators.csv."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from netfort.reading.census.variables import Variable, code_of, fold
from netfort.reading.files import find
from netfort.reading.findings import Findings, nearest, quoted
from netfort.reading.loading import load_grid
from netfort.resources import DEFAULT_INDICATORS

POPULATION = "population"

_COLUMNS = ("indicator", "sign", "recipe", "part", "variable", "label", "codes")
_SIGNS = {
    **dict.fromkeys(("+", "1", "+1", "1.0", "1,0", "plus", "positive"), 1),
    **dict.fromkeys(("-", "-1", "-1.0", "-1,0", "minus", "negative"), -1),
}
_YEARS = re.compile(r"(\d{4})(?:-(\d{4}))?=(\S+)")


@dataclass(frozen=True)
class Term:
    """One row of the list: a variable in the numerator or denominator of an indicator's recipe."""

    indicator: str
    recipe: int
    part: str
    variable: Variable
    sign: int


@dataclass(frozen=True)
class Indicators:
    terms: tuple[Term, ...]
    file: str | None = None  # None for the default list

    @property
    def variables(self) -> list[Variable]:
        return list(dict.fromkeys(term.variable for term in self.terms))

    def recipes(self) -> dict[str, list[list[Variable]]]:
        """The variables of each indicator's recipes, the preferred recipe first."""
        found: dict[str, dict[int, list[Variable]]] = {term.indicator: {} for term in self.terms}
        for term in sorted(self.terms, key=lambda term: term.recipe):
            found[term.indicator].setdefault(term.recipe, []).append(term.variable)
        return {name: list(recipes.values()) for name, recipes in found.items()}

    def supplied_by(self, variables: Collection[Variable]) -> dict[str, list[Variable]]:
        """For each indicator, the first recipe that needs nothing but `variables`."""
        return {
            name: complete[0]
            for name, recipes in self.recipes().items()
            if (complete := [r for r in recipes if all(v in variables for v in r)])
        }


@cache
def default_indicators() -> Indicators:
    findings = Findings()
    terms = _read_terms(DEFAULT_INDICATORS, findings, None)
    findings.raise_problems()
    return Indicators(tuple(terms))


def read_indicators(folder: Path, findings: Findings, encoding: str | None) -> Indicators | None:
    """The list that the study uses, or None after reporting what is wrong with it."""
    paths = find(folder, "indicators")
    if not paths:
        return default_indicators()
    file, before = paths[0].name, len(findings.problems)
    if len(paths) > 1:
        findings.problem(file, f"{paths[1].name} also lists indicators", "Keep one of the two")
    terms = _read_terms(paths[0], findings, encoding)
    if len(findings.problems) > before:
        return None
    if all(term.indicator == POPULATION for term in terms):
        findings.problem(file, "the list has no indicator", "Add one, or remove the file")
        return None
    if all(term.indicator != POPULATION for term in terms):
        own = {term.variable.name: term.variable for term in terms}
        terms += [
            Term(POPULATION, term.recipe, term.part, own.get(term.variable.name, term.variable), 0)
            for term in default_indicators().terms
            if term.indicator == POPULATION
        ]
    return Indicators(tuple(terms), file)


class _BadCell(Exception):
    def __init__(self, column: str, message: str, remedy: str) -> None:
        self.column, self.message, self.remedy = column, message, remedy


def _read_terms(path: Path, findings: Findings, encoding: str | None) -> list[Term]:
    rows = _read_rows(path, findings, encoding)
    # A sign, a label or codes need to be written only once for each indicator or variable.
    signs: dict[str, int] = {}
    variables: dict[str, Variable] = {}
    terms: dict[tuple[str, int, str, str], int] = {}
    for row, cells in rows.items():
        try:
            key = indicator, _, _, name = _term(cells)
            if key in terms:
                raise _BadCell("variable", f"row {terms[key]} has the same term", "Remove one")
            terms[key] = row
            if indicator != POPULATION and "sign" in cells:
                sign = _sign(cells["sign"])
                if signs.setdefault(indicator, sign) != sign:
                    message = f"an earlier row gives {quoted(indicator)} the other sign"
                    raise _BadCell("sign", message, "Give each indicator one sign")
            if "label" in cells or "codes" in cells:
                variable = _variable(name, cells)
                if variables.setdefault(name, variable) != variable:
                    message = f"an earlier row describes {quoted(name)} differently"
                    raise _BadCell(
                        "label", message, "Give each variable one label and one code list"
                    )
        except _BadCell as bad:
            findings.problem(path.name, bad.message, bad.remedy, row=row, column=bad.column)
    tops = {key[:2] for key in terms if key[2] == "numerator"}
    for key, row in terms.items():
        if key[:2] not in tops:
            message = f"this recipe of {quoted(key[0])} has no numerator"
            findings.problem(path.name, message, "Add a row for it", row=row, column="part")
    return [
        Term(
            indicator,
            recipe,
            part,
            variables.get(name, Variable(name)),
            0 if indicator == POPULATION else signs.get(indicator, 1),
        )
        for indicator, recipe, part, name in terms
    ]


def _read_rows(path: Path, findings: Findings, encoding: str | None) -> dict[int, dict[str, str]]:
    """The filled cells of each row below the header."""
    file = path.name
    grid = load_grid(path, file, findings, encoding, is_name=lambda cell: fold(cell) in _COLUMNS)
    if grid is None:
        return {}
    tops = [[fold(cell or "") for cell in row] for row in grid.top()]
    at = next((at for at, names in enumerate(tops) if "indicator" in names), None)
    if at is None:
        remedy = "Begin with the header indicator,sign; a table of values belongs in census/"
        findings.problem(file, "the column 'indicator' is missing", remedy)
        return {}
    names, header_row = tops[at], grid.cells["row"][at]
    for name in dict.fromkeys(filter(None, names)):
        if name in _COLUMNS and names.count(name) > 1:
            findings.problem(file, f"there are two columns {name!r}", "Remove one", row=header_row)
        elif name not in _COLUMNS and (meant := nearest(name, set(_COLUMNS) - set(names), 0.75)):
            message = f"the column {quoted(name)} is unknown"
            findings.problem(file, message, f"Rename it to {meant!r}", row=header_row)
    if "sign" not in names:
        message = "there is no column 'sign', so a higher value always means more vulnerable"
        findings.warn("assumed", "indicators", message, file=file)
    rows = {}
    for row, _, *cells in grid.cells.slice(at + 1).iter_rows():
        filled = [(name, cell) for name, cell in zip(names, cells, strict=True) if cell]
        if any(not name for name, _ in filled):
            message = "a cell is outside the named columns"
            findings.problem(file, message, "Put quotes around text that holds a comma", row=row)
        elif known := {name: cell for name, cell in filled if name in _COLUMNS}:
            rows[row] = known
    return rows


def _term(cells: dict[str, str]) -> tuple[str, int, str, str]:
    if "indicator" not in cells:
        raise _BadCell("indicator", "the cell is empty", "Name the indicator in each of its rows")
    indicator = POPULATION if fold(cells["indicator"]) == POPULATION else cells["indicator"]
    recipe = re.fullmatch(r"([0-9]{1,6})(?:[.,]0+)?", cells.get("recipe", "1"))
    if not recipe:
        message = f"{quoted(cells['recipe'])} is not a whole number"
        raise _BadCell("recipe", message, "Number an indicator's alternatives 1, 2, ...")
    part = cells.get("part", "numerator").lower()
    if part not in ("numerator", "denominator"):
        raise _BadCell("part", f"{quoted(part)} is not a part", "Write numerator or denominator")
    name = cells.get("variable", cells["indicator"])
    return indicator, int(recipe[1]), part, code_of(name) or name


def _sign(text: str) -> int:
    sign = _SIGNS.get(re.sub("[−–]", "-", text.lower().lstrip("'").replace(" ", "")))
    if sign is None:
        remedy = "Write + if a higher value means more vulnerable, and - if it means less"
        raise _BadCell("sign", f"{quoted(text)} is not a sign", remedy)
    return sign


def _variable(name: str, cells: dict[str, str]) -> Variable:
    codes = {}
    for entry in cells.get("codes", "").split():
        match = _YEARS.fullmatch(entry)
        code = match and code_of(match[3])
        if not match or not code:
            remedy = "Write years and codes like 2017-2021=DP05_0071 2022=DP05_0073"
            raise _BadCell("codes", f"{quoted(entry)} is not a year and a code", remedy)
        codes.update(dict.fromkeys(range(int(match[1]), int(match[2] or match[1]) + 1), code))
    labels = tuple(filter(None, map(str.strip, cells.get("label", "").split("|"))))
    return Variable(name, labels, codes)
