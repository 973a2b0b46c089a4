"""Views for adding, renaming and merging organisations."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from assessments.services import organisations
from assessments.web.http import SignedIn, posted, refusals

from . import forms


def _back_to_the_list(request: SignedIn, name: str) -> HttpResponse:
    if other := organisations.spelt_like(name):
        advice = "If they are one organisation, merge them, or each could review the other's work."
        messages.warning(request, f"“{name}” looks like “{other}”. {advice}")
    return redirect("organisations")


def listed(request: SignedIn) -> HttpResponse:
    found, form = organisations.listed(request.user), forms.OrganisationForm(posted(request))
    if form.is_valid():
        with refusals(form):
            messages.success(request, f"{organisations.add(request.user, form.cleaned_data['name'])} is added.")
            return _back_to_the_list(request, form.cleaned_data["name"])
    return render(request, "people/organisations.html", {"form": form, "organisations": found})


def rename(request: SignedIn, organisation_id: int) -> HttpResponse:
    organisation = get_object_or_404(organisations.listed(request.user), pk=organisation_id)
    form = forms.OrganisationForm(posted(request), initial={"name": organisation.name})
    if form.is_valid():
        with refusals(form):
            organisations.rename(request.user, organisation, form.cleaned_data["name"])
            messages.success(request, "The name is saved.")
            return _back_to_the_list(request, form.cleaned_data["name"])
    return render(request, "people/rename.html", {"form": form, "organisation": organisation})


def merge(request: SignedIn, organisation_id: int) -> HttpResponse:
    merged = get_object_or_404(organisations.listed(request.user), pk=organisation_id)
    form = forms.MergeForm(posted(request), merged=merged)
    context: dict[str, object] = {"form": form, "merged": merged}
    if form.is_valid():
        kept = form.cleaned_data["into"]
        if "confirmed" not in request.POST:
            context |= {"kept": kept, "approvals": organisations.approvals_between(merged, kept)}
            return render(request, "people/confirm_merge.html", context)
        with refusals(form):
            organisations.merge(request.user, merged, kept)
            messages.success(request, f"{merged} is merged into {kept}.")
            return redirect("organisations")
    return render(request, "people/merge.html", context)
