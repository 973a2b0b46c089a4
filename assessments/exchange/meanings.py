"""What each of a table's columns holds, and in which unit. What is not plain from its heading is asked."""

import difflib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from assessments.engine.questions import quoted

from .header import is_value
from .headings import Recognised, Unit, Vocabulary, slug
from .interpretation import IGNORED, Interpretation, SeenColumn
from .sheets import Cell, Unreadable, letter

NOTE = "note"


@dataclass
class Found:
    """One of the file's columns."""

    index: int
    heading: str
    key: str
    cells: Sequence[Cell]
    recognised: Recognised
    is_unheaded: bool
    meaning: str = ""

    @cached_property
    def phrases(self) -> list[str]:
        """Its different texts, less those that end as a number or a date does."""
        return [cell for cell in set(self.cells) if isinstance(cell, str) and cell and not cell[-1].isdigit()]

    @property
    def first(self) -> list[Cell]:
        return [cell for cell in self.cells[:400] if cell != ""]


def in_words(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    if isinstance(cell, str) and cell.endswith("0%") and "." in cell:
        return cell[:-1].rstrip("0").rstrip(".") + "%"
    return f"{cell:.15g}" if isinstance(cell, float) else cell.isoformat() if isinstance(cell, date) else str(cell)


def columns_in(headings: Sequence[str], cells: Sequence[Sequence[Cell]], words: Vocabulary) -> list[Found]:
    found: dict[str, Found] = {}
    for index, (heading, column) in enumerate(zip(headings, cells, strict=True)):
        if heading or column.count("") < len(column):
            name = heading[:200] if slug(heading) else f"{heading[:20]} Column {letter(index)}".strip()
            name += f" (column {letter(index)})" * (slug(name) in found)
            found[slug(name)] = Found(index, name, slug(name), column, words.recognise(heading), not heading)
    return list(found.values())


@dataclass
class Meanings:
    words: Vocabulary
    understood: Interpretation
    lenient: bool  # whether a column that is not known is simply not needed

    def assign(self, columns: list[Found], needs: Sequence[str], guess: Callable[[Found], str]) -> None:
        """`guess` gives a meaning from a column's values, for one that its heading does not give."""
        self._by_headings(columns)
        for each in columns:
            if meant := guess(each):
                taken = {other.meaning for other in columns if other is not each}
                each.meaning = meant if taken.isdisjoint((meant, *self.words.columns[meant].rivals)) else each.meaning
        usual = {each.key: each.meaning for each in columns}
        for each in columns:
            self._settle(each)
        chosen = {each.meaning for each in columns if each.meaning != usual[each.key]} - {NOTE, ""}
        for each in columns:  # what the person chose displaces what a heading suggested
            if each.meaning in chosen and each.meaning == usual[each.key]:
                each.meaning, self.understood.asks[f"column:{each.key}"].usual = "", IGNORED
        for name in self.words.columns:
            self._one_for(name, columns, is_needed=name in needs)

    def _by_headings(self, columns: list[Found]) -> None:
        taken = {each.recognised.names[0] for each in columns if len(each.recognised.names) == 1}
        for each in columns:
            names = each.recognised.names
            free = (name for name in names if taken.isdisjoint((name, *self.words.columns[name].rivals)))
            each.meaning = next(free, names[-1]) if names else ""
            taken.add(each.meaning)

    def _settle(self, column: Found) -> None:
        usual: str | None = column.meaning or IGNORED
        question, help = f"What does the column {quoted(column.heading)} hold?", ""
        options = {IGNORED: "Not read"} | ({} if self.lenient else {NOTE: "A note, kept with the description"})
        if not column.meaning and not self.lenient and column.first:
            bare = slug(column.heading.partition("(")[0]) or column.key
            if near := difflib.get_close_matches(bare, list(self.words.names), 1, 0.8):
                meant = self.words.names[near[0]][0]
                usual, help = None, f"It is not a known column (did you mean “{meant}”?), so correct it here."
                options = {meant: ""} | options
            elif column.is_unheaded or any(map(is_value, column.first)):
                usual, help = None, "It is not a known column, and it could be an input."
        options |= {name: self.words.label(name).capitalize() for name in self.words.columns}
        ask = self.understood.ask(f"column:{column.key}", question, options, usual, help=help, about=column.heading)
        column.meaning = "" if ask.value in (None, IGNORED) else ask.value or ""
        shown = ["(error)" if isinstance(cell, Unreadable) else in_words(cell)[:40] for cell in column.first[:4]]
        self.understood.columns.append(SeenColumn(column.heading, shown, ask))

    def _one_for(self, name: str, columns: list[Found], *, is_needed: bool) -> None:
        claimed = [each for each in columns if each.meaning == name]
        is_met = any(each.meaning in self.words.columns[name].rivals for each in columns)
        if len(claimed) == 1 or not (claimed or (is_needed and not is_met)):
            return
        offered = claimed or [each for each in columns if not each.meaning and each.first] or columns
        question = f"Which column gives the {self.words.label(name)}?"
        help = "Several could." if claimed else "No heading says."
        key = self.understood.settle(
            f"find:{name}", question, {e.key: e.heading for e in offered}, help=help, about=name
        )
        for each in offered:
            each.meaning = name if each.key == key else "" if claimed else each.meaning
            if key and (claimed or each.key == key):
                self.understood.asks[f"column:{each.key}"].usual = each.meaning or IGNORED

    def stated_unit(self, column: Found, columns: list[Found]) -> str:
        """Also of a column that the person has given its meaning."""
        declared = self.words.columns[column.meaning]
        if column.key == "daily_rain" and any(each.key in ("yyyy_mm_dd", "daily_rain_source") for each in columns):
            return "mm"  # SILO's own name for it
        if "p_h" in declared.units and re.search(r"return_period|recurrence|\bari\b|^ari_|_ari$", column.key):
            return "return_period"
        if column.meaning in column.recognised.names:
            return column.recognised.unit
        ends = [column.key.split("_", cut)[-1] for cut in range(1, column.key.count("_") + 1)]
        ends += re.findall("daily|weekly|monthly", column.key) if "per_year" in declared.units else []
        unknown = re.search(r"\s[(\[](?!column )([^()\[\]]+)[)\]]$|\b(per[ _].+)", column.heading)
        otherwise = slug(unknown[1] or unknown[2]) if unknown else ""
        return "%" if "%" in column.heading else next((end for end in ends if declared.unit_named(end)), otherwise)

    def unit_of(self, column: Found, seen: SeenColumn, stated: str) -> Unit | None:
        """None until it is settled."""
        declared = self.words.columns[column.meaning]
        units = declared.readable_units
        usual = declared.unit_named(stated) if stated or declared.states_unit else next(iter(units))
        if usual is None or len(units) > 1:
            options = {name: f"In {unit.label}" for name, unit in units.items()}
            help = "" if usual else "Its heading has a unit that is not read." if stated else "The file does not say."
            name, about = ("unit", "") if declared.states_unit else (f"unit:{column.key}", column.heading)
            question = f"In which unit is the column {quoted(column.heading)}?"
            seen.units = self.understood.ask(name, question, options, usual, help=help, about=about)
            if stated and usual and seen.units.answer:
                said = f"{quoted(column.heading)} is read in {units[seen.units.answer].label}, against its heading."
                self.understood.cautions.append(said)
            usual = seen.units.value
        seen.unit = units[usual].label if usual and declared.unit else ""
        return units[usual] if usual else None
