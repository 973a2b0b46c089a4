from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.messages.views import SuccessMessageMixin
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.views.decorators.http import require_POST

from assessments.services import people
from assessments.web.http import SignedIn, posted, refusals
from riskportal.accounts.models import Organisation

from . import forms

sign_in = auth.LoginView.as_view(
    template_name="people/sign_in.html", authentication_form=forms.SignInForm, redirect_authenticated_user=True
)
sign_out = auth.LogoutView.as_view()


class SetPassword(SuccessMessageMixin, auth.PasswordResetConfirmView):
    """Where both an invitation and a password reset lead."""

    template_name = "people/set_password.html"
    form_class = forms.SetPasswordForm
    success_url = reverse_lazy("sign-in")
    success_message = "Your password is set. Sign in with it."


class ChangePassword(SuccessMessageMixin, auth.PasswordChangeView):
    template_name = "form_page.html"
    form_class = forms.ChangePasswordForm
    success_url = reverse_lazy("profile")
    success_message = "Your password is changed."
    extra_context = {"heading": "Change your password", "action": "Change password"}


@login_not_required
def forgotten_password(request: HttpRequest) -> HttpResponse:
    form = forms.EmailForm(posted(request))
    if form.is_valid():
        people.request_password_link(form.cleaned_data["email"])
        messages.success(request, "If that address has an account, a link is on its way to it.")
        return redirect("sign-in")
    return render(request, "people/forgotten.html", {"form": form, "has_mail": bool(settings.EMAIL_HOST)})


@login_not_required
def first_administrator(request: HttpRequest, token: str) -> HttpResponse:
    if not people.opens_first_account(token):
        raise Http404
    form = forms.FirstAdministratorForm(posted(request))
    if form.is_valid():
        with refusals(form):
            person = people.create_first_administrator(token, form.save(commit=False))
            login(request, person, backend="django.contrib.auth.backends.ModelBackend")
            return redirect("people")
    context = {"form": form, "heading": "Create the first administrator", "action": "Create account"}
    return render(request, "form_page.html", context)


def profile(request: SignedIn) -> HttpResponse:
    form = forms.ProfileForm(posted(request), instance=request.user)
    if form.is_valid():
        people.save_profile(form.save(commit=False))
        messages.success(request, "Your details are saved.")
        return redirect("profile")
    return render(request, "people/profile.html", {"form": form})


def tokens(request: SignedIn) -> HttpResponse:
    form, token = forms.TokenForm(posted(request)), ""
    if form.is_valid():
        form, token = forms.TokenForm(), people.create_token(request.user, form.cleaned_data["name"])
    return render(request, "people/tokens.html", {"form": form, "token": token, "tokens": request.user.tokens.all()})


@require_POST
def revoke_token(request: SignedIn, token_id: int) -> HttpResponse:
    people.revoke_token(request.user, token_id)
    messages.success(request, "The token is revoked.")
    return redirect("tokens")


def everyone(request: SignedIn) -> HttpResponse:
    return render(request, "people/people.html", {"people": people.everyone(request.user)})


def person(request: SignedIn, person_id: int | None = None) -> HttpResponse:
    accounts = people.everyone(request.user)
    form = forms.PersonForm(posted(request), instance=get_object_or_404(accounts, pk=person_id) if person_id else None)
    if form.is_valid():
        with refusals(form):
            saved = people.save_person(request.user, form.save(commit=False), form.cleaned_data["firm"])
            if not person_id:
                return password_link(request, saved.pk)
            messages.success(request, f"The account of {saved} is saved.")
            return redirect("people")
    context = {"form": form, "person_id": person_id, "organisations": Organisation.objects.all()}
    return render(request, "people/person.html", context)


@require_POST
def password_link(request: SignedIn, person_id: int) -> HttpResponse:
    invited = get_object_or_404(people.everyone(request.user), pk=person_id)
    link = people.issue_password_link(request.user, invited)
    context = {"person": invited, "link": link, "has_mail": bool(settings.EMAIL_HOST)}
    return render(request, "people/link.html", context)
