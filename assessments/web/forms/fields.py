"""Fields for the forms that are not built from the engine's declarations."""

import re
from datetime import date
from typing import Any

from django import forms

from assessments.engine.questions import Number

from .typed import AnswerError, number_in


class DayField(forms.DateField):
    def __init__(self, label: str, **kwargs: Any) -> None:
        widget, invalid = forms.DateInput({"type": "date"}, "%Y-%m-%d"), f"{label} must be a date, such as 30/06/2026"
        formats = ["%Y-%m-%d", "%d/%m/%Y"]
        super().__init__(
            label=label, input_formats=formats, widget=widget, error_messages={"invalid": invalid}, **kwargs
        )

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not 1800 <= value.year <= 2200:
            raise forms.ValidationError(f"{self.label} must be between the years 1800 and 2200")


class NumberField(forms.CharField):
    """Takes a number as the wizard does: 1e-4, 1 in 500, 5% or $250,000; and money as 1.5m."""

    def __init__(self, question: Number, label: str = "", **kwargs: Any) -> None:
        self.question, widget = question, forms.TextInput({"class": "number"})
        super().__init__(
            label=label or question.label, help_text=question.help, required=False, widget=widget, **kwargs
        )

    def clean(self, value: Any) -> float | None:
        typed = super().clean(value).lstrip("A$ ").replace("m3", "m³")
        if not self.question.unit and (short := re.fullmatch(r"(?i)(\d+(?:\.\d+)?) ?(k|m|million|bn?|billion)", typed)):
            typed = f"{short[1]}e{'kmb'.index(short[2][0].lower()) * 3 + 3}"
        try:
            return number_in({"typed": typed}, "typed", self.question.label, self.question)
        except AnswerError as fault:
            raise forms.ValidationError(fault.message) from None


class _Files(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    """Any number of them, for the view to judge one by one."""

    def __init__(self, label: str, accept: str, **kwargs: Any) -> None:
        super().__init__(label=label, required=False, widget=_Files({"accept": accept}), **kwargs)

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        return list(data or ())
