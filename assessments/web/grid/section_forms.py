"""The questions of Add sections, and their answers as a plan."""

import re
from dataclasses import replace
from typing import Any

from assessments.drafts.data import DraftData
from assessments.drafts.edits import names_of
from assessments.drafts.laws import laws_of
from assessments.drafts.sections import Plan, Stretch
from assessments.engine import DocumentError, JsonObject
from assessments.engine.derivations import magnitude_frequency as law
from assessments.engine.document.validation import MOST, parse
from assessments.engine.methods.hazard import SIZE, Hazard
from assessments.engine.questions import Number, Question, Text, Tick
from assessments.engine.working.notation import plain, typed
from assessments.exchange.fall_sizes import read_diameters
from assessments.exchange.interpretation import Unsettled
from assessments.exchange.records import source_file
from assessments.exchange.sheets import MAX_UNPACKED
from assessments.web.forms.controls import CheckboxControl, Control, NumberControl, PastedCellsControl, TextControl
from assessments.web.forms.parts import PartForm, checkboxes, controls_for
from assessments.web.forms.typed import AnswerError, number_in
from assessments.web.forms.uploads import HeldFileControl
from assessments.web.imports import understanding

from .section_lines import as_lines, read_stretches

SECTIONS = Question(
    "Sections",
    help="One to a line: its name, the chainage from and to in metres, and its activity if that is not 1. "
    "Paste them from a spreadsheet with their headings, or type them like: North bend, 0, 250. A name alone will do.",
)
SIZES = Text("Sizes", help="In metres, such as 0.2, 1, 3. Each section gets a row for each. Leave blank for one row.")
COVERED = Number(
    "Length of slope that the rate was counted on",
    unit="m",
    minimum=0.01,
    maximum=1e7,
    help="At an activity of 1. Leave blank if the rate is for these sections, all together.",
)
INVENTORY = Question(
    "Or fit the rate and exponent to an inventory",
    help="A row for each fall, with its diameter or volume. CSV, XLSX, XLS, ODS or a zip of one.",
)
LAW = "Frequencies from one rate, by a magnitude-frequency law"
RESET = Tick("Give the law's frequency to the rows that were typed over or deleted, too")


def has_law(data: DraftData) -> bool:
    return bool(laws_of(data))


def as_entered(plan: Plan) -> JsonObject:
    """The answers that make a plan with a law, to change it."""
    lists = {"sections": as_lines(plan.stretches), "sizes": ", ".join(map(typed, plan.sizes))}
    return lists | plan.shared | plan.law | {"covered": plan.law.get("whole")}


def controls(data: DraftData, element: str, given: JsonObject, *, has_gaps: bool = False) -> list[Control]:
    kind, *texts = controls_for(Hazard, given, ("kind", "description", "basis"))
    kind.stored = kind.stored or "rockfall"
    numbers = controls_for(law.MagnitudeFrequency, given, ("smallest_m", "rate", "exponent"), fold=LAW)
    for each in numbers:
        each.required = False
    elements = names_of(data["elements"]) if len(data["elements"]) > 1 else {}
    reached = [element] if element in elements else list(elements)
    return [
        PastedCellsControl(("sections",), SECTIONS, given.get("sections"), required=True),
        TextControl(("sizes",), SIZES, given.get("sizes")),
        kind,
        *checkboxes("reaches", "Which elements can they reach?", elements, reached, required=True),
        *texts,
        *([CheckboxControl(("reset",), RESET)] if has_gaps else []),
        *numbers,
        HeldFileControl(("inventory",), INVENTORY, fold=LAW, most=MAX_UNPACKED),
        NumberControl(("years",), replace(law.YEARS, label="Years that the inventory covers"), fold=LAW),
        NumberControl(("covered",), COVERED, given.get("covered"), fold=LAW),
    ]


class SectionsForm(PartForm):
    diameters: tuple[float, ...] = ()  # of the falls that the law was fitted to
    card: JsonObject | None = None  # what was understood of the inventory

    def plan(self, data: DraftData, was: JsonObject) -> Plan | None:
        """None, with the errors on the form, if the answers make none. `was` is the law being changed."""
        if not self.is_valid():
            return None
        given = {path[0]: answer for path, answer in self.answers.items() if answer is not None}
        try:
            stretches, sizes = read_stretches(given["sections"]), _sizes(given.get("sizes", ""))
            if (count := len(stretches) * (len(sizes) or 1)) > MOST["hazards"]:
                raise AnswerError("sections", f"That makes {count:,} hazards; the limit is {MOST['hazards']}")
            shared: JsonObject = {name: given[name] for name in ("kind", "description", "basis") if name in given}
            elements = given.get("reaches", list(names_of(data["elements"])))
            plan = Plan(stretches, sizes, shared, self._law(given, stretches, sizes, was), elements)
            for hazard in plan.hazards() if plan.law else ():
                parse(Hazard, hazard | {"key": "row"})
        except AnswerError as fault:
            self.add_error(fault.name, fault.message)
        except DocumentError as error:
            self.add_error("rate", f"The frequency that this gives {error.problems[0].message}")
        return None if self.errors else plan

    def _law(self, given: JsonObject, stretches: list[Stretch], sizes: list[float], was: JsonObject) -> JsonObject:
        if not was and not given.keys() & {"smallest_m", "rate", "exponent", "inventory", "years", "covered"}:
            return {}
        _require(given, "smallest_m")
        if not sizes or sizes[0] <= given["smallest_m"]:
            why = "Each size stands for the rocks up to it, so all must be above the smallest counted"
            raise AnswerError("sizes", f"{why}, {plain(given['smallest_m'])} m")
        measured = [bool(stretch.length) for stretch in stretches]
        fit, covered = was.get("fit"), given.get("covered") not in (None, was.get("whole"))
        if not all(measured) and (covered or any(s.length is not None for s in stretches)):
            raise AnswerError("sections", "To share the rate by length, every section needs a length above 0")
        if not any(stretch.weight for stretch in stretches):
            raise AnswerError("sections", "Every activity is 0, so there is nothing to share the rate among")
        if "inventory" in given:
            fit = self._fit(given)
            given = given | {name: getattr(parse(law.Fit, fit), name) for name in ("rate", "exponent")}
        elif any(each.stored != given.get(each.name) for each in self.controls if each.name in _FITTED):
            fit = None
        _require(given, "rate", "exponent")
        found = {name: given[name] for name in _FITTED} | {"whole": given.get("covered"), "fit": fit}
        return {name: value for name, value in found.items() if value is not None}

    def _fit(self, given: JsonObject) -> JsonObject:
        _require(given, "years")
        if any(given.get(c.name) not in (None, c.stored) for c in self.controls if c.name in ("rate", "exponent")):
            raise AnswerError("rate", "Give the rate and exponent, or an inventory to fit them to, not both")
        (name, content), smallest = given["inventory"], given["smallest_m"]
        understood = understanding.answers_about(self.data, content)
        try:
            self.diameters = tuple(sorted(size for size in read_diameters(content, understood) if size >= smallest))
        except Unsettled:
            raise AnswerError(
                "inventory", "The inventory can be read more than one way, so answer its question"
            ) from None
        except DocumentError as error:
            raise AnswerError("inventory", f"The file: {'; '.join(map(str, error.problems[:5]))}") from None
        finally:
            self.card = understanding.card(name, content, understood)
        if len(self.diameters) < law.FEWEST_TO_FIT or self.diameters[-1] == smallest:
            has = f"The inventory has {len(self.diameters)} falls of at least {plain(smallest)} m"
            raise AnswerError("inventory", f"{has}. A fit needs {law.FEWEST_TO_FIT}, and not all of that size")
        counted = {"events": len(self.diameters), "log_sum": law.log_sum(self.diameters, smallest)}
        return {"file": source_file(name, content, understood), "years": given["years"], **counted}


_FITTED = ("smallest_m", "rate", "exponent")


def _require(given: JsonObject, *names: str) -> None:
    labels = {"smallest_m": law.SMALLEST.label, "rate": law.RATE.label, "exponent": law.EXPONENT.label}
    for name in (name for name in names if name not in given):
        raise AnswerError(name, f"{labels.get(name, 'The number of years')} is required for the law")


def _number(field: str, text: str, label: str, question: Any) -> float | None:
    return number_in({field: text}, field, label, question)


def _sizes(text: str) -> list[float]:
    """A comma with no space after it is a decimal mark, unless that makes no number."""
    sizes = []
    for piece in filter(None, re.split(r"\s*(?:[;\t]|,\s|\band\b)\s*", text)):
        try:
            sizes.append(_number("sizes", piece, SIZES.label, SIZE))
        except AnswerError:
            if len(pieces := re.split(r"[,\s]+(?=[\d.])", piece)) == 1:
                raise
            sizes += [_number("sizes", each, SIZES.label, SIZE) for each in pieces]
    return sorted({size for size in sizes if size})
