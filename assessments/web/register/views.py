import tempfile

from django.conf import settings
from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render

from assessments.engine import JsonObject
from assessments.engine.questions import Number
from assessments.exchange import writing
from assessments.models import RegisterOption
from assessments.services import register
from assessments.web.forms.controls import AnswerError, number_in
from assessments.web.http import SignedIn, attachment

from . import captions, exports, remarks, summaries
from .forms import Filters

PAGE, MOST_ON_MAP = 50, 3000
BUDGET = Number("Budget", maximum=1e13)


def _frame(request: SignedIn, tab: str) -> tuple[summaries.Entries, JsonObject]:
    filters = Filters(request.user, request.GET).with_parks()
    entries = filters.entries()
    totals = summaries.totals(entries)
    return entries, {
        "filters": filters,
        "tab": tab,
        "totals": totals,
        "captions": captions.of_totals(totals),
        "is_filtered": bool(request.GET),
        "in_force": register.npws_in_force(),
    }


def sites(request: SignedIn) -> HttpResponse:
    entries, context = _frame(request, "sites")
    page = Paginator(entries, PAGE).get_page(request.GET.get("page"))
    rows = [(entry, remarks.on(entry, "individual"), remarks.on(entry, "societal")) for entry in page]
    return render(request, "register/sites.html", context | {"page": page, "rows": rows})


def summary(request: SignedIn) -> HttpResponse:
    entries, context = _frame(request, "summary")
    chart, thinned = summaries.fn_chart(entries)
    worst = summaries.concentration(entries)
    found = {
        "breakdowns": summaries.breakdowns(entries, context["totals"]["total"]),
        "concentration": worst and worst | {"caption": captions.of_concentration(worst["count"], worst["share"])},
    }
    return render(
        request,
        "register/summary.html",
        context | found | {"chart": chart, "thinned": thinned and summaries.MOST_POINTS},
    )


def spending(request: SignedIn) -> HttpResponse:
    entries, context = _frame(request, "spending")
    context["typed_budget"] = typed = request.GET.get("budget", "")
    try:
        context["budget"] = number_in({"budget": typed.lstrip("A$ ")}, "budget", "Budget", BUDGET)
    except AnswerError as fault:
        context["error"] = fault.message
    if context.get("budget") is None:
        context["every"], ranked = "every" in request.GET, summaries.options(entries)
        page = Paginator(ranked if context["every"] else ranked.filter(best_at_site=True), PAGE).get_page(
            request.GET.get("page")
        )
        return render(request, "register/spending.html", context | {"page": page, "options": page})
    bought = summaries.purchase(entries, context["budget"])
    page = Paginator(bought["ids"], PAGE).get_page(request.GET.get("page"))
    options = RegisterOption.objects.filter(pk__in=list(page)).select_related("entry").order_by("cost_per_life_saved")
    return render(request, "register/spending.html", context | {"page": page, "options": options, "bought": bought})


def site_map(request: SignedIn) -> HttpResponse:
    entries, context = _frame(request, "map")
    located = entries.filter(latitude__isnull=False, longitude__isnull=False)
    points = [
        {
            "at": [entry.latitude, entry.longitude],
            "site": entry.site,
            "park": entry.park,
            "verdict": remarks.badge(entry.verdict).colour,
            "summary": remarks.in_brief(entry),
            "url": entry.get_absolute_url(),
        }
        for entry in located[:MOST_ON_MAP]
    ]
    drawn = {"sites": points[::-1], "tiles": settings.MAP_TILES, "attribution": settings.MAP_ATTRIBUTION}
    return render(request, "register/map.html", context | {"map": drawn, "located": located.count()})


def export(request: SignedIn, extension: str) -> HttpResponseBase:
    entries = Filters(request.user, request.GET).entries()
    if extension not in ("csv", "geojson", "xlsx"):
        raise Http404
    headers = attachment("risk register", extension)
    if extension == "xlsx":  # a zip archive is finished only at its end, so it goes by way of a file, not memory
        writing.write_xlsx("Register", exports.rows(entries), file := tempfile.TemporaryFile())  # noqa: SIM115
        file.seek(0)
        return FileResponse(
            file, as_attachment=True, filename="risk-register.xlsx", content_type=headers["Content-Type"]
        )
    return StreamingHttpResponse(
        writing.csv_lines(exports.rows(entries)) if extension == "csv" else exports.geojson(entries),
        headers=headers,
    )
