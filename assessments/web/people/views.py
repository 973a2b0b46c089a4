"""One's own profile and tokens, and the administrator's pages for everyone's."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from assessments.findings.wording import counted
from assessments.services import access, account_trail, passwords, people, review_queue, second_factor, sign_ins
from assessments.services.tokens import create_token, revoke_token
from assessments.web.http import SignedIn, posted, refusals
from riskportal.accounts.models import Role, User

from . import forms


def profile(request: SignedIn) -> HttpResponse:
    form = forms.ProfileForm(posted(request), instance=request.user)
    if form.is_valid():
        people.save_profile(form.save(commit=False))
        messages.success(request, "Your details are saved.")
        return redirect("profile")
    return render(request, "people/profile.html", {"form": form, "notices": account_trail.notices(request.user)})


@require_POST
def answer_email(request: SignedIn) -> HttpResponse:
    accept = "accept" in request.POST
    with refusals(request):
        people.answer_proposed_email(request.user, request.POST.get("email", ""), accept=accept)
        messages.success(request, "Sign in with your new address from now on." if accept else "Your address is kept.")
    return redirect("profile")


def tokens(request: SignedIn) -> HttpResponse:
    form, token = forms.TokenForm(posted(request)), ""
    if form.is_valid():
        form, token = forms.TokenForm(), create_token(request.user, **form.cleaned_data)
    return render(request, "people/tokens.html", {"form": form, "token": token, "tokens": request.user.tokens.all()})


@require_POST
def revoke_own_token(request: SignedIn, token_id: int) -> HttpResponse:
    revoke_token(request.user, request.user, token_id)
    messages.success(request, "The token is revoked.")
    return redirect("tokens")


def everyone(request: SignedIn) -> HttpResponse:
    context = {"people": people.everyone(request.user), "stuck": review_queue.without_a_reviewer(request.user)}
    return render(request, "people/people.html", context | {"locked_out": sign_ins.locked_out()})


def _account(request: SignedIn, person_id: int) -> User:
    return get_object_or_404(people.everyone(request.user), pk=person_id)


def invite(request: SignedIn) -> HttpResponse:
    access.require(request.user, Role.ADMINISTRATOR)
    form = forms.PersonForm(posted(request))
    if form.is_valid():
        with refusals(form):
            invited = people.save_person(request.user, form.save(commit=False), form.cleaned_data["firm"], form.remit)
            return password_link(request, invited.pk)
    return render(request, "people/person.html", {"form": form})


def person(request: SignedIn, person_id: int) -> HttpResponse:
    form = forms.PersonForm(posted(request), instance=_account(request, person_id))
    held = review_queue.held_by(request.user, person_id)
    if form.is_valid():
        with refusals(form):
            saved = people.save_person(request.user, form.save(commit=False), form.cleaned_data["firm"], form.remit)
            messages.success(request, f"The account of {saved} is saved.")
            if held and not review_queue.held_by(request.user, person_id):
                messages.warning(request, f"The queue now lists their {counted(held, 'submission')} as unassigned.")
            if saved.is_invited and "email" in form.changed_data:
                messages.warning(request, "Their invitation ended with the old address. Issue another password link.")
            if saved.email != form.cleaned_data["email"]:
                messages.warning(
                    request, f"Their address stays {saved.email} until they sign in and accept the new one."
                )
            return redirect("people")
    account = _account(request, person_id)  # as it is stored, which the form's is not
    context = {
        "form": form,
        "account": account,
        "tokens": account.tokens.all(),
        "has_second_factor": second_factor.is_on(account),
        "is_locked_out": account.email in sign_ins.locked_out(),
        "mailing": passwords.last_mailing(account),
    }
    return render(request, "people/person.html", context)


@require_POST
def password_link(request: SignedIn, person_id: int) -> HttpResponse:
    account = _account(request, person_id)
    with refusals(request):
        link = passwords.issue_link(request.user, account)
        return render(request, "people/link.html", {"person": account, "link": link})
    return redirect("person", person_id)


@require_POST
def reset_second_factor(request: SignedIn, person_id: int) -> HttpResponse:
    with refusals(request):
        second_factor.reset(request.user, _account(request, person_id))
        messages.success(request, "Their second factor is removed, and their sessions and tokens have ended.")
    return redirect("person", person_id)


@require_POST
def revoke_their_token(request: SignedIn, person_id: int, token_id: int) -> HttpResponse:
    revoke_token(request.user, _account(request, person_id), token_id)
    messages.success(request, "The token is revoked.")
    return redirect("person", person_id)
