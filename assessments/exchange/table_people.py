"""An element's individual and subgroups, from its rows of a table.

A row with no hazard describes them everywhere. On a hazard's row, a speed or vulnerability is for that hazard.
"""

from collections import defaultdict
from dataclasses import dataclass

from assessments.drafts import edits
from assessments.engine import JsonObject
from assessments.engine.document.validation import MOST
from assessments.engine.questions import quoted
from assessments.engine.working.notation import plain

from .columns import PERSON
from .table_rows import Imported, Row, basis_of, giving, same

UNNAMED_INDIVIDUAL, UNNAMED_SUBGROUP = "Individual most at risk", "People exposed"


@dataclass
class People:
    imported: Imported
    element: JsonObject
    rows: list[Row]
    hazards: dict[int, str]  # the key of each row's hazard, where it has one

    def __post_init__(self) -> None:
        self.address, self.method = f"elements.{self.element['key']}", self.element["method"]
        self.exposures = {exposure["hazard"]: exposure for exposure in self.element["exposures"]}

    def add_individual(self) -> None:
        imported, about = self.imported, f"the element {quoted(self.element['name'])}"
        name = imported.agreed(self.rows, "individual", about)
        others = [each["individual"] for each in imported.document["elements"] if "individual" in each]
        twin = next((other["key"] for other in others if name and same(other["name"]) == same(name)), None)
        key = twin or edits.new_key(name or "individual", {"people", *edits.keys(others)})
        self.element["individual"] = person = {"key": key, "name": name or UNNAMED_INDIVIDUAL}
        imported.unnamed += [] if name else [self.element]
        self._describe(person, f"{self.address}.individual", self.rows, about, "individual_")

    def add_subgroups(self) -> None:
        groups, columns = self._subgroups(), ("people", *PERSON[self.method], "subgroup_vulnerability")
        if len(groups) > MOST["subgroups"]:
            self.imported.table.complain(self.rows[0][0], "subgroup", f"has more than {MOST['subgroups']} names")
            return
        nameless = [row for row in self.rows if not row[1].get("subgroup")]
        if len(groups) > 1:
            for number, _ in giving(nameless, *columns):
                self.imported.table.complain(number, "subgroup", "is required, since this element has several")
        elif groups or giving(nameless, *columns, "people_struck"):
            groups = {next(iter(groups), ""): self.rows}
        for name, rows in groups.items():
            key = edits.new_key(name, edits.keys(edits.people_at(self.element))) if name else "people"
            self.element.setdefault("subgroups", []).append(group := {"key": key, "name": name or UNNAMED_SUBGROUP})
            about = f"the subgroup {quoted(name)}" if name else f"the element {quoted(self.element['name'])}"
            group |= self.imported.gather(rows, ["people"], about, address := f"{self.address}.subgroups.{key}")
            self._describe(group, address, rows, about, "")
            # How many one rock can strike is the same for every party, unless a row names one.
            for some in (nameless, rows):
                self._override(group, "people", "people_struck", some, about)
            if len(groups) > 1 and 0 < len(set(self._by_hazard(rows)) - {""}) < len(self.exposures):
                self._note(f"Every subgroup of {quoted(self.element['name'])} is exposed to all of its hazards.")

    def _note(self, note: str) -> None:
        self.imported.notes += [] if note in self.imported.notes else [note]

    def _subgroups(self) -> dict[str, list[Row]]:
        found = defaultdict(list)
        for row in self.rows:
            if name := row[1].get("subgroup"):
                found[same(name)].append(row)
        return {rows[0][1]["subgroup"]: rows for rows in found.values()}

    def _by_hazard(self, rows: list[Row]) -> dict[str, list[Row]]:
        found = defaultdict(list)
        for row in rows:
            found[self.hazards.get(row[0], "")].append(row)
        return found

    def _describe(self, person: JsonObject, address: str, rows: list[Row], about: str, prefix: str) -> None:
        imported, vulnerability = self.imported, f"{prefix or 'subgroup_'}vulnerability"
        imported.origins[address] = rows[0][0], prefix
        general = self._by_hazard(rows)[""]
        if self.method == "mobile":
            person |= imported.gather(rows, ["traverses_per_year"], about, address, prefix)
            self._speeds(person, address, rows, about, f"{prefix}speed_kmh")
        else:
            at = f"{address}.temporal_probability"
            time = imported.gather(rows, ("hours_per_day", "days_per_year"), about, at, prefix)
            column = f"{prefix}temporal_probability"
            share = imported.stated(self._present_longest(rows, column) if prefix else rows, column, about, at)
            if time and share is not None:
                time |= share if isinstance(share, dict) else {"value": share}
            if time or share is not None:
                person["temporal_probability"] = time or share
        if (own := imported.stated(general, vulnerability, about, f"{address}.vulnerability")) is not None:
            person["vulnerability"] = own
        self._override(person, "vulnerability", vulnerability, rows, about)
        columns = [prefix + name for name in ("people", *PERSON[self.method])]
        person |= basis_of(general + rows, *columns) or basis_of(general, vulnerability)

    def _present_longest(self, rows: list[Row], column: str) -> list[Row]:
        """An individual has one time present at an element. A shorter one at a hazard is a reduction factor there."""
        times = {number: cells[column] for number, cells in rows if cells.get(column) is not None}
        longest = max(times.values(), default=0)
        shorter = {number: time for number, time in times.items() if 0 <= time < longest <= 1}
        keys = {self.hazards.get(number) for number in shorter}
        is_plain = None not in keys and sum(self.hazards.get(number) in keys for number in times) == len(keys)
        if not shorter or not is_plain or any(isinstance(self.exposures[k].get("presence_factor"), dict) for k in keys):
            return rows
        if giving(rows, "people", "subgroup"):
            why = "differs by hazard. Give the longest in each row, and use presence_factor for the others"
            self.imported.table.complain(min(shorter), column, f"{why}, which also applies to the subgroups")
        for number, time in shorter.items():
            exposure = self.exposures[self.hazards[number]]
            basis = f"The table has P(T:S) of {plain(time)} at this hazard, where the longest is {plain(longest)}."
            exposure["presence_factor"] = {"value": exposure.get("presence_factor", 1) * time / longest, "basis": basis}
        self._note(
            f"P(T:S) differs by hazard at {quoted(self.element['name'])}. The individual has the longest, and each "
            "shorter one is a reduction factor at its hazard. That gives the same risks, and applies to any subgroup."
        )
        return [row for row in rows if row[0] not in shorter]

    def _speeds(self, person: JsonObject, address: str, rows: list[Row], about: str, column: str) -> None:
        """Speed may differ from hazard to hazard, as in the guideline's Example 5."""
        if not (given := giving(rows, column)):
            return
        imported, by_hazard = self.imported, self._by_hazard(given)
        if general := by_hazard.get(""):
            imported.own_speeds.add((self.element["key"], person["name"]))
        usual = (general or given)[0][1].get(column)
        alike = general or [row for row in given if row[1].get(column, usual) == usual]
        if (own := imported.stated(alike, column, about, f"{address}.speed_kmh")) is not None:
            person["speed_kmh"] = own
        covered = {number for number, _ in alike}
        others = [row for row in given if row[0] not in covered]
        self._override(person, "speed_kmh", column, others, about, unless=(own, usual))
        for hazard in self.exposures if others and not general else ():
            if hazard not in by_hazard:
                number = imported.origins[f"{self.address}.exposures.{hazard}"][0]
                imported.table.complain(number, column, f"is required, since the other rows of {about} differ")

    def _override(
        self, person: JsonObject, field: str, column: str, rows: list[Row], about: str, unless: tuple[object, ...] = ()
    ) -> None:
        for hazard, some in self._by_hazard(giving(rows, column)).items():
            address = f"{self.address}.exposures.{hazard}.overrides.{person['key']}.{field}"
            if hazard and (value := self.imported.stated(some, column, about, address)) not in (None, *unless):
                self.exposures[hazard].setdefault("overrides", {}).setdefault(person["key"], {})[field] = value
                self.imported.cells.setdefault(address, (some[0][0], column))
