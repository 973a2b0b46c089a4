"""Forms for the evidence behind an input."""

from assessments.engine import DocumentError, JsonObject
from assessments.engine.derivations import ESTIMATORS
from assessments.engine.derivations.rainfall_threshold import find_storms
from assessments.engine.derivations.record import Inventory
from assessments.engine.questions import BASIS, Choice, Question, Tick, questions
from assessments.exchange.counters import read_counts
from assessments.exchange.interpretation import Interpretation, Unsettled
from assessments.exchange.inventory import count_in, read_events
from assessments.exchange.rainfall import read_record
from assessments.exchange.records import source_file
from assessments.exchange.sheets import MAX_UNPACKED
from assessments.web.forms.controls import CheckboxControl, ChoiceControl, Control, TextControl
from assessments.web.forms.parts import PartForm, controls_for, write
from assessments.web.forms.typed import AnswerError
from assessments.web.forms.uploads import HeldFileControl
from assessments.web.imports import understanding

USE_INTERVAL = Tick(
    "Use the record's own uncertainty as this input's range",
    help="It is sampled from its gamma distribution, whose mean is the best estimate.",
)
INVENTORY = "Count the events from an inventory"


class Estimator:
    """`stated` is the input as it is now, which may hold this form of evidence already."""

    def __init__(self, form: str, stated: JsonObject) -> None:
        self.form, self.part, self.stated, self.stored = form, ESTIMATORS[form], stated, stated.get(form) or {}
        self.card: JsonObject = {}  # what was understood of its file

    def controls(self) -> list[Control]:
        return controls_for(self.part, self.stored)

    def closing(self) -> list[Control]:
        has_interval, in_use = "gamma" in vars(self.part), self.stated.get("distribution") == "evidence"
        return [
            *([CheckboxControl(("use_interval",), USE_INTERVAL, in_use or None)] if has_interval else []),
            TextControl(("basis",), BASIS, self.stated.get("basis")),
        ]

    def from_file(self, given: JsonObject, name: str, content: bytes, understood: Interpretation) -> JsonObject:
        """The fields that come from a file rather than from the form."""
        raise NotImplementedError

    def as_kept(self, given: JsonObject) -> JsonObject:
        """The same, when no file is chosen."""
        return {}

    def read(self, form: PartForm) -> JsonObject | None:
        """The evidence; or None, with errors on the form or questions on the card."""
        if not form.is_bound:
            return None
        form.is_valid()
        given = write(form.answers, {})
        try:
            found = self._read_file(form, given) if "upload" in given else {} if form.errors else self.as_kept(given)
        except Unsettled:
            return None
        except DocumentError as error:
            for problem in error.problems:
                form.add_error("upload", f"The file: {problem}")
            return None
        except AnswerError as fault:
            form.add_error(fault.name, fault.message)
            return None
        if form.errors:
            return None
        form.answers |= {(name,): value for name, value in found.items()}
        return form.as_part(self.part, found)

    def _read_file(self, form: PartForm, given: JsonObject) -> JsonObject:
        name, content = given["upload"]
        understood = understanding.answers_about(form.data, content)
        try:
            return self.from_file(given, name, content, understood)
        finally:
            self.card = understanding.card(name, content, understood)


def _upload(label: str, help: str, stored: JsonObject, fold: str = "") -> Control:
    kept = f" {stored['file']['name']} is in use." if stored else ""
    question = Question(label, help=f"{help} CSV, XLSX, XLS, ODS or a zip of one.{kept}")
    return HeldFileControl(("upload",), question, stored.get("file") if fold else None, fold=fold, most=MAX_UNPACKED)


class RecordEstimator(Estimator):
    def controls(self) -> list[Control]:
        events, *rest = super().controls()
        events.required, inventory = False, self.stored.get("inventory") or {}
        help = "A row for each event, with whatever dates are known, and volumes if you split by size."
        upload = _upload("Inventory file", help, inventory, INVENTORY)
        return [events, *rest, upload, *controls_for(Inventory, inventory, within=("volumes",), fold=INVENTORY)]

    def from_file(self, given: JsonObject, name: str, content: bytes, understood: Interpretation) -> JsonObject:
        volumes = given.get("volumes", {})
        if (below := volumes.get("volume_below_m3")) is not None and below <= volumes.get("volume_from_m3", 0):
            raise AnswerError("volumes-volume_below_m3", "Volumes below must be more than Volumes from")
        events = read_events(content, understood, volumes.get("volume_from_m3", 0), below)
        inventory = {"file": source_file(name, content, understood), **events, **volumes}
        return {"events": count_in(events), "inventory": inventory}

    def as_kept(self, given: JsonObject) -> JsonObject:
        kept = self.stored.get("inventory") or {}
        if given.get("volumes", {}) != {name: kept[name] for name in questions(Inventory) if name in kept}:
            raise AnswerError(
                "upload", "Choose the inventory file, so that its events can be counted for this class of volume"
            )
        return {"inventory": kept} if kept and given.get("events") == count_in(kept) else {}


class ThresholdEstimator(Estimator):
    SEARCH = ("daily_mm", "two_day_mm", "rule")

    def controls(self) -> list[Control]:
        help = "As downloaded from the Bureau, SILO, GHCN or NIWA, or any table of dates and rain."
        upload = _upload("Rainfall file", help, self.stored)
        return [upload, *controls_for(self.part, self.stored, (*self.SEARCH, "failure_given_storm"))]

    def from_file(self, given: JsonObject, name: str, content: bytes, understood: Interpretation) -> JsonObject:
        record = read_record(content, understood)
        if not given.keys() >= {"daily_mm", "two_day_mm"}:  # the form says so
            return {}
        found = find_storms(record.readings, given["daily_mm"], given["two_day_mm"], given.get("rule", "both"))
        return found | {"summary": record.summary, "file": source_file(name, content, understood)}

    def as_kept(self, given: JsonObject) -> JsonObject:
        if not self.stored or any(given.get(name) != self.stored.get(name) for name in self.SEARCH):
            raise AnswerError("upload", "Choose the rainfall file, so that it can be searched with these thresholds")
        return {
            name: held for name, held in self.stored.items() if name in ("file", "years_observed", "storms", "summary")
        }


class CounterEstimator(Estimator):
    TYPED = ("share", "passes_per_unit")

    def controls(self) -> list[Control]:
        upload = _upload("Counter file", "Dates and counts, by the hour, day, week or month.", self.stored)
        return [upload, *controls_for(self.part, self.stored, self.TYPED)]

    def from_file(self, given: JsonObject, name: str, content: bytes, understood: Interpretation) -> JsonObject:
        return read_counts(content, understood) | {"file": source_file(name, content, understood)}

    def as_kept(self, given: JsonObject) -> JsonObject:
        if not self.stored:
            raise AnswerError("upload", "Choose the counter's file")
        return {name: held for name, held in self.stored.items() if name not in self.TYPED}


class CauseEstimator(Estimator):
    """`causes` are those that could start it, by address."""

    causes: dict[str, JsonObject]

    def controls(self) -> list[Control]:
        question = Choice("What starts it?", {address: part["name"] for address, part in self.causes.items()})
        return [ChoiceControl(("by",), question, self.stored.get("by"), required=True), *super().controls()]


_READERS = {"record": RecordEstimator, "rainfall_threshold": ThresholdEstimator, "visitor_counter": CounterEstimator}


def estimator(form: str, stated: JsonObject, causes: dict[str, JsonObject] | None = None) -> Estimator:
    if form == "triggered":
        (tool := CauseEstimator(form, stated)).causes = causes or {}
        return tool
    return _READERS.get(form, Estimator)(form, stated)
