"""Forms for the evidence behind an input."""

from typing import Any

from assessments.engine import DocumentError, JsonObject
from assessments.engine.derivations import ESTIMATORS
from assessments.engine.derivations.rainfall_threshold import find_storms
from assessments.engine.derivations.record import Inventory
from assessments.engine.questions import BASIS, Question, Tick, questions
from assessments.exchange.records import read_inventory, read_rainfall, source_file
from assessments.web.forms.controls import AnswerError, CheckboxControl, Control, HeldFileControl, TextControl
from assessments.web.forms.parts import PartForm, controls_for, write

USE_INTERVAL = Tick(
    "Use the record's own uncertainty as this input's range",
    help="It is sampled from its gamma distribution, whose mean is the best estimate.",
)
INVENTORY = "Count the events from a dated inventory"


class Estimator:
    """`stated` is the input as it is now, which may hold this form of evidence already."""

    def __init__(self, form: str, stated: JsonObject) -> None:
        self.form, self.part, self.stated, self.stored = form, ESTIMATORS[form], stated, stated.get(form) or {}

    def controls(self) -> list[Control]:
        return controls_for(self.part, self.stored)

    def closing(self) -> list[Control]:
        has_interval, in_use = "gamma" in vars(self.part), self.stated.get("distribution") == "evidence"
        return [
            *([CheckboxControl(("use_interval",), USE_INTERVAL, in_use or None)] if has_interval else []),
            TextControl(("basis",), BASIS, self.stated.get("basis")),
        ]

    def from_file(self, given: JsonObject, upload: Any) -> JsonObject:
        """The fields that come from a file rather than from the form."""
        return {}

    def read(self, form: PartForm) -> JsonObject | None:
        """The evidence, or None with the errors on the form."""
        if not form.is_valid():
            return None
        given = write(form.answers, {})
        try:
            found = self.from_file(given, given.get("upload"))
        except DocumentError as error:
            for problem in error.problems:
                form.add_error("upload", f"The file: {problem}")
            return None
        except AnswerError as fault:
            form.add_error(fault.name, fault.message)
            return None
        form.answers |= {(name,): value for name, value in found.items()}
        return form.as_part(self.part, found)


class RecordEstimator(Estimator):
    def controls(self) -> list[Control]:
        events, *rest = super().controls()
        events.required, inventory = False, self.stored.get("inventory") or {}
        help = "CSV or XLSX with a column of dates, day first, and one of volumes if you split by size."
        kept = f" {inventory['file']['name']} is in use." if inventory else ""
        upload = HeldFileControl(
            ("upload",), Question("Inventory file", help=help + kept), inventory.get("file"), fold=INVENTORY
        )
        return [events, *rest, upload, *controls_for(Inventory, inventory, within=("volumes",), fold=INVENTORY)]

    def from_file(self, given: JsonObject, upload: Any) -> JsonObject:
        volumes, kept = given.get("volumes", {}), self.stored.get("inventory")
        if upload:
            name, content = upload
            dates = read_inventory(content, volumes.get("volume_from_m3", 0), volumes.get("volume_below_m3"))
            return {
                "events": len(dates),
                "inventory": {"file": source_file(name, content), "dates": dates, **volumes},
            }
        if volumes != {name: (kept or {})[name] for name in questions(Inventory) if name in (kept or {})}:
            raise AnswerError(
                "upload", "Choose the inventory file, so that its events can be counted for this class of volume"
            )
        return {"inventory": kept} if kept and given.get("events") == len(kept["dates"]) else {}


class ThresholdEstimator(Estimator):
    SEARCH = ("daily_mm", "two_day_mm", "rule")

    def controls(self) -> list[Control]:
        help = "The Bureau's daily rainfall CSV as downloaded, or any table of dates (day first) and millimetres."
        kept = f" {self.stored['file']['name']} is in use." if self.stored else ""
        upload = HeldFileControl(("upload",), Question("Daily rainfall file", help=help + kept))
        return [upload, *controls_for(self.part, self.stored, (*self.SEARCH, "failure_given_storm"))]

    def from_file(self, given: JsonObject, upload: Any) -> JsonObject:
        if upload:
            name, content = upload
            found = find_storms(
                read_rainfall(content), given["daily_mm"], given["two_day_mm"], given.get("rule", "both")
            )
            return found | {"file": source_file(name, content)}
        if not self.stored or any(given.get(name) != self.stored.get(name) for name in self.SEARCH):
            raise AnswerError("upload", "Choose the rainfall file, so that it can be searched with these thresholds")
        return {name: self.stored[name] for name in ("file", "years_observed", "storms")}


def estimator(form: str, stated: JsonObject) -> Estimator:
    return {"record": RecordEstimator, "rainfall_threshold": ThresholdEstimator}.get(form, Estimator)(form, stated)
