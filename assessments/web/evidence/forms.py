"""Forms for the evidence behind an input."""

from typing import Any

from ..engine import DocumentError, Json
from ..engine.derivations import ESTIMATORS
from ..engine.derivations.rainfall_threshold import find_storms
from ..engine.derivations.record import Inventory
from ..engine.questions import BASIS, Question, Tick, questions
from ..exchange.records import read_inventory, read_rainfall, source_file
from ..forms.asked import Asked, AskedText, AskedTextFile, AskedTick, Fault
from ..forms.parts import PartForm, ask, write

USE_INTERVAL = Tick(
    "Use the record's own uncertainty as this input's range",
    help="It is sampled from its gamma distribution, whose mean is the best estimate.",
)
INVENTORY = "Count the events from a dated inventory"


class Estimator:
    """`stated` is the input as it is now, which may hold this form of evidence already."""

    def __init__(self, form: str, stated: Json) -> None:
        self.form, self.part, self.stated, self.stored = form, ESTIMATORS[form], stated, stated.get(form) or {}

    def asked(self) -> list[Asked]:
        return ask(self.part, self.stored)

    def closing(self) -> list[Asked]:
        has_interval, in_use = "gamma" in vars(self.part), self.stated.get("distribution") == "evidence"
        return [
            *([AskedTick(("use_interval",), USE_INTERVAL, in_use or None)] if has_interval else []),
            AskedText(("basis",), BASIS, self.stated.get("basis")),
        ]

    def from_file(self, given: Json, upload: Any) -> Json:
        """The fields that come from a file rather than from the form."""
        return {}

    def read(self, form: PartForm) -> Json | None:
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
        except Fault as fault:
            form.add_error(fault.name, fault.message)
            return None
        form.answers |= {(name,): value for name, value in found.items()}
        return form.as_part(self.part, found)


class RecordEstimator(Estimator):
    def asked(self) -> list[Asked]:
        events, *rest = super().asked()
        events.required, inventory = False, self.stored.get("inventory") or {}
        help = "CSV or XLSX with a column of dates, day first, and one of volumes if you split by size."
        kept = f" {inventory['file']['name']} is in use." if inventory else ""
        upload = AskedTextFile(
            ("upload",), Question("Inventory file", help=help + kept), inventory.get("file"), fold=INVENTORY
        )
        return [events, *rest, upload, *ask(Inventory, inventory, within=("volumes",), fold=INVENTORY)]

    def from_file(self, given: Json, upload: Any) -> Json:
        volumes, kept = given.get("volumes", {}), self.stored.get("inventory")
        if upload:
            name, content = upload
            dates = read_inventory(content, volumes.get("volume_from_m3", 0), volumes.get("volume_below_m3"))
            return {
                "events": len(dates),
                "inventory": {"file": source_file(name, content), "dates": dates, **volumes},
            }
        if volumes != {name: (kept or {})[name] for name in questions(Inventory) if name in (kept or {})}:
            raise Fault(
                "upload", "Choose the inventory file, so that its events can be counted for this class of volume"
            )
        return {"inventory": kept} if kept and given.get("events") == len(kept["dates"]) else {}


class ThresholdEstimator(Estimator):
    SEARCH = ("daily_mm", "two_day_mm", "rule")

    def asked(self) -> list[Asked]:
        help = "The Bureau's daily rainfall CSV as downloaded, or any table of dates (day first) and millimetres."
        kept = f" {self.stored['file']['name']} is in use." if self.stored else ""
        upload = AskedTextFile(("upload",), Question("Daily rainfall file", help=help + kept))
        return [upload, *ask(self.part, self.stored, (*self.SEARCH, "failure_given_storm"))]

    def from_file(self, given: Json, upload: Any) -> Json:
        if upload:
            name, content = upload
            found = find_storms(
                read_rainfall(content), given["daily_mm"], given["two_day_mm"], given.get("rule", "both")
            )
            return found | {"file": source_file(name, content)}
        if not self.stored or any(given.get(name) != self.stored.get(name) for name in self.SEARCH):
            raise Fault("upload", "Choose the rainfall file, so that it can be searched with these thresholds")
        return {name: self.stored[name] for name in ("file", "years_observed", "storms")}


def estimator(form: str, stated: Json) -> Estimator:
    return {"record": RecordEstimator, "rainfall_threshold": ThresholdEstimator}.get(form, Estimator)(form, stated)
