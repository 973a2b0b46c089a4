"""Views for the second factor."""

from base64 import b32encode
from textwrap import wrap

import django_otp
import segno
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from assessments.services import second_factor
from assessments.web.http import SignedIn, posted, refusals

from . import arrival, forms, gate


def _let_through(request: SignedIn) -> None:
    update_session_auth_hash(request, request.user)  # which also gives the session a new key
    django_otp.login(request, second_factor.authenticator(request.user))


def _show_codes(request: SignedIn, codes: list[str]) -> HttpResponse:
    return render(request, "people/recovery_codes.html", {"codes": codes, "next": arrival.destination(request)})


def enter_code(request: SignedIn) -> HttpResponse:
    if not gate.step_owed(request.user):
        return redirect(arrival.destination(request))
    form = forms.ChallengeForm(posted(request))
    if form.is_valid():
        with refusals(form):
            kind = second_factor.check(request.user, form.cleaned_data["code"])
            _let_through(request)
            arrival.complete(request, request.user, kind)
            return redirect(arrival.destination(request))
    return render(request, "people/enter_code.html", {"form": form, "at_gate": True})


def add(request: SignedIn) -> HttpResponse:
    if second_factor.is_on(request.user):
        return redirect("second-factor")
    # In the session, so that nobody who saw this page earlier knows the key.
    device = TOTPDevice(user=request.user, key=request.session.setdefault("authenticator_key", default_key()))
    form = forms.EnrolmentForm(posted(request))
    if form.is_valid():
        with refusals(form):
            codes = second_factor.enrol(request.user, device.key, form.cleaned_data["code"])
            del request.session["authenticator_key"]
            _let_through(request)
            return _show_codes(request, codes)
    context = {
        "form": form,
        "picture": segno.make(device.config_url).svg_data_uri(scale=4, light="#fff"),
        "key": " ".join(wrap(b32encode(device.bin_key).decode(), 4)),
        "at_gate": second_factor.is_required(request.user),
    }
    return render(request, "people/add_authenticator.html", context)


def manage(request: SignedIn) -> HttpResponse:
    if not second_factor.is_on(request.user):
        return redirect("add-authenticator")
    form = forms.CodeForm(posted(request))
    if form.is_valid():
        with refusals(form):
            if "turn_off" not in request.POST:
                return _show_codes(request, second_factor.renew_codes(request.user, form.cleaned_data["code"]))
            second_factor.turn_off(request.user, form.cleaned_data["code"])
            messages.success(request, "Your authenticator app and recovery codes are removed.")
            return redirect("profile")
    context = {
        "form": form,
        "left": second_factor.codes_left(request.user),
        "required": second_factor.is_required(request.user),
    }
    return render(request, "people/second_factor.html", context)
