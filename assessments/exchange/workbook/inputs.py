"""The Inputs sheet: every number that the formulas start from, whether it is live, and whether it has been changed."""

from collections.abc import Iterable
from dataclasses import dataclass

from assessments.drafts.answers import groups
from assessments.engine import JsonObject
from assessments.engine.document.causes import with_causes
from assessments.engine.document.criteria import Criteria, Lines
from assessments.engine.document.schema import Document
from assessments.engine.document.validation import inputs_of
from assessments.engine.evaluation.causes import as_caused
from assessments.engine.evaluation.impacts import Assessed
from assessments.engine.inputs import DISTRIBUTION, Input
from assessments.engine.questions import Number, questions

from .expressions import IF, ISNUMBER, OR, SUMPRODUCT, Formula, Operand, literal
from .tabs import ALERT, Column, Row, Style, Tab

# What a check can find. None is empty text, for which XlsxWriter stores no value.
OK, CHANGED, INVALID, NOT_LIVE = "OK", "Changed", "Not valid", "Not live"
SHADED: Style = {"bg_color": "#FFF8DC", "locked": False}
EDITED: Style = {"bold": True, "font_color": "#0000C0"}
_UNLOCKED: Style = {"locked": False}
_LIMITS = {
    "individual_acceptable": ("Individual risk is acceptable below", "a year"),
    "individual_tolerable": ("Individual risk is tolerable below", "a year"),
    "unacceptable_f": ("F is unacceptable from this, over N", "a year"),
    "unacceptable_floor": ("That line levels off at", "a year"),
    "acceptable_f": ("F is acceptable below this, over N", "a year"),
    "max_n": ("Any N is unacceptable above", "deaths"),
    "societal_from": ("Societal risk is assessed from", "people"),
}


@dataclass(slots=True)
class Entry:
    row: Row
    bounds: tuple[float, float] = (0, 0)
    used: bool = False
    held: str = ""  # why it is not live, even if formulas use it

    @property
    def cell(self) -> Formula:
        return Formula(f"Inputs!$D${self.row.number}", self.row.value("D"))


class Inputs:
    """An input is live if a formula has asked for it, and nothing holds it."""

    def __init__(self, source: JsonObject, document: Document) -> None:
        self.tab = Tab(
            "Inputs",
            Column("Part", 36),
            Column("Input", 30),
            Column("Symbol", 11),
            Column("Value", 13),
            Column("Unit", 15),
            Column("Basis", 40),
            Column("Address", 48),
            Column("Exported value", 16),
            Column("Live?", 28),
            Column("Least", 8),
            Column("Most", 13),
            Column("Check", 10),
            Column("Low", 10),
            Column("High", 10),
            Column("Distribution", 13),
            Column("Row as exported", 10),
        )
        self.tab.choices["O"] = tuple(DISTRIBUTION.options)
        self.tab.frozen_columns, self.tab.printed_columns = 2, 6
        self.entries: list[Entry] = []
        self.addressed: dict[str, Entry] = {}
        caused = {each.annual_probability.address: each for each in as_caused(document).values()}
        linked = {
            address: each.annual_probability for address, each in caused.items() if each.annual_probability.lineage
        }
        self._list_answers(with_causes(source), inputs_of(document) | linked)
        self.hold(linked.values(), "what leads to what")
        self._list_limits(document)

    def _add(
        self, part: str, label: str, symbol: str, value: Operand, unit: str, basis: str, address: str = ""
    ) -> Entry:
        self.entries.append(entry := Entry(self.tab.add(part, label, symbol, value, unit, basis, address, value)))
        entry.row.put("P", entry.row.number)
        if address:
            self.addressed[address] = entry
        return entry

    def _list_answers(self, source: JsonObject, settled: dict[str, Input]) -> None:
        for group in groups(source):
            for answer in group.answers:
                if (given := settled.get(answer.address)) is not None:
                    declared = given.quantity
                    notes = (answer.assumed and "Not stated, so assumed", answer.detail, answer.basis or group.basis)
                    basis = ". ".join(note for note in notes if note)
                    entry = self._add(
                        group.heading,
                        declared.label,
                        declared.symbol,
                        _stated(given),
                        declared.unit,
                        basis,
                        given.address,
                    )
                    entry.bounds = declared.minimum, declared.maximum
                    entry.row.styles = dict.fromkeys("FMNO", _UNLOCKED)
                    if given.stated and given.range:
                        low, high = given.stated.low, given.stated.high
                        entry.row.cells |= {"O": given.stated.distribution}
                        entry.row.cells |= {"M": low, "N": high} if low is not None and high is not None else {}
                elif answer.rows:
                    label = f"{answer.label} ({', '.join(answer.columns)})"
                    self._add(group.heading, label, "", "", "", answer.in_full).held = "it is a table"

    def _list_limits(self, document: Document) -> None:
        criteria, declared = document.criteria, questions(Lines) | questions(Criteria)
        threshold = {"societal_from": criteria.societal_from}
        unscaled = criteria.limits(document.development).as_json() | threshold
        values = document.limits.as_json() | threshold
        for name, (label, unit) in _LIMITS.items():
            value, question = values[name] or 0, declared[name]
            assert isinstance(question, Number)
            scale = value / unscaled[name] if value else 1
            basis = f"Multiplied by {scale:.6g} for the length of the slope toe." if scale != 1 else ""
            entry = self._add(f"Criteria: {criteria.name}", label, "", value, unit, basis, f"criteria.{name}")
            entry.bounds = question.minimum * scale, question.maximum * scale
            if not value:  # programs read the 0, and people the word
                entry.held = "these criteria have no such limit"
                word = "Always" if name in threshold else "None"
                entry.row.styles = {letter: {"num_format": f'General;-General;"{word}"'} for letter in "DH"}

    def _use(self, address: str) -> Formula:
        (entry := self.addressed[address]).used = True
        return entry.cell

    def __getitem__(self, given: Input) -> Formula:
        return self._use(given.address)

    def shown(self, given: Input) -> Formula:
        """For a cell that only repeats it, and so does not make it live."""
        return self.addressed[given.address].cell

    @property
    def out_of_order(self) -> Formula:
        """Formulas find an input by its place, so after a sort they would take the wrong ones."""
        above, below = self.tab.column("P", self.tab.rows[:-1]), self.tab.column("P", self.tab.rows[1:])
        return SUMPRODUCT((below - above).equals(1) * 1) < len(self.tab.rows) - 1

    def limit(self, name: str) -> Formula:
        return self._use(f"criteria.{name}")

    def optional_limit(self, name: str) -> Formula | None:
        return self.limit(name) if self.addressed[f"criteria.{name}"].cell.value else None

    def result(self, part: str, label: str, symbol: str, value: float) -> Formula:
        """A figure of riskportal's that has no formula. It is listed here so that a change to it is noticed."""
        entry = self._add(f"Fixed result: {part}", label, symbol, float(value), "", "See the Working sheet.")
        entry.held = "it is riskportal's result"
        return entry.cell

    def hold_behind(self, fixed: Assessed) -> None:
        """The inputs of an element whose results have no formulas, and each P(H) that reaches it."""
        own = (given for given in inputs_of(fixed.element).values() if given is not fixed.element.exposed_population)
        self.hold([*own, *(impact.hazard.annual_probability for impact in fixed.impacts)], fixed.element.name)

    def hold(self, inputs: Iterable[Input], behind: str) -> None:
        for given in inputs:
            self.addressed[given.address].held = f"the fixed results for {behind} depend on it"

    def close(self, all_held: str = "") -> None:
        """Shade and check each value, once every formula has asked for its inputs."""
        for entry in self.entries:
            row = entry.row
            value, exported = row["D"], row["H"]
            if why := entry.held or all_held or ("" if entry.used else "no formula here uses it"):
                row.put("I", f"No: {why}")
                if exported.value != "":
                    row.put("L", IF(ISNUMBER(value), IF(value.equals(exported), OK, NOT_LIVE), NOT_LIVE))
                continue
            row.put("I", "Yes")
            row.styles["D"] = SHADED
            outside = OR(value < row.put("J", entry.bounds[0]), value > row.put("K", entry.bounds[1]))
            row.put("L", IF(ISNUMBER(value), IF(outside, INVALID, IF(value.equals(exported), OK, CHANGED)), INVALID))
        cells = f"D2:D{len(self.tab.rows) + 1}"
        self.tab.highlights += [
            (cells, f'=$L2="{CHANGED}"', EDITED),
            (cells, f'=OR($L2="{INVALID}",$L2="{NOT_LIVE}")', ALERT),
            (f"M2:N{len(self.tab.rows) + 1}", "=AND(ISNUMBER($M2),OR($D2<$M2,$D2>$N2))", ALERT),
        ]

    @property
    def any_live(self) -> bool:
        return any(entry.row.styles.get("D") is SHADED for entry in self.entries)


def _stated(given: Input) -> Operand:
    stated = given.stated
    if stated and stated.hours_per_day is not None and stated.days_per_year is not None:
        return literal(stated.hours_per_day) * stated.days_per_year / 8760
    return given.best
