"""The forms that add to a site's log and its actions."""

from django.contrib import messages
from django.forms import BaseForm
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from assessments.errors import Refused
from assessments.models import Revision, Site
from assessments.services import access, site_records, site_standing
from assessments.web.http import SignedIn, posted, refusals

from . import forms


def form_page(
    request: SignedIn, site: Site | None, form: BaseForm, heading: str, action: str, **more: object
) -> HttpResponse:
    return render(request, "sites/form.html", {"site": site, "form": form, "heading": heading, "action": action} | more)


def done(request: SignedIn, site: Site, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect(site)


def decide(request: SignedIn, site_id: int) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    worst = next(iter(site_standing.approvals(site)), None)
    form = forms.DecisionForm(site, worst, posted(request))
    if form.is_valid():
        with refusals(form):
            given = form.cleaned_data
            site_records.decide(
                request.user, site, given["status"], given.get("course", ""), given["note"], given["subject"] or None
            )
            return done(request, site, f"Your decision is recorded. The site is {given['status']}.")
        if given["subject"] != (now := site_records.subject(site, worst)):  # the page is brought up to date
            form.data = request.POST.dict() | {"subject": now, "status": site.status}
    return form_page(request, site, form, "Record a decision", "Record the decision", worst=worst)


def inspect(request: SignedIn, site_id: int) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    form = forms.InspectionForm(request.user, site, posted(request), request.FILES or None)
    if form.is_valid():
        with refusals(form):
            given = form.cleaned_data
            site_records.inspect(request.user, site, given["on"], given["note"], given["next_by"], form.pictures)
            return done(request, site, "The inspection is logged.")
    return form_page(request, site, form, "Log an inspection", "Log the inspection")


def event(request: SignedIn, site_id: int) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    form = forms.EventForm(site_standing.approvals(site), request.user, site, posted(request), request.FILES or None)
    if form.is_valid():
        with refusals(form):
            given = form.cleaned_data
            hazard = form.hazards.get(given["what"])
            kind, which = (hazard[3], hazard[:2]) if hazard else (given["what"], None)
            site_records.note_event(
                request.user, site, given["on"], kind, given["note"], given["volume_m3"], which, form.pictures
            )
            return done(request, site, "The event is logged.")
    return form_page(request, site, form, "Log an event", "Log the event")


def built(request: SignedIn, site_id: int, assessment_id: int, key: str) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    entry = get_object_or_404(access.register(request.user), agency_site=site, assessment=assessment_id)
    revision = Revision.objects.get(assessment=assessment_id, number=entry.revision_number)
    if not (option := revision.frozen["result"].get("options", {}).get(key)):
        raise Http404
    form = forms.WorksForm(request.user, site, posted(request), request.FILES or None)
    if form.is_valid():
        with refusals(form):
            given = form.cleaned_data
            site_records.mark_built(request.user, site, revision, key, given["on"], given["note"], form.pictures)
            return done(request, site, f"“{option['name']}” is marked as built. Mark any action for it as done.")
    intro = "The site will show the risk that this is expected to leave. The register waits for a reassessment."
    return form_page(request, site, form, f"Mark as built: {option['name']}", "Mark as built", intro=intro)


def attach(request: SignedIn, site_id: int) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    form = forms.OldReportsForm(posted(request), request.FILES or None)
    if form.is_valid():
        if not (uploads := form.cleaned_data["reports"]):
            form.add_error("reports", "Choose at least one PDF")
        for upload in uploads:
            try:
                site_records.attach(request.user, site, upload.name, site_records.store_old_report(upload))
                messages.success(request, f"“{upload.name}” is attached.")
            except Refused as refusal:
                form.add_error("reports", f"“{upload.name}” {refusal}")
        if not form.errors:
            return redirect(site)
    intro = "It is kept as a legacy report, which nobody has reviewed here. Its figures go in the site's details."
    return form_page(request, site, form, "Attach an old report", "Attach", intro=intro)


def withdraw(request: SignedIn, site_id: int, record_id: int) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    record, form = get_object_or_404(site.records, pk=record_id), forms.WithdrawalForm(posted(request))
    if form.is_valid():
        with refusals(form):
            site_records.withdraw(request.user, record, form.cleaned_data["reason"])
            return done(request, site, "The entry is withdrawn.")
    intro = "It stays in the log, marked as withdrawn, and no longer counts."
    return form_page(request, site, form, f"Withdraw “{record}”", "Withdraw it", intro=intro)


def action(request: SignedIn, site_id: int, action_id: int | None = None) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    found = get_object_or_404(site.actions, pk=action_id) if action_id else None
    if found and "finish" in request.POST:
        site_records.save_action(request.user, site, {"done": found.done or timezone.localdate()}, found)
        return done(request, site, "The action is done.")
    form = forms.ActionForm(
        found, posted(request), {} if found else {"what": request.GET.get("what", ""), "owner": site.owner}
    )
    if form.is_valid():
        with refusals(form):
            site_records.save_action(request.user, site, form.changes if found else form.cleaned_data, found)
            return done(request, site, "The action is saved.")
    return form_page(request, site, form, "Change an action" if found else "Add an action", "Save the action")
