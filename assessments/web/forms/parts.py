"""A form for a part of a document."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any

from crispy_forms.helper import FormHelper
from crispy_forms.layout import Layout
from django import forms

from assessments.engine import DocumentError, JsonObject, Problem
from assessments.engine.cells import Uncertain
from assessments.engine.document.json_files import fingerprint
from assessments.engine.document.validation import parse
from assessments.engine.inputs import Quantity, default_of
from assessments.engine.questions import Choice, Number, Part, Reading, Table, Text, Tick, children, questions
from assessments.web.forms.controls import CheckboxesControl

from .controls import (
    CellControl,
    CheckboxControl,
    ChoiceControl,
    Control,
    Fold,
    NumberControl,
    ReadingControl,
    TableControl,
    TextControl,
)
from .quantity import QuantityControl
from .typed import AnswerError, sentence

MORE = "More options"
_KINDS: tuple[tuple[type, type[Control]], ...] = (
    (Quantity, QuantityControl),
    (Uncertain, CellControl),
    (Number, NumberControl),
    (Reading, ReadingControl),
    (Choice, ChoiceControl),
    (Tick, CheckboxControl),
    (Text, TextControl),
    (Table, TableControl),
)


def controls_for(
    part: type[Part], stored: JsonObject, names: Iterable[str] | None = None, within: Sequence[str] = (), fold: str = ""
) -> list[Control]:
    """The named questions of a part, or all of them. `within` leads to the part from the one that the form edits."""
    controls = []
    for name in questions(part) if names is None else names:
        question = questions(part)[name]
        kind = next(kind for declared, kind in _KINDS if isinstance(question, declared))
        each = kind((*within, name), question, stored.get(name), part.model_fields[name].is_required())
        each.default, each.fold = default_of(part, name), fold or (MORE if question.advanced else "")
        if isinstance(each, TableControl):
            each.row = children(part)[name]
        controls.append(each)
    return controls


def write(answers: Mapping[tuple[str, ...], Any], data: JsonObject) -> JsonObject:
    """Put answers into a part, removing those left blank and any holder that this empties."""
    for path, answer in answers.items():
        holders = [data]
        for step in path[:-1]:
            holders.append(holders[-1].setdefault(step, {}))
        if answer is None:
            holders[-1].pop(path[-1], None)
        else:
            holders[-1][path[-1]] = answer
        for holder, step in reversed(list(zip(holders, path[:-1], strict=False))):
            if not holder[step]:
                del holder[step]
    return data


class PartForm(forms.Form):
    """`lenient` lets required answers stay blank, for leaving the page to estimate one of them."""

    use_required_attribute = False

    def __init__(self, controls: list[Control], data: Any = None, files: Any = None, *, lenient: bool = False) -> None:
        super().__init__(data, files)
        self.controls, self.lenient = controls, lenient
        self.answers: dict[tuple[str, ...], Any] = {}
        # A fingerprint of what was stored when the user first saw the form; and what is stored now, if that differs.
        self.seen = (data or {}).get("fingerprint") or fingerprint({each.name: each.stored for each in controls})
        self.outdated: list[tuple[str, str]] = []
        self.cautions: dict[str, list[str]] = {}  # about answers that are accepted, but look like slips
        self.threads: dict[str, Any] = {}
        self.names_of: dict[str, list[str]] = {}
        for each in controls:
            if isinstance(each, TableControl):
                each.posted = data or {}
            fields = each.fields()
            self.fields.update(fields)
            self.names_of[each.name] = list(fields)
            fields[each.name].widget.attrs["aria-describedby"] = f"about_{each.name} echo_{each.name}"

    @property
    def on_the_page(self) -> list[str]:
        """The controls that the browser is known to have: a save may have added others since it drew the page."""
        return [name for name, fields in self.names_of.items() if any(field in self.data for field in fields)]

    def refuse_if_outdated(self, latest: list[Control] | None = None) -> None:
        """Stop a save that would overwrite answers given since the form was drawn, unless it agrees with them."""
        latest = latest or self.controls
        now = fingerprint({each.name: each.stored for each in latest})
        differing = [each for each in latest if each.stored != self.answers.get(each.path)]
        if differing and self.data.get("fingerprint", now) != now:
            self.outdated = [(each.question.label, each.shown()) for each in differing]
            self.seen = now
            raise AnswerError(None, "Someone changed this page after you opened it, so your answers are not saved yet")

    def keep_without_checking(self) -> None:
        """For a button that only adds rows."""
        self.is_valid()
        self.errors.clear()

    @property
    def helper(self) -> FormHelper:
        helper = FormHelper()
        helper.form_tag, helper.disable_csrf, helper.include_media = False, True, False
        at_the_foot = [each for each in self.controls if each.fold and not each.folds_in_place]
        in_order = [each for each in self.controls if not each.fold or each.folds_in_place]
        in_order += sorted(at_the_foot, key=lambda each: (each.fold == MORE, each.fold))
        helper.layout = Layout()
        for heading, group in groupby(in_order, lambda each: each.fold):
            controls = list(group)
            helper.layout.extend([Fold(heading, controls)] if heading else controls)
        return helper

    @cached_property
    def echoes(self) -> dict[str, str]:
        """Each value as it was understood."""
        given = (
            (each, self.answers.get(each.path) if self.is_bound else each.stored)
            for each in self.controls
            if isinstance(each.question, Number)
        )
        echoes = {each: "" if answer is None or each.errors(self) else each.echo(answer) for each, answer in given}
        # One that only repeats what is in the box is left out.
        return {
            each.name: "" if echo == f"{self[each.name].value()} {getattr(each.question, 'unit', '')}".strip() else echo
            for each, echo in echoes.items()
        }

    def clean(self) -> JsonObject:
        values = self.cleaned_data | {"estimate": self.lenient}
        for each in self.controls:
            try:
                self.answers[each.path] = answer = each.read(values)
                needed = each.required and not (self.lenient and isinstance(each, QuantityControl))
                if answer is None and needed and not each.errors(self):
                    raise AnswerError(each.name, sentence(each.question.label, "is required"))
            except AnswerError as fault:
                self.add_error(fault.name, fault.message)
        return self.cleaned_data

    def complain(self, problems: Iterable[Problem], address: str = "") -> list[Problem]:
        """Show the engine's problems at their fields, and return those that belong to none. `address` is the part's."""
        others = []
        for problem in problems:
            rest = f"{problem.address}.".removeprefix(f"{address}.") if address else f"{problem.address}."
            mine = (each for each in self.controls if rest.startswith(".".join(each.path) + "."))
            if (address and not problem.address.startswith(f"{address}.")) or not (each := next(mine, None)):
                others.append(problem)
            elif not each.errors(self) and not (self.lenient and problem.message in ("is required", "needs a value")):
                self.add_error(each.name, sentence(each.question.label, problem.message))
        return others

    def as_part(self, part: type[Part], start: JsonObject | None = None) -> JsonObject | None:
        """The answers as a valid part, or None with the errors on the form."""
        if not self.is_bound:
            return None
        self.is_valid()
        own = {path: answer for path, answer in self.answers.items() if path[0] in part.model_fields}
        try:
            parse(part, data := write(own, dict(start or {})))
        except DocumentError as error:
            others = self.complain(error.problems)
            for problem in () if self.errors else others:
                self.add_error(None, str(problem))
        return None if self.errors else data


def checkboxes(
    name: str, label: str, options: dict[str, str], stored: Any, help: str = "", **settings: Any
) -> list[Control]:
    return [CheckboxesControl((name,), Choice(label, options, help=help), stored, **settings)] if options else []
