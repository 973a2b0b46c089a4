"""The answers about many hazards: a row for each hazard at an element, which opens to the whole of them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from assessments.drafts.answers import Answer, Group
from assessments.engine.lazy import cached_property
from assessments.engine.methods.hazard import CHAINAGE_FROM, CHAINAGE_TO, SECTION, SIZE

from .prose import as_line
from .wording import lead_in

GENERAL = "The assessment and the people at risk"
UNREACHED = "Hazards that reach no element"
BASIS = "Basis"
MOST_UNFOLDED = 10


@dataclass
class Row:
    table: str
    title: str
    groups: list[Group]  # that it opens to
    hazard: Group | None = None  # among those only in the first row of a hazard that reaches several elements

    @cached_property
    def addresses(self) -> set[str]:
        return {at for group in self.groups for at in (group.node.address, *(each.address for each in group.answers))}

    @property
    def hazard_elsewhere(self) -> Group | None:
        return None if self.hazard is self.groups[0] else self.hazard

    @cached_property
    def _shown(self) -> list[Group]:
        own = [group for group in self.groups if group.node.field != "overrides"]
        return [self.hazard_elsewhere, *own] if self.hazard_elsewhere else own

    @cached_property
    def cells(self) -> dict[str, str]:
        """By the heading of their columns."""
        answers = [answer for group in self._shown for answer in group.given if _is_brief(answer)]
        if self.table == GENERAL:
            inputs = [answer for answer in answers if answer.is_input]
            return {"Answers": "; ".join(f"{lead_in(each.label)} {each.text}" for each in inputs or answers)}
        cells = {each.label: each.text.partition(" (1 in ")[0] if each.is_input else each.text for each in answers}
        if CHAINAGE_TO.label in cells and CHAINAGE_FROM.label in cells:
            cells[CHAINAGE_FROM.label] = (
                f"{cells[CHAINAGE_FROM.label].removesuffix(' m')} to {cells.pop(CHAINAGE_TO.label)}"
            )
        cells = {"Chainage" if label == CHAINAGE_FROM.label else label: text for label, text in cells.items()}
        return cells | {BASIS: " ".join(dict.fromkeys(self._bases()))}

    def _bases(self) -> Iterator[str]:
        for group in self._shown:
            for answer in group.given:
                if answer.is_input and not answer.assumed:
                    yield as_line(answer.basis or group.basis) or f"No basis given for {answer.symbol or answer.label}."

    def tags(self, flagged: Collection[str], threads: Collection[str]) -> list[str]:
        """What is inside that its cells do not show."""
        found = {
            "Flagged": any(address in flagged for address in self.addresses),
            "Comments": any(address in threads for address in self.addresses),
            "Differs for some": any(group.node.field == "overrides" for group in self.groups),
            "Range": any("Range " in answer.detail for group in self._shown for answer in group.given),
        }
        return [tag for tag, applies in found.items() if applies]


@dataclass
class Table:
    heading: str
    rows: list[Row]

    @property
    def is_long(self) -> bool:
        return self.heading != GENERAL and len(self.rows) > MOST_UNFOLDED

    @cached_property
    def _values(self) -> dict[str, set[str]]:
        labels = sorted(dict.fromkeys(label for row in self.rows for label in row.cells), key=BASIS.__eq__)
        return {label: {row.cells.get(label, "") for row in self.rows} for label in labels}

    @cached_property
    def shared(self) -> dict[str, str]:
        """What is the same in every row is said once, above them."""
        same = {label: min(texts) for label, texts in self._values.items() if len(texts) == 1}
        return same if len(self.rows) > 1 and self.heading != GENERAL else {}

    @cached_property
    def columns(self) -> list[str]:
        return [label for label in self._values if label not in self.shared and not self._is_in_the_names(label)]

    def _is_in_the_names(self, label: str) -> bool:
        """As a usual name has its section and size. The room goes to the basis."""
        return label in (SECTION.label, SIZE.label) and all(
            f" {row.cells[label]} " in f" {row.title.replace(', ', ' ')} " for row in self.rows if label in row.cells
        )


def _is_brief(answer: Answer) -> bool:
    return not (answer.rows or answer.is_long)


def rows_of(groups: Sequence[Group]) -> list[Row]:
    """Every group is in just one row."""
    hazards = {group.node.key: group for group in groups if group.node.field == "hazards"}
    overrides: dict[str, list[Group]] = defaultdict(list)
    for group in groups:
        if group.node.field == "overrides" and group.node.parent:
            overrides[group.node.parent.address].append(group)
    general, impacts, unplaced = [], [], dict(hazards)
    for group in groups:
        node = group.node
        if node.field == "exposures" and node.parent and (hazard := hazards.get(node.key)):
            held = [*filter(None, [unplaced.pop(node.key, None)]), group, *overrides.pop(node.address, ())]
            impacts.append(Row(f"Hazards at {node.parent.data['name']}", hazard.node.data["name"], held, hazard))
        elif node.field not in ("hazards", "overrides"):
            general.append(Row(GENERAL, group.heading, [group]))
    general += [Row(GENERAL, group.heading, [group]) for left in overrides.values() for group in left]
    return general + impacts + [Row(UNREACHED, each.node.data["name"], [each], each) for each in unplaced.values()]


def in_tables(rows: Sequence[Row]) -> list[Table]:
    return [Table(heading, list(held)) for heading, held in groupby(rows, key=lambda row: row.table)]
