from collections.abc import Collection
from typing import Any

from django import forms
from django.contrib.auth import forms as auth
from django.http import HttpRequest

from assessments.models import Park
from assessments.services import remits
from assessments.web.forms.base import PlainErrors
from riskportal.accounts.models import Organisation, Role, User


def attempted_email(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Throttling counts tries at an address however it is capitalised."""
    return str((credentials or request.POST).get("username") or "").strip().lower()


class SignInForm(PlainErrors, auth.AuthenticationForm):
    error_messages = {
        **auth.AuthenticationForm.error_messages,
        "invalid_login": "The email or password is not right.",
    }


def _code_field() -> forms.CharField:
    return forms.CharField(
        label="Code",
        max_length=40,
        help_text="The six digits in your authenticator app, or one of your recovery codes.",
        widget=forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "none", "spellcheck": "false"}),
    )


class CodeForm(PlainErrors, forms.Form):
    code = _code_field()


class ChallengeForm(CodeForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["code"].widget.attrs["autofocus"] = True


class EnrolmentForm(CodeForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["code"].help_text = "The six digits that the app now shows."
        self.fields["code"].widget.attrs["inputmode"] = "numeric"


class SetPasswordForm(PlainErrors, auth.SetPasswordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].help_text = "At least 12 characters. A few unrelated words work well."
        self.fields["new_password2"].help_text = ""


class SetPasswordWithCodeForm(SetPasswordForm):
    code = _code_field()


class ChangePasswordForm(SetPasswordForm, auth.PasswordChangeForm):
    pass


class EmailForm(PlainErrors, forms.Form):
    email = forms.EmailField(widget=forms.EmailInput({"autocomplete": "email"}))


class LowerCaseEmail(forms.ModelForm):
    def clean_email(self) -> str:
        return self.cleaned_data["email"].lower()


class FirstAdministratorForm(PlainErrors, LowerCaseEmail, auth.BaseUserCreationForm):
    class Meta:
        model = User
        fields = ["name", "email"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = "At least 12 characters."
        self.fields["password2"].help_text = ""


class PersonForm(PlainErrors, LowerCaseEmail):
    organisation = forms.ModelChoiceField(
        Organisation.objects.all(),
        required=False,
        empty_label="None",
        help_text="Practitioners of one organisation share projects. A reviewer cannot decide on its work.",
        error_messages={"invalid_choice": "Organisation is no longer in the list. Choose another"},
    )
    firm = forms.CharField(
        label="Or a new organisation", max_length=200, required=False, help_text="Only if it is not in the list."
    )
    role = forms.ChoiceField(choices=Role.choices, widget=forms.RadioSelect)
    parks = forms.ModelMultipleChoiceField(
        Park.objects.filter(merged_into=None),
        label="A manager's parks",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    all_parks = forms.BooleanField(label="A manager of all parks, with any that are added later", required=False)
    field_order = ["name", "email", "role", "all_parks", "parks", "organisation", "firm", "is_active"]

    class Meta:
        model = User
        fields = ["name", "email", "role", "is_active"]
        labels = {"is_active": "This person can sign in"}
        error_messages = {"email": {"unique": "Someone with this email address already has an account"}}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["organisation"] = self.instance.organisation_id
        if not self.instance.pk:
            del self.fields["is_active"]
        if not Park.objects.exists():
            self.fields["parks"].help_text = "There are no parks yet."
        held = list(self.instance.remits.values_list("park", flat=True)) if self.instance.pk else []
        self.initial |= {"parks": held, "all_parks": None in held}  # type: ignore[operator]

    @property
    def remit(self) -> Collection[Park | None]:
        return remits.ALL if self.cleaned_data["all_parks"] else list(self.cleaned_data["parks"])

    def clean(self) -> None:
        super().clean()
        given = self.cleaned_data
        self.instance.organisation = given.get("organisation")
        if given.get("role") == Role.PRACTITIONER and not (given.get("organisation") or given.get("firm")):
            self.add_error("organisation", "Organisation is required for a practitioner")
        if given.get("role") == Role.MANAGER and bool(given.get("all_parks")) == bool(given.get("parks")):
            self.add_error("parks", "Give a manager either all parks, or the ones that you tick")


class OrganisationForm(PlainErrors, forms.Form):
    name = forms.CharField(label="Name", max_length=200)


class MergeForm(PlainErrors, forms.Form):
    into = forms.ModelChoiceField(
        Organisation.objects.all(),
        label="Organisation to keep",
        empty_label="Choose one",
        error_messages={"invalid_choice": "Organisation to keep must be another one from the list"},
    )

    def __init__(self, *args: Any, merged: Organisation, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["into"].queryset = Organisation.objects.exclude(pk=merged.pk)  # type: ignore[attr-defined]


class ProfileForm(PlainErrors, forms.ModelForm):
    class Meta:
        model = User
        fields = ["name", "qualifications"]


class TokenForm(PlainErrors, forms.Form):
    name = forms.CharField(label="What the token is for", max_length=200)
    days = forms.IntegerField(
        label="Days until it expires",
        required=False,
        min_value=1,
        max_value=3650,
        help_text="Leave it empty for a token that does not expire.",
        error_messages=dict.fromkeys(
            ("invalid", "min_value", "max_value"), "Days until it expires must be a whole number from 1 to 3650"
        ),
    )
    read_only = forms.BooleanField(label="Read-only: it can fetch and calculate, but change nothing", required=False)
