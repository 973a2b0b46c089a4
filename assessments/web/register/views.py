from typing import Any

from django.conf import settings
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render
from django.utils import timezone

from assessments.engine import JsonObject
from assessments.findings.judging import SEVERITY
from assessments.models import RegisterEntry
from assessments.services import access, register
from assessments.services import sites as agency_sites
from assessments.services.spending import Market, Purchase
from assessments.web.http import SignedIn, attachment, table_file

from . import annual, captions, exports, history, remarks, summaries
from .forms import Filters, Terms

PAGE, MOST_IN_A_POPUP = 50, 20


def _frame(request: SignedIn, tab: str, filters: Filters | None = None) -> tuple[Filters, JsonObject]:
    filters = filters or Filters(request.user, request.GET)
    totals = summaries.totals(filters.counted())
    totals["uncounted"] = filters.entries().filter(pk__in=filters.outranked).count()
    return filters, {
        "filters": filters,
        "tab": tab,
        "totals": totals,
        "captions": captions.of_totals(totals),
        "is_filtered": bool(request.GET),
        "in_force": register.npws_in_force(),
        "has_all_parks": access.has_all_parks(request.user),
    }


def _rows(request: SignedIn, filters: Filters, ids: list[int]) -> list[JsonObject]:
    found = filters.entries().filter(pk__in=ids).select_related("agency_site")
    return [
        {
            "entry": entry,
            "url": _url(request, entry),
            "individual": remarks.on(entry, "individual"),
            "societal": remarks.on(entry, "societal"),
            "is_overdue": entry.reassess_by < (filters.day or timezone.localdate()),
        }
        for entry in found
    ]


def _url(request: SignedIn, entry: RegisterEntry) -> str:
    """A manager's work is on the site's page."""
    return (entry.agency_site if request.user.is_manager and entry.agency_site else entry).get_absolute_url()


def sites(request: SignedIn) -> HttpResponse:
    filters, context = _frame(request, "sites")
    pages = Paginator(filters.entries().values_list("pk", flat=True), PAGE)
    vars(pages)["count"] = context["totals"]["sites"] + context["totals"]["uncounted"]
    page = pages.get_page(request.GET.get("page"))
    return render(request, "register/sites.html", context | {"page": page, "rows": _rows(request, filters, list(page))})


def summary(request: SignedIn) -> HttpResponse:
    filters, context = _frame(request, "summary")
    chart, thinned = summaries.fn_chart(entries := filters.counted())
    worst = summaries.concentration(entries)
    found = {
        "breakdowns": summaries.breakdowns(entries, context["totals"]["total"]),
        "concentration": worst and worst | {"caption": captions.of_concentration(worst["count"], worst["share"])},
        "over_time": history.chart(filters.history(), filters.day or timezone.localdate()),
    }
    return render(
        request,
        "register/summary.html",
        context | found | {"chart": chart, "thinned": thinned and summaries.MOST_POINTS},
    )


def _today(request: SignedIn) -> Filters:
    """Money can only be spent on the register as it is."""
    return Filters(request.user, request.GET.dict() | {"at": ""})


def _market(filters: Filters, terms: Terms) -> tuple[Market, Purchase | None]:
    given = terms.cleaned_data
    market = Market(filters.counted(), filters.visible.filter(pk__in=filters.outranked), given["rate"] / 100)
    return market, None if given["budget"] is None else Purchase(market, given["budget"], given["ceiling"])


def spending(request: SignedIn) -> HttpResponse:
    filters, context = _frame(request, "spending", _today(request))
    context["terms"] = terms = Terms(request.GET)
    if terms.is_valid():
        (market, bought), every = _market(filters, terms), "every" in request.GET
        places = bought.places if bought else market.by_value(best_at_each=not every)
        page = Paginator(places, PAGE).get_page(request.GET.get("page"))
        context |= terms.cleaned_data | {"market": market, "bought": bought, "every": every, "page": page}
        context["options"] = [
            (each, _url(request, each.option.entry))
            for each in market.costed(list(page), bought.needed if bought else frozenset())
        ]
        if bought:
            context["left"] = [(entry, _url(request, entry), why) for entry, why in market.why_left(bought.left[:PAGE])]
    return render(request, "register/spending.html", context)


def plan(request: SignedIn, extension: str) -> HttpResponseBase:
    filters, terms = _today(request), Terms({"budget": "0"} | request.GET.dict())
    market, bought = _market(filters, terms) if terms.is_valid() else (None, None)
    if not (market and bought):
        raise Http404
    return table_file(exports.plan(market, bought, terms.cleaned_data), "plan of works", extension, "Plan")


def site_map(request: SignedIn) -> HttpResponse:
    filters, context = _frame(request, "map")
    located = filters.counted().filter(latitude__isnull=False, longitude__isnull=False).order_by()
    rows: Any = located.values_list("pk", "latitude", "longitude", "verdict", "site", "park")
    parks: dict[str, int] = {}
    points = [
        (pk, round(north, 5), round(east, 5), SEVERITY[verdict], site, parks.setdefault(park, len(parks)))
        for pk, north, east, verdict, site, park in rows
    ]
    drawn = {
        "sites": points,
        "parks": list(parks),
        "tiles": settings.MAP_TILES,
        "attribution": settings.MAP_ATTRIBUTION,
    }
    return render(request, "register/map.html", context | {"map": drawn})


def on_the_map(request: SignedIn) -> HttpResponse:
    """The popup of one or more sites."""
    ids = [int(each[:18]) for each in request.GET.getlist("entry")[:MOST_IN_A_POPUP] if each.isdecimal()]
    found = access.register_ever(request.user).filter(pk__in=ids).select_related("agency_site").order_by("-pll")
    entries = [(entry, _url(request, entry), remarks.in_brief(entry)) for entry in found]
    return render(request, "register/popup.html", {"entries": entries})


def annual_report(request: SignedIn) -> HttpResponse:
    theirs = access.sites(request.user)
    filters = Filters(request.user, {name: request.GET.get(name, "") for name in ("park", "at")})
    context: JsonObject = {"filters": filters, "tab": "annual", "has_all_parks": access.has_all_parks(request.user)}
    if filters.is_valid():
        if park := filters.cleaned_data["park"]:
            theirs = theirs.filter(park=agency_sites.park_called(park))
        end = filters.day or timezone.localdate()
        context |= annual.report(filters.history(), theirs, end)
        context |= {"park": park, "parks": access.parks(request.user), "in_force": register.npws_in_force()}
    return render(request, "register/annual.html", context)


def export(request: SignedIn, extension: str) -> HttpResponseBase:
    filters = Filters(request.user, request.GET)
    title = "risk register" + f" as at {filters.day}" * bool(filters.day)
    if extension == "geojson":
        return StreamingHttpResponse(exports.geojson(filters), headers=attachment(title, extension))
    return table_file(exports.rows(filters), title, extension, "Register")
