"""The working. Each equation is stated once; many hazards are one worked in full and a row for each."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from string import ascii_lowercase
from typing import cast

from assessments.engine import JsonObject
from assessments.engine.working.notation import plain
from assessments.findings.results import Findings
from assessments.findings.working import source_of
from assessments.reports.description import (
    Band,
    Block,
    Cell,
    Column,
    Figure,
    Heading,
    Paragraph,
    Table,
    Words,
    bold,
    detail,
    equation,
)

from .drawing import drawn, exhibit
from .inputs import FEW, bare, heading_of
from .results import MOST_RANKED, hazard_shares
from .tables import MOST_COLUMNS, by_hazard

MOST_TERMS = 6  # of a sum or product that is written out
LEAST_OF_NOTE = 1e-6  # of the chance of two impacts in a year, which enters no result
_OF_A_HAZARD = re.compile(r"(elements\.[^.]+\.exposures|hazards)\.([^.]+)(?:\.(\w+))?")
_OUTPUTS = ("R(LOL)", "F", "N")
_COLUMNS = [Column("Figure", 1), Column("Working", 2.1)]


def blocks(findings: Findings, printed: Sequence[JsonObject]) -> Iterator[Block]:
    yield Paragraph(
        "Figures are shown rounded, but nothing is rounded between steps. "
        "Each equation is stated where it is first used.",
        "lead-in",
    )
    if findings.worksheet:
        yield from _pathway(findings, stays=False)
    families: dict[object, list[JsonObject]] = defaultdict(list)
    for section in printed:
        families[_family(section)].append(section)
    many = {id(section): found for found in families.values() if len(found) > FEW for section in found}
    lines = _Lines()
    for section in printed:
        family = many.get(id(section))
        if not family:
            lines.add(section)
            if section["exhibits"]:
                yield from lines.table()
                yield from (block for each in section["exhibits"] for block in exhibit(each, section["heading"]))
        elif section is family[0]:
            yield from lines.table()
            yield from _tabulated(family, findings, lines)
    yield from lines.table()
    if len(findings.hazards) > MOST_RANKED:
        yield hazard_shares(findings)
    if not findings.worksheet:  # with the record, it fills a last page that would be all but empty
        yield from _pathway(findings, stays=True)


def _pathway(findings: Findings, *, stays: bool) -> Iterator[Block]:
    if (flowchart := findings.flowchart)["steps"]:
        caption = "The guideline's flowchart, with this assessment's pathway in colour"
        yield Figure(caption, drawn("flowchart.svg", flowchart=flowchart)[0], width_mm=58, stays=stays)


def _family(section: JsonObject) -> object:
    """Alike for the sections that work out the same figures for different hazards."""
    at = _OF_A_HAZARD.fullmatch(section["address"])
    has_own_evidence = at and at[3] and any(each["kind"] != "chart" for each in section["exhibits"])
    if not at or has_own_evidence:
        return id(section)
    return at[1], at[3], *((figure["symbol"], figure["label"]) for figure in section["figures"])


def _shortened(formula: str) -> str:
    """A long sum or product in Σ or Π; or nothing, if it is not one."""
    is_product = formula.startswith("1 − (1 − ")
    terms = re.findall(r"\(1 − \S+\)", formula) if is_product else formula.split(" + ")
    joint = " × " if is_product else " + "
    if "1 − " * is_product + joint.join(terms) != formula or len(terms) <= MOST_TERMS:
        return ""
    parts, counts = list[str](), list[int]()
    for alike, found in groupby(
        terms, lambda term: re.sub(r"(?<=[_s])\d+", "", term).replace("_ ", " ").rstrip("_").replace("_)", ")")
    ):
        run = list(found)
        parts += [f"{'Π' if is_product else 'Σ'} {alike}"] if len(run) > 2 else run
        counts += [len(run)] * (len(run) > 2)
    return f"{'1 − ' * is_product}{joint.join(parts)}, with {sum(counts):,} terms" if counts else ""


class _Lines:
    """Sections in full, gathered into a table until something else comes between them."""

    def __init__(self) -> None:
        self.rows: list[Sequence[Cell] | Band] = []
        self.headings: list[str] = []
        self.stated: set[tuple[str, str]] = set()
        self.has_begun = False

    def add(self, section: JsonObject, *, numbered: bool = True) -> None:
        self.headings.append(section["heading"])
        self.rows.append(Band(section["heading"]))
        if section["given"]:
            self.rows.append(["Given", "; ".join(f"{label.rstrip('?')}: {text}" for label, text in section["given"])])
        about = ""
        for figure in section["figures"]:
            if figure["symbol"] == "P_twice" and figure["value"] < LEAST_OF_NOTE:
                continue
            afterwards, _, label = figure["label"].rpartition(", afterwards. ")
            if afterwards != about:  # an option works out again the hazards that it changes
                if isinstance(self.rows[-1], Band):
                    self.rows.pop()
                topic = f"{afterwards}, afterwards" if afterwards else "lives saved and costs"
                self.rows.append(Band(f"{section['heading']}: {topic}"))
            about = afterwards
            symbol = figure.get("numbered", figure["symbol"]) if numbered else figure["symbol"]
            last = self.rows[-1]
            if label.startswith("People in one unit") and not figure["formula"] and not isinstance(last, Band):
                n = bold(plain(figure["value"], 4))  # it only repeats an input, so it goes beside its F
                self.rows[-1] = [last[0], [cast("Words", last[1]), ", at ", equation(f"{symbol}\xa0=\xa0"), n]]
                continue
            source = detail(source_of(figure)) if (figure["symbol"], figure["formula"]) not in self.stated else ""
            self.rows.append([[label, source], self._worked(symbol, figure)])

    def _worked(self, symbol: str, figure: JsonObject) -> Words:
        formula, substituted, value = (
            figure["formula"],
            figure["substituted"],
            bold(equation(plain(figure["value"], 4))),
        )
        if short := _shortened(formula):
            sum_, _, count = short.rpartition(", ")
            which = ", one for each F at that N" * (figure["symbol"] == "F_C")
            return [equation(f"{symbol} = {sum_} = "), value, detail(count.capitalize() + which)]
        if (figure["symbol"], formula) in self.stated and substituted:
            formula = ""
        self.stated.add((figure["symbol"], figure["formula"]))
        sides = (
            f"{symbol} = "
            + (formula and formula + ("\n= " if substituted else " = "))
            + (substituted and f"{substituted} = ")
        )
        return [equation(sides), value]

    def table(self, caption: str = "") -> Iterator[Block]:
        if len(self.rows) > len(self.headings):
            first, last = self.headings[0], self.headings[-1]
            whole = f"Working: {first}" if first == last else "Working, continued" if self.has_begun else "Working"
            self.has_begun = True
            yield Table(caption or whole, _COLUMNS, self.rows[self.rows[0] == Band(first) and first == last :])
        self.rows, self.headings = [], []


def _tabulated(family: list[JsonObject], findings: Findings, lines: _Lines) -> Iterator[Block]:
    first = family[0]
    at = [found for section in family if (found := _OF_A_HAZARD.fullmatch(section["address"]))]
    place = f" at {findings.result['elements'][at[0][1].split('.')[1]]['name']}" if at[0][1] != "hazards" else ""
    title = (first["figures"][-1]["label"] if at[0][3] else "Hazards") + place
    yield Heading(title, 3)
    lines.add(first | {"figures": [f for f in first["figures"] if f["symbol"] != "P_twice"]}, numbered=False)
    yield from lines.table(f"One worked in full: {first['heading']}")
    yield from (block for each in first["exhibits"] for block in exhibit(each, first["heading"]))
    columns, note = _columns(family, findings, outputs=not at[0][3])
    others, letters = _other_equations(family, lines)
    if others:
        yield from (Paragraph("A row that is marked with a letter uses that equation instead:", "lead-in"), *others)
    names = [
        [findings.result["hazards"][found[2]]["name"], own and f" ({own})"]
        for found, own in zip(at, letters, strict=True)
    ]
    sized = [(Column(heading, max(7, *map(len, cells)) / 8.5), cells) for heading, cells in columns]
    yield from by_hazard(f"{title}: a row for each", names, sized, note)


def _other_equations(family: list[JsonObject], lines: _Lines) -> tuple[list[Block], list[str]]:
    """Those that the worked row does not use, each under a letter; and the letters of each row."""
    lettered: dict[tuple[str, str], tuple[str, JsonObject]] = {}
    used = []
    for section in family:
        own = []
        for figure, worked in zip(section["figures"], family[0]["figures"], strict=True):
            if figure["formula"] != worked["formula"]:
                key = figure["symbol"], figure["formula"]
                own.append(
                    lettered.setdefault(key, (ascii_lowercase[len(lettered) % 26] * (1 + len(lettered) // 26), figure))[
                        0
                    ]
                )
        used.append(", ".join(dict.fromkeys(own)))
    lines.stated |= lettered.keys()
    stated: list[Block] = [
        Paragraph(
            [
                f"({letter})  ",
                equation(f"{symbol} = {formula or 'as given'}"),
                (source := source_of(figure)) and f"  ({source})",
            ]
        )
        for (symbol, formula), (letter, figure) in lettered.items()
    ]
    return stated, used


def _columns(
    family: list[JsonObject], findings: Findings, *, outputs: bool
) -> tuple[list[tuple[Words, list[str]]], Words]:
    """The inputs and figures that differ by row, and a note of the results that do not."""
    repeated = Counter(figure["symbol"] for figure in family[0]["figures"])
    figures: list[tuple[str, Words, list[str]]] = []
    note: list[Words] = []
    for index, figure in enumerate(family[0]["figures"]):
        cells = [plain(section["figures"][index]["value"], 4) for section in family]
        whose = figure["label"].rpartition("(")[2].rstrip(")") if repeated[figure["symbol"]] > 1 else ""
        if len(set(cells)) > 1 and figure["symbol"] != "P_twice":
            figures.append((figure["symbol"], [equation(figure["symbol"]), detail(whose)], cells))
        elif figure["symbol"] in _OUTPUTS and len(set(cells)) == 1:
            note.append(
                [
                    ", " if note else "In every row, ",
                    equation(figure["symbol"]),
                    f" is {cells[0]}",
                    whose and f" for {whose}",
                ]
            )
    given = [each for each in _inputs(family, findings, outputs) if len(set(each[1])) > 1]
    if outputs and len(given) + len(figures) > MOST_COLUMNS:
        figures = [each for each in figures if each[0] in _OUTPUTS]
        given = given if len(given) + len(figures) <= MOST_COLUMNS else []
    return [*given, *((heading, cells) for _, heading, cells in figures)], [note, "." * bool(note)]


def _inputs(family: list[JsonObject], findings: Findings, of_exposures: bool) -> list[tuple[Words, list[str]]]:
    if not of_exposures:
        rows = [dict(section["given"]) for section in family]
        labels = dict.fromkeys(label for row in rows for label in row)
        return [(label.rstrip("?"), [row.get(label, "–") for row in rows]) for label in labels]
    groups = {group.node.address: group for group in findings.groups}
    answers = [
        {
            a.symbol: a
            for at in (f"hazards.{s['address'].rpartition('.')[2]}", s["address"])
            for a in groups[at].answers
            if a.is_input
        }
        for s in family
    ]
    symbols = {symbol: answer for row in answers for symbol, answer in row.items()}
    return [
        (heading_of(a), [bare(row[symbol]) if symbol in row else "–" for row in answers])
        for symbol, a in symbols.items()
    ]
