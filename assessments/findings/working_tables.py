"""The working of many hazards: each equation once, with a row for each hazard that uses it."""

import re
from dataclasses import dataclass, field

from assessments.engine import JsonObject
from assessments.engine.derivations import MagnitudeFrequency
from assessments.engine.result import Result
from assessments.engine.working.notation import plain

_EXPOSURE = re.compile(r"elements\.([^.]+)\.exposures\.([^.]+)")
_FREQUENCY = re.compile(r"hazards\.([^.]+)\.annual_probability")
MOST_EQUATIONS = 5
MOST_TOTALS = 2


@dataclass
class Row:
    title: str
    section: JsonObject  # the full lines
    figure: JsonObject  # the one that the row works out
    pairs: list[JsonObject] = field(default_factory=list)


@dataclass
class Table:
    heading: str
    equations: list[JsonObject]
    rows: list[Row]

    @property
    def columns(self) -> list[JsonObject]:
        """One for each F-N pair, with its `n` if every row has the same."""
        return [
            {"subgroup": pairs[0]["subgroup"], "n": plain(pairs[0]["n"], 4) * (len({p["n"] for p in pairs}) == 1)}
            for pairs in zip(*(row.pairs for row in self.rows), strict=True)
        ]


def in_tables(sections: list[JsonObject], result: Result) -> list[JsonObject]:
    """In order, each a `table`; or a `section` that is about no one hazard, with its `totals` if it has few."""
    blocks: dict[object, JsonObject] = {}
    for index, section in enumerate(sections):
        if not (found := _row_of(section, result)):
            totals = [figure for figure in section["figures"] if figure["symbol"] != "F_C"]
            blocks[index] = {"section": section, "totals": totals if len(totals) <= MOST_TOTALS else []}
            continue
        heading, row = found
        equations = _equations(section["figures"], row.figure)
        key = heading, section["address"].rpartition(".exposures.")[0], len(row.pairs)
        # A law's rows differ only in whether they are fitted, and whether their class has an upper end.
        alike = () if heading.endswith(MagnitudeFrequency.LABEL.lower()) else tuple(equations)
        table = blocks.setdefault((key, alike), {"table": Table(heading, [], [])})["table"]
        known = {(each["symbol"], each["formula"]) for each in table.equations}
        table.equations += [figure for equation, figure in equations.items() if equation not in known]
        table.equations.sort(key=lambda figure: not alike and figure["symbol"] == row.figure["symbol"])
        table.rows.append(row)
    return list(blocks.values())


def _row_of(section: JsonObject, result: Result) -> tuple[str, Row] | None:
    """With the heading of its table."""
    figures = section["figures"]
    if (at := _FREQUENCY.fullmatch(section["address"])) and figures:
        return figures[-1]["label"], Row(result["hazards"][at[1]]["name"], section, figures[-1])
    risk = next((figure for figure in figures if figure["symbol"] == "R(LOL)"), None)
    if (at := _EXPOSURE.fullmatch(section["address"])) and risk:
        element = result["elements"][at[1]]
        row = Row(result["hazards"][at[2]]["name"], section, risk, element["hazards"][at[2]]["pairs"])
        by = f", by equation {risk['equation']}" if risk["equation"] else ""
        return f"Hazards at {element['name']}{by}", row
    return None


def _equations(figures: list[JsonObject], leading: JsonObject) -> dict[tuple[str, str], JsonObject]:
    """Those of a row's columns; and, if they are few, of the figures that those are worked from."""
    columns = [figure for figure in figures if figure is leading or figure["symbol"] in ("F", "N")]
    used = {word for figure in columns for word in figure["formula"].split()}
    used |= {word.lstrip("(").partition(")^")[0] for word in used}
    earlier = [figure for figure in figures if figure in columns or figure["symbol"] in used]
    few, many = (
        {(each["symbol"], each["formula"]): each for each in chosen if " " in each["formula"]}
        for chosen in (columns, earlier)
    )
    return many if len(many) <= MOST_EQUATIONS else few
