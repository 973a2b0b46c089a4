from typing import Any

from django import forms

from assessments.engine import JsonObject
from assessments.engine.document.schema import Job
from assessments.engine.questions import Choice, Question, Text, Tick
from assessments.errors import Refused
from assessments.models import Letterhead
from assessments.reports.issue import with_qualifications
from assessments.services import checks, logos
from assessments.web.forms.controls import CheckboxControl, ChoiceControl, Control, TextControl
from assessments.web.forms.parts import controls_for
from assessments.web.forms.typed import AnswerError, Typed
from assessments.web.forms.uploads import HeldFileControl
from riskportal.accounts.models import User

ADDRESS_LINES, ADDRESS_LENGTH = 6, 300  # that the cover has room for
LOGO = Question(
    "Logo",
    help=f"PNG, which may be transparent, or JPEG, up to {logos.MEGABYTES} MB and {logos.MEGAPIXELS} megapixels. "
    "It is printed on white, within 55 by 24 mm.",
)
LIMITATIONS = Text("Statement of limitations", long=True, help="Printed after the conclusions and recommendations.")


class _Address(Text):
    @property
    def max_length(self) -> int:
        return ADDRESS_LENGTH

    def check(self, value: str) -> str:
        if (lines := len(value.splitlines())) > ADDRESS_LINES:
            raise ValueError(f"has {lines} lines; the limit is {ADDRESS_LINES}")
        return super().check(value)


class _LinesControl(TextControl):
    """Several lines, shown just as they were typed."""

    def fields(self) -> dict[str, forms.Field]:
        return {self.name: forms.CharField(required=False, initial=self.stored, widget=forms.Textarea({"rows": 6}))}


class _LogoControl(HeldFileControl):
    """Only a usable logo is held while the form is corrected."""

    def fields(self) -> dict[str, forms.Field]:
        fields = super().fields()
        fields[self.name].widget.attrs["accept"] = "image/png,image/jpeg"
        return fields

    def read(self, values: Typed) -> Any:
        if file := super().read(values):
            try:
                logos.prepare(file[1])
            except Refused as reason:
                raise AnswerError(self.name, f"Logo {reason}") from None
        return file

    def shown(self) -> str:
        return "As shown on this page"


def letterhead_controls(letterhead: Letterhead) -> list[Control]:
    address = _Address(
        "Address", help=f"Up to {ADDRESS_LINES} lines and {ADDRESS_LENGTH} characters, with any phone or ABN."
    )
    return [
        _LogoControl(("logo",), LOGO),
        *([CheckboxControl(("remove_logo",), Tick("Remove the logo"))] if letterhead.logo else []),
        _LinesControl(("address",), address, letterhead.address or None),
        TextControl(("limitations",), LIMITATIONS, letterhead.limitations or None),
    ]


def job_controls(job: JsonObject, author: User, candidates: list[User]) -> list[Control]:
    options = {str(each.pk): with_qualifications(each.on_record()) for each in candidates}
    choice = Choice("Author", options, help="The report says that they prepared it, whoever submits it.")
    return [*controls_for(Job, job, within=("job",)), ChoiceControl(("author",), choice, str(author.pk), required=True)]


def comment_controls() -> list[Control]:
    return [_LinesControl(("text",), checks.COMMENT, required=True)]
