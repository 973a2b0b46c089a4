"""An assessment as an Excel workbook. For the guideline's methods, changing an input moves the risk."""

import io
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from ..documents.answers import best_of, groups
from ..engine import Json
from ..engine.criteria import VERDICT_LABELS
from ..engine.inputs import Input
from ..engine.methods import Element, Mobile, Static
from ..engine.methods.base import candidates
from ..engine.validation import validate
from . import formulas
from .writing import Formula, cell_for

SCIENTIFIC = "0.000E+00"
FIXED = "Fixed value: see Working"
_LIMITS = {
    "individual_acceptable": "Individual risk is acceptable below",
    "individual_tolerable": "Individual risk is tolerable below",
    "unacceptable_f": "F is unacceptable from this, over N",
    "unacceptable_floor": "That line levels off at",
    "acceptable_f": "F is acceptable below this, over N",
    "max_n": "Any N is unacceptable above",
}


def formula(text: str) -> Formula:
    return Formula(f"={text}")


class Tab:
    """A worksheet with a heading row, filled a row at a time."""

    def __init__(self, book: Workbook, title: str, *columns: tuple[str, int], scientific: str = "") -> None:
        self.sheet, self.scientific, self.rows = book.create_sheet(title), scientific, 0
        self.add(*(heading for heading, _ in columns))
        for index, (_, width) in enumerate(columns, 1):
            self.sheet.column_dimensions[get_column_letter(index)].width = width
            self.sheet.cell(1, index).font = Font(bold=True, color="FFFFFF")
            self.sheet.cell(1, index).fill = PatternFill("solid", fgColor="0B5C66")
        self.sheet.freeze_panes = "A2"

    def add(self, *values: Any) -> int:
        cells = [cell_for(self.sheet, value) for value in values]
        for index, cell in enumerate(cells, 1):
            cell.alignment = Alignment(wrap_text=True, vertical="top", horizontal="left")
            cell.number_format = SCIENTIFIC if get_column_letter(index) in self.scientific else "General"
        self.sheet.append(cells)
        self.rows += 1
        return self.rows

    def column(self, letter: str) -> str:
        return f"{self.sheet.title}!${letter}$2:${letter}${max(self.rows, 2)}"


class Builder:
    def __init__(self, source: Json, result: Json) -> None:
        self.source, self.result, self.document, self.book = source, result, validate(source), Workbook()
        self.book.remove(self.book.worksheets[0])
        self.live = any(isinstance(element, Static | Mobile) for element in self.document.elements)
        self.summary = Tab(
            self.book,
            "Summary",
            ("Result", 40),
            ("Calculated here" if self.live else "Value", 44),
            ("From riskportal", 24),
            scientific="BC",
        )
        self.inputs = Tab(
            self.book,
            "Inputs",
            ("Part", 40),
            ("Input", 36),
            ("Symbol", 10),
            ("Value", 14),
            ("Unit", 14),
            ("Basis", 60),
            ("Address", 60),
        )
        self.cells: dict[str, str] = {}
        self._list_inputs()

    def _list_inputs(self) -> None:
        def add(
            address: str, heading: str, label: str, value: Any, symbol: str = "", unit: str = "", basis: str = ""
        ) -> None:
            row = self.inputs.add(heading, label, symbol, value, unit, basis, address)
            self.cells[address] = f"Inputs!$D${row}"
            if self.live:
                self.inputs.sheet.cell(row, 4).fill = PatternFill("solid", fgColor="FFF8DC")

        for group in groups(self.source):
            for answer in group.answers:
                if answer.is_input:
                    stated = answer.raw if isinstance(answer.raw, dict) else {}
                    hours = "hours_per_day" in stated and formula(
                        "{hours_per_day!r}*{days_per_year!r}/8760".format(**stated)
                    )
                    basis = ". ".join(filter(None, (answer.detail, answer.basis or group.basis)))
                    add(
                        answer.address,
                        group.heading,
                        answer.label,
                        hours or best_of(answer.raw),
                        answer.symbol,
                        getattr(answer.question, "unit", ""),
                        basis,
                    )
                elif answer.rows:
                    self.inputs.add(
                        group.heading, f"{answer.label} ({', '.join(answer.columns)})", "", "", "", answer.in_full
                    )
        criteria = self.result["criteria"]
        for name, label in _LIMITS.items():
            add(
                f"criteria.{name}",
                f"Criteria: {criteria['name']}",
                label,
                criteria["limits"][name] or 0,
                basis="0 means that there is no such limit.",
            )
        add(
            "criteria.societal_from",
            f"Criteria: {criteria['name']}",
            "Societal risk is assessed from",
            criteria["societal_from"],
            unit="people",
        )

    def at(self, value: Input) -> str:
        return self.cells[value.address]

    def calculate(self) -> None:
        names = ("Element", 24), ("Hazard", 28)
        self.risks = Tab(
            self.book,
            "Individual",
            *names,
            ("Person", 24),
            ("Person number", 10),
            ("Per event or traverse", 22),
            ("R(LOL)", 14),
            ("ln(1 − R)", 14),
            scientific="EFG",
        )
        self.pairs = Tab(
            self.book,
            "Pairs",
            *names,
            ("Subgroup", 20),
            ("AvR(LOL) or P(S:H)", 22),
            ("F", 14),
            ("N", 12),
            ("ln(1 − F)", 14),
            ("ln(1 − F) at this N or more", 16),
            ("Cumulative F", 14),
            ("Limit", 14),
            ("Grade: 0, 1, 2", 10),
            ("F × N", 14),
            scientific="DEGHIJL",
        )
        self.people = {e.individual.key: e.individual.name for e in self.document.elements}
        self.upper_estimates: list[str] = []
        hazards = {hazard.key: hazard for hazard in self.document.hazards}
        for element in self.document.elements:
            first = self.risks.rows + 1
            if isinstance(element, Static | Mobile):
                for exposure in element.exposures:
                    rows = self._static if isinstance(element, Static) else self._mobile
                    rows(
                        element,
                        hazards[exposure.hazard].name,
                        self.at(hazards[exposure.hazard].annual_probability),
                        exposure,
                    )
            else:
                self._fixed(element)
            if not any(outcome["pairs"] for outcome in self.result["elements"][element.key]["hazards"].values()):
                risk = formulas.from_log_miss(f"SUM(Individual!G{first}:G{self.risks.rows})")
                self.upper_estimates.append(f"{risk}*{self.at(element.exposed_population)}")
        self._accumulate()

    def _risk(self, element: Element, hazard: str, each: Any, risk: Any) -> None:
        row, person = self.risks.rows + 1, list(self.people).index(element.individual.key) + 1
        risk = formula(risk.format(each=f"E{row}")) if isinstance(risk, str) else risk
        self.risks.add(
            element.name, hazard, element.individual.name, person, each, risk, formula(formulas.log_miss(f"F{row}"))
        )

    def _pair(self, names: Sequence[str], each: str, f: str, n: str) -> None:
        cells = {"each": f"D{self.pairs.rows + 1}", "f": f"E{self.pairs.rows + 1}"}
        self.pairs.add(
            *names,
            formula(each),
            formula(f.format(**cells)),
            formula(n.format(**cells)),
            formula(formulas.log_miss(cells["f"])),
        )

    def _static(self, element: Any, hazard: str, p_h: str, exposure: Any) -> None:
        def exposed(person: Any) -> str:
            return "*".join(
                map(
                    self.at,
                    (person.temporal_probability, exposure.presence_factor, exposure.vulnerability_of(person)),
                )
            )

        each = formula(f"{self.at(exposure.spatial_probability)}*{exposed(element.individual)}")
        self._risk(element, hazard, each, formulas.static_probability(p_h, "{each}"))
        deaths = [(group.name, f"{self.at(group.people)}*{exposed(group)}") for group in element.subgroups]
        if deaths and element.pairs == "averaged":
            deaths = [("Averaged", "+".join(term for _, term in deaths))]
        spatial = self.at(exposure.societal_spatial_probability or exposure.spatial_probability)
        for name, term in deaths:
            n = formulas.static_deaths(p_h, "{each}", "{f}", term)
            self._pair((element.name, hazard, name), spatial, formulas.static_probability(p_h, "{each}"), n)

    def _mobile(self, element: Any, hazard: str, p_h: str, exposure: Any) -> None:
        def traverse(person: Any) -> str:
            speed, given = (
                candidates("speed_kmh", person, exposure)[0],
                candidates("vulnerability", person, exposure),
            )
            w, f, d = map(self.at, (exposure.width_fraction, exposure.presence_factor, exposure.length_m))
            return formulas.traverse(
                p_h, w, f, d, self.at(speed), exposure.impact, self.at(given[0]) if given else None
            )

        person = element.individual
        self._risk(element, hazard, formula(traverse(person)), f"MIN(1,{self.at(person.traverses_per_year)}*{{each}})")
        for group in element.subgroups:
            f = formulas.once("{each}", self.at(group.traverses_per_year))
            self._pair((element.name, hazard, group.name), f"MIN(1,{traverse(group)})", f, self.at(group.people))

    def _fixed(self, element: Element) -> None:
        """Another method's results, as the steps of its own curve, which combine with the rest by union."""
        found = self.result["elements"][element.key]
        self._risk(element, "All its hazards", FIXED, found["individual"]["risk"])
        by_deaths: dict[float, list[float]] = defaultdict(list)
        for pair in (pair for outcome in found["hazards"].values() for pair in outcome["pairs"]):
            by_deaths[pair["n"]].append(pair["f"])
        curve, above = {point["n"]: point["f"] for point in (found["societal"] or {}).get("curve", ())}, 0.0
        for n, frequencies in sorted(by_deaths.items(), reverse=True):
            here = math.log1p(-min(curve[n], 1 - 1e-16)) if n in curve else above
            self.pairs.add(element.name, "All its hazards", "", FIXED, sum(frequencies), n, here - above)
            above = here

    def _accumulate(self) -> None:
        limit = {name: self.cells[f"criteria.{name}"] for name in _LIMITS}
        for row in range(2, self.pairs.rows + 1):
            n, f = f"F{row}", f"I{row}"
            graded = formulas.grade(f, f"{limit['acceptable_f']}/{n}", f"J{row}")
            cells = (
                f"SUMPRODUCT(({self.pairs.column('F')}>={n}*{formulas.ON_THE_LIMIT})*{self.pairs.column('G')})",
                formulas.from_log_miss(f"H{row}"),
                f'IF({n}>0,MAX({limit["unacceptable_f"]}/{n},{limit["unacceptable_floor"]}),"")',
                f"IF(OR({n}=0,E{row}=0),0,IF(AND({limit['max_n']}>0,{n}>{limit['max_n']}),2,{graded}))",
                f"E{row}*{n}",
            )
            for column, text in enumerate(cells, 8):
                self.pairs.sheet.cell(row, column, f"={text}").number_format = "General" if column == 11 else SCIENTIFIC

    def summarise(self) -> None:
        result, add = self.result, self.summary.add
        ours = (
            result["individual"]["risk"],
            VERDICT_LABELS[result["individual"]["verdict"]],
            VERDICT_LABELS[result["societal"]["verdict"]] if result["societal"] else "Not assessed",
            result["pll"]["value"],
        )
        labels = (
            "Individual risk a year",
            "Individual verdict",
            "Societal verdict",
            "Potential loss of life a year",
        )
        for label, here, there in zip(labels, self._headlines() if self.live else ours, ours, strict=True):
            add(label, here, there)
        add()
        add("Assessment", self.source["title"])
        add("Criteria", "{name}, version {version}, {development} development".format(**result["criteria"]))
        add("Engine version", result["engine_version"])
        note = "Change a shaded cell on Inputs and the results recalculate. " if self.live else ""
        add("Note", f"{note}Methods other than the guideline's, options and ranges are exported as fixed values.")

    def _headlines(self) -> list[Formula]:
        people = Tab(
            self.book, "People", ("Person", 30), ("ln(1 − R), all hazards", 22), ("R(LOLC)", 14), scientific="BC"
        )
        for number, name in enumerate(self.people.values(), 1):
            log = formula(f"SUMIF({self.risks.column('D')},{number},{self.risks.column('G')})")
            people.add(name, log, formula(formulas.from_log_miss(f"B{number + 1}")))
        population = "+".join(self.at(element.exposed_population) for element in self.document.elements)
        societal = formulas.verdict(f"MAX({self.pairs.column('K')})")
        if self.upper_estimates:
            societal = '"Needs subgroups: add them in riskportal"'
        limits = (self.cells[f"criteria.individual_{name}"] for name in ("acceptable", "tolerable"))
        return [
            formula(f"MAX({people.column('C')})"),
            formula(formulas.verdict(formulas.grade("B2", *limits))),
            formula(f'IF({population}>={self.cells["criteria.societal_from"]},{societal},"Not assessed")'),
            formula("+".join([f"SUM({self.pairs.column('L')})", *self.upper_estimates])),
        ]

    def list_working(self) -> None:
        tab = Tab(
            self.book,
            "Working",
            ("Section", 36),
            ("Figure", 44),
            ("Symbol", 12),
            ("Equation", 50),
            ("Value from riskportal", 20),
            scientific="E",
        )
        for section in self.result["working"]:
            for figure in section["figures"]:
                tab.add(
                    section["heading"], figure["label"], figure["symbol"], figure["formula"][:2000], figure["value"]
                )


def workbook(document: Json, result: Json) -> bytes:
    builder = Builder(document, result)
    if builder.live:
        builder.calculate()
    builder.summarise()
    builder.list_working()
    builder.book.save(file := io.BytesIO())
    return file.getvalue()
