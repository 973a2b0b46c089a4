"""Changing what a site or a park is, and who may read its assessments."""

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import Truncator

from assessments.engine.working.notation import listed
from assessments.services import access, projects, shares, site_details, sites
from assessments.web.http import SignedIn, posted, refusals
from riskportal.accounts.models import Role

from . import detail_forms as forms
from .records import done, form_page


def _number(typed: str) -> int:
    return int(typed[:18]) if typed.isdecimal() else 0


def edit(request: SignedIn, site_id: int | None = None) -> HttpResponse:
    access.require(request.user, Role.MANAGER)
    site = access.site(request.user, site_id) if site_id else None
    form = forms.SiteForm(request.user, site, posted(request))
    if form.is_valid():
        with refusals(form):
            saved = site_details.save(request.user, form.changes if site else form.cleaned_data, site)
            if saved.position and not saved.position.in_australia and (not site or saved.position != site.position):
                messages.warning(request, f"{saved.position} is outside Australia. Is a minus sign missing?")
            return done(request, saved, "The site's details are saved.")
    heading = "Site details" if site else "Add a site"
    return render(
        request, "sites/details.html", {"site": site, "form": form, "heading": heading, "action": "Save the site"}
    )


def share(request: SignedIn, site_id: int) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    if "end" in request.POST:
        firm = get_object_or_404(site.shares, organisation=_number(request.POST["end"])).organisation
        shares.end(request.user, site, firm)
        return done(
            request, site, f"{firm} can no longer read this site's assessments. What it has copied stays its own."
        )
    if (form := forms.ShareForm(posted(request))).is_valid():
        shares.share(request.user, site, firm := form.cleaned_data["firm"])
        return done(request, site, f"{firm} can now read this site's approved assessments, and start from them.")
    intro = (
        "The firm will be able to read this site's approved assessments and their reports, whoever wrote them, with "
        "the reviewer's note of approval and its events' dates and sizes. It will see no draft, comment or history."
    )
    return form_page(request, site, form, "Share with a firm", "Share", intro=intro)


def merge(request: SignedIn, site_id: int) -> HttpResponse:
    site, search = access.managed_site(request.user, site_id), request.GET.get("q", "")
    theirs = access.sites(request.user).exclude(pk=site.pk)
    other = theirs.filter(pk=_number(request.GET.get("other", ""))).first()
    if other and request.method == "POST":
        with refusals(request):
            site_details.merge(request.user, other, site)
            return done(request, site, f"“{other}” ({other.identifier}) is merged into this site.")
    alike = [each.site.pk for each in sites.suggested(projects.particulars(site))]
    found = theirs.filter(sites.matching(search) if search.strip() else Q(pk__in=alike)).order_by("key", "pk")[:20]
    offered = [
        sites.Suggestion(each, site.position and each.position and site.position.km_to(each.position)) for each in found
    ]
    return render(request, "sites/merge.html", {"site": site, "other": other, "offered": offered, "search": search})


def part(request: SignedIn, site_id: int) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    if (form := forms.PartingForm(site, posted(request))).is_valid():
        with refusals(form):
            given = form.cleaned_data
            new = site_details.part(
                request.user, site, given["project"], given["name"], with_events=given.get("events") == "there"
            )
            return done(request, new, f"This is now a site of its own, apart from {site}.")
    intro = "The chosen assessments move to a new site of the same status, with the works and events that name them."
    return form_page(request, site, form, "Part this site in two", "Make it a site of its own", intro=intro)


def parks(request: SignedIn) -> HttpResponse:
    access.require_all_parks(request.user)
    found = access.parks(request.user).annotate(count=Count("sites", filter=Q(sites__merged_into=None))).order_by("key")
    return render(request, "sites/parks.html", {"parks": found})


def park(request: SignedIn, park_id: int) -> HttpResponse:
    access.require_all_parks(request.user)
    found = get_object_or_404(access.parks(request.user), pk=park_id)
    if (form := forms.ParkForm(request.user, found, posted(request))).is_valid():
        with refusals(form):
            if kept := form.cleaned_data["into"]:
                messages.success(request, f"“{found}” is merged into “{kept}”.")
                if twins := site_details.merge_parks(request.user, found, kept):
                    named = listed([Truncator(each.name).chars(60) for each in twins], 10)
                    messages.warning(
                        request, f"The park now has two sites called {named}. Merge any that are one place."
                    )
            else:
                site_details.rename_park(request.user, found, form.cleaned_data["name"])
                messages.success(request, "The park's name is saved.")
            return redirect("parks")
    return form_page(request, None, form, found.name, "Save the park")
