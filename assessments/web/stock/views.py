from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Prefetch, QuerySet, Sum
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from assessments.engine import DocumentError, JsonObject
from assessments.exchange.interpretation import Unsettled
from assessments.exchange.site_list import MOST_TO_IMPORT, read_sites
from assessments.findings.judging import badge
from assessments.findings.wording import counted
from assessments.models import RegisterEntry, Site
from assessments.services import access, register, screening, site_imports, sites, stock
from assessments.web.http import SignedIn, posted, refusals, table_file
from assessments.web.imports import understanding
from riskportal.accounts.models import Role

from .forms import ListForm, TablesForm

TABS = {"assessed": "Assessed", "legacy": "Legacy figures", "screened": "Queue for assessment", "unrated": "No figure"}
_EXPORTED = (
    *("reference", "latitude", "longitude", "owner", "status", "slope_class", "facility_group", "reach"),
    *("screening_index", "legacy_verdict", "legacy_individual_risk", "legacy_pll", "legacy_source", "legacy_year"),
)


def _chosen(request: SignedIn) -> QuerySet[Site]:
    found, park = access.sites(request.user), request.GET.get("park", "")
    found = found.filter(park=int(park[:18])) if park.isdecimal() else found
    return found.filter(sites.matching(request.GET.get("q", "")))


def listing(request: SignedIn) -> HttpResponse:
    found = _chosen(request)
    counts = {kind: found.filter(rule).count() for kind, rule in stock.KINDS.items()}
    kind = request.GET.get("kind", "")
    kind = kind if kind in TABS else next((each for each in TABS if counts[each]), "assessed")
    entries = Prefetch("entries", RegisterEntry.objects.defer("figures", "rates"))
    page = Paginator(stock.of_kind(found, kind).prefetch_related(entries), 50).get_page(request.GET.get("page"))
    worst = [max(site.entries.all(), key=register.rank, default=None) for site in page]
    context = {
        "kind": kind,
        "tabs": [(name, label, counts[name]) for name, label in TABS.items()],
        "page": page,
        "rows": [(site, entry, entry and badge(entry.worst_verdict)) for site, entry in zip(page, worst, strict=True)],
        "parks": access.parks(request.user),
        "has_all_parks": access.has_all_parks(request.user),
    }
    if kind == "legacy":
        context["legacy"] = stock.of_kind(found, kind).aggregate(pll=Sum("legacy_pll"), sites=Count("legacy_pll"))
    return render(request, "stock/sites.html", context)


def export(request: SignedIn, extension: str) -> HttpResponseBase:
    """With headings that the import reads, so that it can be corrected and brought back."""
    found = _chosen(request)

    def rows() -> Iterator[tuple[Any, ...]]:
        yield "riskportal_id", "best_figure", "park", "site", *_EXPORTED
        for kind in stock.KINDS:
            for pk, *rest in stock.of_kind(found, kind).values_list("pk", "park__name", "name", *_EXPORTED).iterator():
                yield Site.identifier_of(pk), kind, *rest

    return table_file(rows(), "sites", extension, "Sites")


def bring_in(request: SignedIn) -> HttpResponse:
    access.require(request.user, Role.MANAGER)
    form = ListForm(posted(request), request.FILES or None)
    context: JsonObject = {"form": form, "most": MOST_TO_IMPORT, "tables": screening.in_force()}
    if form.is_valid():
        name, content = form.answers["upload",]
        understood = understanding.answers_about(request.POST, content)
        try:
            listed = read_sites(content, understood, context["tables"])
            context["imported"] = preview = site_imports.preview(request.user, listed)
            context["seen"] = seen = site_imports.fingerprint_of(preview)
            if request.POST.get("confirm") == seen and not form.refused:
                with refusals(form):
                    site_imports.bring_in(request.user, listed, name[-200:], form.reports)
                    added, changed = counted(len(preview.added), "site"), len(preview.changed)
                    messages.success(request, f"The list is imported: {added} added, and {changed} changed.")
                    return redirect("sites")
            context["reports"] = preview.reports(form.reports)
        except Unsettled:
            pass
        except DocumentError as error:
            context["problems"] = error.problems
        context |= understanding.card(name, content, understood)
    return render(request, "stock/import.html", context)


def tables(request: SignedIn) -> HttpResponse:
    access.require(
        request.user,
        *(Role.ADMINISTRATOR,) if request.method == "POST" else (Role.ADMINISTRATOR, Role.MANAGER, Role.REVIEWER),
    )
    form = TablesForm(in_force := screening.in_force(), posted(request))
    if form.is_valid():
        with refusals(form):
            issued = screening.issue(request.user, **form.cleaned_data)
            messages.success(request, f"Version {issued.version} is in force, and every site is screened by it.")
            return redirect("screening")
    return render(
        request,
        "stock/tables.html",
        {"form": form, "tables": in_force, "classes": in_force.classes.items(), "groups": in_force.groups.items()},
    )
