from typing import Any

from django import forms
from django.contrib.auth import forms as auth
from django.http import HttpRequest

from assessments.web.forms.base import PlainErrors
from riskportal.accounts.models import Role, User


def attempted_email(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Throttling counts tries at an address however it is capitalised."""
    return str((credentials or request.POST).get("username") or "").strip().lower()


class SignInForm(PlainErrors, auth.AuthenticationForm):
    error_messages = {
        **auth.AuthenticationForm.error_messages,
        "invalid_login": "The email or password is not right.",
    }


class SetPasswordForm(PlainErrors, auth.SetPasswordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].help_text = "At least 12 characters. A few unrelated words work well."
        self.fields["new_password2"].help_text = ""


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
    firm = forms.CharField(
        label="Organisation",
        max_length=200,
        required=False,
        help_text="Practitioners of one organisation share projects. A reviewer cannot decide on its work.",
        widget=forms.TextInput({"list": "organisations"}),
    )
    role = forms.ChoiceField(choices=Role.choices, widget=forms.RadioSelect)

    class Meta:
        model = User
        fields = ["name", "email", "role", "firm", "is_active"]
        labels = {"is_active": "This person can sign in"}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["firm"] = self.instance.organisation or ""
        if not self.instance.pk:
            del self.fields["is_active"]

    def clean_firm(self) -> str:
        if self.cleaned_data.get("role") == Role.PRACTITIONER and not self.cleaned_data["firm"]:
            raise forms.ValidationError("Organisation is required for a practitioner")
        return self.cleaned_data["firm"]


class ProfileForm(PlainErrors, forms.ModelForm):
    class Meta:
        model = User
        fields = ["name", "qualifications"]


class TokenForm(PlainErrors, forms.Form):
    name = forms.CharField(label="What the token is for", max_length=200)
