"""An input on a form: its value in the user's terms, with its basis, range and evidence folded beside it."""

from functools import cache
from itertools import groupby
from typing import Any

from django import forms
from django.template.loader import render_to_string

from assessments.drafts.answers import best_of, derivation_of
from assessments.engine import JsonObject
from assessments.engine.derivations import DERIVATIONS, FROM_TERRAIN
from assessments.engine.derivations.presence import DAYS, HOURS
from assessments.engine.inputs import DISTRIBUTION, Quantity
from assessments.engine.methods.suggestions import SUGGESTIONS
from assessments.engine.questions import BASIS, Number

from .controls import Control, area, box
from .typed import AnswerError, Typed, number_in, text_in, understood

PASSES = {1: "One way, or a loop", 2: "There and back"}
_EXTRAS = ("basis", "low", "high", "distribution", "hours_per_day", "days_per_year", "passes_per_visit")


@cache
def _published(name: str) -> str:
    """A table of published values, which is the same on every page."""
    if not (suggested := SUGGESTIONS.get(name)):
        return ""
    by_setting = [(setting, list(found)) for setting, found in groupby(suggested.entries, lambda each: each.setting)]
    return render_to_string("forms/controls/published.html", {"suggestions": by_setting, "source": suggested.source})


class QuantityControl(Control):
    question: Quantity

    TEMPLATE = "input"

    @property
    def stated(self) -> JsonObject:
        given = self.default if self.stored is None else self.stored
        return given if isinstance(given, dict) else {"value": given}

    @property
    def evidence(self) -> JsonObject:
        """The tree or estimate that it has now, which is edited on a page of its own."""
        return {form: self.stated[form] for form in DERIVATIONS if self.stated.get(form)}

    def fields(self) -> dict[str, forms.Field]:
        stated, number = self.stated, {"class": "number"}
        counted = any("gamma" in vars(DERIVATIONS[form]) for form in self.evidence)
        shapes = [(shape, words) for shape, words in DISTRIBUTION.options.items() if counted or shape != "evidence"]
        extras: dict[str, forms.Field] = {
            "basis": area(stated.get("basis")),
            "low": box(stated.get("low")),
            "high": box(stated.get("high")),
            "distribution": forms.ChoiceField(choices=shapes, required=False, initial=stated.get("distribution")),
        }
        if "hours_per_day" in self.question.forms:
            extras |= {name: box(stated.get(name), **number) for name in ("hours_per_day", "days_per_year")}
        if "visits_per_year" in self.question.forms:
            passes = f"{stated.get('passes_per_visit', 1):g}"
            choices = {passes: f"{passes} passes"} | {str(count): words for count, words in PASSES.items()}
            extras["passes_per_visit"] = forms.ChoiceField(
                choices=sorted(choices.items()), required=False, initial=passes
            )
        value = box(stated.get("visits_per_year", stated.get("value")), **number)
        return {self.name: value, **{f"{self.name}__{extra}": field for extra, field in extras.items()}}

    def _number(self, values: Typed, extra: str, label: str, question: Number | None = None) -> float | None:
        name, named = f"{self.name}__{extra}", f"{self.question.label}: {label}"
        return number_in(values, name, named, question or self.question, bounded=bool(question))

    def _value(self, values: Typed) -> JsonObject:
        label = self.question.label
        value = number_in(values, self.name, label, self.question, bounded=False)
        time = {
            "hours_per_day": self._number(values, "hours_per_day", "hours a day", HOURS),
            "days_per_year": self._number(values, "days_per_year", "days a year", DAYS),
        }
        if any(part is not None for part in time.values()):
            if value is not None:
                raise AnswerError(
                    self.name, f"{label} is given both as hours and days and as a share of the year: keep one"
                )
            if missing := next((name for name, part in time.items() if part is None), None):
                raise AnswerError(f"{self.name}__{missing}", f"{label} needs both hours a day and days a year")
            return time
        if value is None:
            return self.evidence or ({} if self.default is None else {"value": self.default})
        passes = self._number(values, "passes_per_visit", "passes") or 1
        return {"value": value} if passes == 1 else {"visits_per_year": value, "passes_per_visit": passes}

    def read(self, values: Typed) -> Any:
        stated = self._value(values)
        extras: JsonObject = {
            end: number for end in ("low", "high") if (number := self._number(values, end, f"{end} value")) is not None
        }
        shape = values.get(f"{self.name}__distribution") or "triangular"
        if shape == "evidence" and stated != self.evidence:  # a typed value has replaced the evidence
            shape = "triangular"
        if shape == "evidence" or (extras and shape != "triangular"):
            extras["distribution"] = shape
        if basis := text_in(values, f"{self.name}__basis", BASIS):
            extras["basis"] = basis
        if not stated and (self.required or not extras) and not values.get("estimate"):
            return None
        if not extras and stated.keys() == {"value"}:
            return self._unless_default(stated["value"])
        return stated | extras or None

    def echo(self, answer: Any) -> str:
        best = best_of(answer)
        return "" if best is None else understood(best, self.question)

    def context(self, form: Any) -> JsonObject:
        extras = {extra: form[name] for extra in _EXTRAS if (name := f"{self.name}__{extra}") in form.fields}
        ways = [way for way in DERIVATIONS if way in self.question.forms and way not in FROM_TERRAIN]
        return extras | {
            "derived": derivation_of(self.evidence),
            "estimate": ""
            if not ways
            else "Change the evidence"
            if self.evidence
            else "Estimate this"
            if len(ways) > 1
            else "Use an event tree"
            if ways == ["event_tree"]
            else "Use a visitor counter",
            "has_range": bool(
                extras["low"].value() or extras["high"].value() or extras["distribution"].value() == "evidence"
            ),
            "published": _published(self.question.suggestions),
        }
