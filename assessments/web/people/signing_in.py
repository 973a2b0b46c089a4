"""Views for signing in with a password, setting one, and picking up where one left off."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from assessments.services import account_trail, passwords, people, second_factor, sign_ins
from assessments.web.errors import typed
from assessments.web.http import SignedIn, posted, refusals

from . import arrival, forms, kept_forms


class SignIn(auth.LoginView):
    template_name = "people/sign_in.html"
    authentication_form = forms.SignInForm
    redirect_authenticated_user = True

    def form_valid(self, form: Any) -> HttpResponse:
        arrival.admit(self.request, form.get_user(), "a password")
        return redirect(self.get_success_url())

    def form_invalid(self, form: Any) -> HttpResponse:
        # Not from the lockout signal, which axes sends again at every further try.
        if getattr(self.request, "axes_failures_since_start", 0) == settings.AXES_FAILURE_LIMIT:
            sign_ins.record_lockout(forms.attempted_email(self.request, None), arrival.address(self.request))
        return super().form_invalid(form)


sign_out = auth.LogoutView.as_view()


class SetPassword(auth.PasswordResetConfirmView):
    """Where both an invitation and a password reset lead."""

    template_name = "people/set_password.html"
    token_generator = passwords.LINK_TOKENS
    user: Any

    def get_form_class(self) -> Any:
        return (
            forms.SetPasswordWithCodeForm
            if self.validlink and second_factor.is_on(self.user)
            else forms.SetPasswordForm
        )

    def form_valid(self, form: Any) -> HttpResponse:
        with refusals(form):
            password, code = form.cleaned_data["new_password1"], form.cleaned_data.get("code", "")
            before = len(account_trail.notices(self.user))
            token = self.request.session[auth.INTERNAL_RESET_SESSION_TOKEN]
            passwords.set_by_link(self.user, token, password, code, arrival.address(self.request))
            messages.success(self.request, "Your password is set. Sign in with it.")
            arrival.notice_own_link(self.request, response := redirect("sign-in"), self.user, before)
            return response
        return self.form_invalid(form)


@sensitive_post_parameters()
def change_password(request: SignedIn) -> HttpResponse:
    form = forms.ChangePasswordForm(request.user, posted(request))
    if form.is_valid():
        passwords.change(request.user, form.cleaned_data["new_password1"], arrival.address(request))
        update_session_auth_hash(request, request.user)
        messages.success(request, "Your password is changed. Any other sessions and API tokens have ended.")
        return redirect("profile")
    return render(request, "people/change_password.html", {"form": form})


@login_not_required
def forgotten_password(request: HttpRequest) -> HttpResponse:
    form = forms.EmailForm(posted(request))
    if form.is_valid():
        with refusals(request):
            passwords.request_link(form.cleaned_data["email"])
            messages.success(request, "If that address has an account, a link is queued for it.")
            return redirect("sign-in")
    return render(request, "people/forgotten.html", {"form": form})


@login_not_required
def first_administrator(request: HttpRequest, token: str) -> HttpResponse:
    if not people.opens_first_account(token):
        raise Http404
    form = forms.FirstAdministratorForm(posted(request))
    if form.is_valid():
        with refusals(form):
            arrival.admit(request, people.create_first_administrator(token, form.save(commit=False)), "a password")
            return redirect("people")
    context = {"form": form, "heading": "Create the first administrator", "action": "Create account"}
    return render(request, "form_page.html", context)


@require_POST
def dismiss_notices(request: SignedIn) -> HttpResponse:
    response = redirect(arrival.destination(request))
    arrival.dismiss_notices(request, response)
    return response


def kept_form(request: SignedIn, key: str) -> HttpResponse:
    if request.method == "POST":
        kept_forms.discard(request, key)
    if not (kept := kept_forms.waiting(request).get(key)):
        return redirect("home")
    answers = typed({name: ", ".join(values) for name, values in kept["fields"].items()})
    fields = [(name, value) for name, values in kept["fields"].items() for value in values]
    context = {"kept": kept, "key": key, "fields": fields, "typed": answers}
    return render(request, "people/kept_form.html", context | {"draft": kept_forms.draft_of(request.user, kept)})
