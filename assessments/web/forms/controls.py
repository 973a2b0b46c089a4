"""One question on a form: its HTML fields, how to read them back, and its template. Each is a crispy layout object."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, ClassVar

from django import forms
from django.forms.utils import flatatt
from django.template import Context
from django.template.loader import get_template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from assessments.drafts.answers import describe
from assessments.engine import JsonObject
from assessments.engine.cells import Uncertain, best_in
from assessments.engine.questions import Choice, Number, Part, Question, Reading, Text, questions
from assessments.engine.working.notation import typed

from .prose import MAIN_TEXTS, prose_area
from .typed import AnswerError, Typed, cell_in, number_in, sentence, text_in, typed_cell, understood


class _Box(forms.TextInput):
    """Drawn without Django's three widget templates, which would take most of a wizard page's time."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        given = {"type": "text", "name": name, "value": self.format_value(value)}
        return format_html("<input{}>", flatatt(self.build_attrs(self.attrs, attrs) | given))


def box(initial: Any = None, **attributes: Any) -> forms.CharField:
    """A text box, not type=number, which would refuse 1 in 200."""
    shown = typed(initial) if isinstance(initial, int | float) else initial
    return forms.CharField(required=False, initial=shown, widget=_Box({"autocomplete": "off", **attributes}))


def area(initial: str | None, *, buttons: bool = False) -> forms.CharField:
    return forms.CharField(required=False, initial=initial, widget=prose_area(buttons=buttons))


@dataclass(eq=False)
class Control:
    path: tuple[str, ...]  # to the answer, from the part that the form edits
    question: Question
    stored: Any = None
    required: bool = False
    default: Any = None
    fold: str = ""  # the heading that it is folded under until it is used
    folds_in_place: bool = False  # and not at the foot of the form

    TEMPLATE: ClassVar[str] = "simple"

    @property
    def name(self) -> str:
        return "-".join(self.path)

    def fields(self) -> dict[str, forms.Field]:
        raise NotImplementedError

    def read(self, values: Typed) -> Any:
        """The answer as the document holds it, or None if there is none."""
        return values.get(self.name) or None

    def echo(self, answer: Any) -> str:
        return ""

    def shown(self) -> str:
        """The stored answer in words."""
        return "Blank" if self.stored in (None, []) else describe(self.question, self.stored)

    def context(self, form: Any) -> JsonObject:
        return {}

    def errors(self, form: Any) -> list[str]:
        return [error for name in form.names_of[self.name] for error in form.errors.get(name, ())]

    def render(self, form: Any, context: Context, **kwargs: Any) -> str:
        shared = {
            "control": self,
            "question": self.question,
            "field": form[self.name],
            "errors": self.errors(form),
            "echo": form.echoes.get(self.name, ""),
            "cautions": form.cautions.get(self.name),
            "threads": form.threads.get(self.name),
            "user": context.get("user"),
        }
        return get_template(f"forms/controls/{self.TEMPLATE}.html").render(shared | self.context(form))

    def _unless_default(self, answer: Any) -> Any:
        return None if answer == self.default and self.stored is None else answer


class TextControl(Control):
    question: Text

    def fields(self) -> dict[str, forms.Field]:
        initial = self.stored or self.default
        return {self.name: area(initial, buttons=self.path[-1] in MAIN_TEXTS) if self.question.long else box(initial)}

    def read(self, values: Typed) -> Any:
        return self._unless_default(text_in(values, self.name, self.question)) or None


class DateControl(Control):
    def fields(self) -> dict[str, forms.Field]:
        return {
            self.name: forms.CharField(required=False, initial=self.stored, widget=forms.TextInput({"type": "date"}))
        }

    def read(self, values: Typed) -> Any:
        try:
            return date.fromisoformat(values[self.name]).isoformat() if values.get(self.name) else None
        except ValueError:
            raise AnswerError(self.name, f"{self.question.label} must be a date like 2027-03-31") from None


class PastedCellsControl(Control):
    """Pasted from a spreadsheet and kept exactly, since a blank first cell is a leading tab."""

    def fields(self) -> dict[str, forms.Field]:
        return {
            self.name: forms.CharField(
                required=False, strip=False, initial=self.stored, widget=forms.Textarea({"rows": 6, "wrap": "off"})
            )
        }

    def read(self, values: Typed) -> Any:
        return values[self.name] if values.get(self.name, "").strip() else None


class NumberControl(Control):
    question: Number

    def fields(self) -> dict[str, forms.Field]:
        return {self.name: box(self.default if self.stored is None else self.stored, **{"class": "number"})}

    def read(self, values: Typed) -> Any:
        return self._unless_default(number_in(values, self.name, self.question.label, self.question))

    def echo(self, answer: Any) -> str:
        return understood(answer, self.question)


class CellControl(NumberControl):
    """A number that can be typed with its range."""

    def fields(self) -> dict[str, forms.Field]:
        return {self.name: box(typed_cell(self.stored))}

    def read(self, values: Typed) -> Any:
        return cell_in(values, self.name, self.question.label, self.question)

    def echo(self, answer: Any) -> str:
        return understood(best_in(answer), self.question)


class CheckboxControl(Control):
    TEMPLATE = "tick"

    def fields(self) -> dict[str, forms.Field]:
        return {self.name: forms.BooleanField(required=False, initial=self.stored)}


@dataclass(eq=False)
class ChoiceControl(Control):
    question: Choice
    tucked: Sequence[str] = ()  # options that are folded away unless chosen
    tucked_under: str = ""

    TEMPLATE = "choice"

    def fields(self) -> dict[str, forms.Field]:
        choices = [(value, self.question.label_of(value)) for value in self.question.options]
        invalid = {"invalid_choice": sentence(self.question.label, "is no longer one of the choices")}
        return {
            self.name: forms.ChoiceField(
                choices=[("", "Choose…"), *choices],
                required=False,
                initial=self.stored or self.default,
                error_messages=invalid,
            )
        }

    def read(self, values: Typed) -> Any:
        return self._unless_default(values.get(self.name)) or None

    def context(self, form: Any) -> JsonObject:
        chosen = form[self.name].value() or []
        chosen = [chosen] if isinstance(chosen, str) else chosen
        options = [
            {
                "value": str(value),
                "label": self.question.label_of(value),
                "help": "" if isinstance(text, str) else text[1],
                "chosen": str(value) in chosen,
            }
            for value, text in self.question.options.items()
        ]
        tucked = [option for option in options if option["value"] in self.tucked]
        return {
            "kind": "radio",
            "as_list": len(options) > 9,
            "options": [option for option in options if option not in tucked],
            "tucked": tucked,
            "tucked_open": any(option["chosen"] for option in tucked),
            "explained": any(option["help"] for option in options),
        }


class ReadingControl(ChoiceControl):
    """The cautious answer is chosen to begin with, and is stored like any other, so that it is on record."""

    question: Reading

    def fields(self) -> dict[str, forms.Field]:
        choices = [(str(value), self.question.label_of(value)) for value in self.question.options]
        initial = str(self.question.cautious if self.stored is None else self.stored)
        return {self.name: forms.ChoiceField(choices=choices, required=False, initial=initial)}

    def read(self, values: Typed) -> Any:
        return next((value for value in self.question.options if str(value) == values.get(self.name)), self.stored)


class CheckboxesControl(ChoiceControl):
    def fields(self) -> dict[str, forms.Field]:
        choices = [(value, value) for value in self.question.options]
        invalid = {"invalid_choice": sentence(self.question.label, "includes something that has since been removed")}
        return {
            self.name: forms.MultipleChoiceField(
                choices=choices, required=False, initial=self.stored or self.default, error_messages=invalid
            )
        }

    def read(self, values: Typed) -> Any:
        return values.get(self.name) or None

    def context(self, form: Any) -> JsonObject:
        return super().context(form) | {"kind": "checkbox", "as_list": False}


@dataclass(eq=False)
class TableControl(Control):
    row: type[Part] = Part
    posted: Typed = field(default_factory=dict)

    TEMPLATE = "table"
    SPARE: ClassVar[int] = 2
    MOST: ClassVar[int] = 60

    @property
    def size(self) -> int:
        """The rows that were on the page, and more if they were asked for."""
        shown = str(self.posted.get(self.name, ""))
        rows = int(shown) if shown.isdecimal() and len(shown) < 4 else max(len(self.stored or ()), 1) + self.SPARE
        return min(rows + (3 if self.posted.get("more") == self.name else 0), self.MOST)

    def _cell(self, index: int, column: str) -> str:
        return f"{self.name}__{index}__{column}"

    def fields(self) -> dict[str, forms.Field]:
        rows: list[JsonObject] = [*(self.stored or ()), *[{}] * self.size][: self.size]
        cells = {
            self._cell(index, column): box(
                typed_cell(row.get(column)), **{"aria-label": f"{question.label}, row {index + 1}"}
            )
            for index, row in enumerate(rows)
            for column, question in questions(self.row).items()
        }
        return {self.name: box(), **cells}

    def read(self, values: Typed) -> Any:
        rows: list[JsonObject] = []
        for index in range(self.size):
            names = {column: self._cell(index, column) for column in questions(self.row)}
            if not any(values.get(name) for name in names.values()):
                continue
            rows.append(row := {})
            for column, question in questions(self.row).items():
                label, name = f"{self.question.label}, row {index + 1}: {question.label.lower()}", names[column]
                if not values.get(name):
                    raise AnswerError(name, f"{label} is required")
                row[column] = cell_in(values, name, label, question) if isinstance(question, Number) else values[name]
        return rows or None

    def context(self, form: Any) -> JsonObject:
        columns = questions(self.row)
        return {
            "columns": columns.values(),
            "takes_ranges": any(isinstance(column, Uncertain) for column in columns.values()),
            "rows": [[form[self._cell(i, c)] for c in columns] for i in range(self.size)],
        }


@dataclass
class Fold:
    """Questions that the simple case never needs. Open when any has an answer, an error or a comment."""

    heading: str
    controls: list[Control]

    def render(self, form: Any, context: Context, **kwargs: Any) -> str:
        def in_use(each: Control) -> bool:
            answer = form.answers.get(each.path) if form.is_bound else each.stored
            noted = each.errors(form) or form.cautions.get(each.name) or form.threads.get(each.name)
            return bool(noted) or answer not in (None, [], False, each.default)

        inside = [each.render(form, context) for each in self.controls]
        return get_template("forms/fold.html").render(
            {"heading": self.heading, "open": any(map(in_use, self.controls)), "inside": inside}
        )
