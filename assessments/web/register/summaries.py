"""Totals and charts over many sites."""

from typing import Any

import numpy as np
from django.db.models import Count, Q, QuerySet, Sum

from assessments.charts import fn
from assessments.charts.description import VERDICT_COLOURS, Axis, Chart, Series
from assessments.engine import JsonObject
from assessments.engine.document.criteria import VERDICT_LABELS
from assessments.engine.methods.hazard import KIND
from assessments.engine.working.notation import plain, scientific
from assessments.models import RegisterEntry, RegisterHazard
from assessments.services import register

from .forms import VERDICTS

Entries = QuerySet[RegisterEntry]
MOST_POINTS, MOST_PARKS = 1000, 30
COUNTED = ("unacceptable", "needs_assessing", "changed", "recalculated")
MARKERS = {"acceptable": "circle", "tolerable": "diamond", "unacceptable": "square"}


def totals(entries: Entries) -> JsonObject:
    recalculated = Q(recalculated_individual_verdict="unacceptable") | Q(recalculated_societal_verdict="unacceptable")
    return entries.aggregate(
        sites=Count("pk"),
        total=Sum("pll", default=0),
        **{name: Count("pk", filter=VERDICTS[name][1]) for name in COUNTED},
        unacceptable_recalculated=Count("pk", filter=recalculated & ~Q(verdict="unacceptable")),
        estimated=Count("pk", filter=Q(pll_is_upper_estimate=True)),
    )


def breakdowns(entries: Entries, whole: float) -> list[JsonObject]:
    parks = entries.values_list("park").annotate(Count("pk"), total=Sum("pll")).order_by("-total")
    by_kind = RegisterHazard.objects.filter(entry__in=entries.order_by().values("pk")).values_list("kind")
    kinds: Any = by_kind.annotate(Count("pk"), total=Sum("pll")).order_by("-total")
    rows: list[Any] = list(parks)
    if rest := rows[MOST_PARKS:]:
        rows[MOST_PARKS:] = [(f"{len(rest)} other parks", sum(row[1] for row in rest), sum(row[2] for row in rest))]
    tables = {"Park": rows, "Kind of hazard": [(KIND.label_of(kind), sites, pll) for kind, sites, pll in kinds]}
    return [
        {
            "heading": heading,
            "rows": [(name, sites, pll, pll / whole if whole else 0) for name, sites, pll in table],
        }
        for heading, table in tables.items()
    ]


def fn_chart(entries: Entries) -> tuple[Chart, bool]:
    """Each site's governing point, and whether there were too many to draw them all."""
    found: list[Any] = list(
        entries.filter(n__isnull=False)
        .order_by("-pll")
        .values_list("n", "f", "societal_verdict", "site", "park", "development")[: MOST_POINTS + 1]
    )
    shown = found[:MOST_POINTS]
    limits = register.npws_in_force().limits("existing")
    chart = fn.zones(limits, ((n or 1, f or 1) for n, f, *_ in shown), "All sites on one F-N chart")
    for verdict, label in VERDICT_LABELS.items():
        if sites := [(n or 1, f or 1, *rest) for n, f, judged, *rest in shown if judged == verdict]:
            hover = [
                f"{site}, {park}{' (new development)' * (development == 'new')}: N {plain(n, 3)}, F {scientific(f)}"
                for n, f, site, park, development in sites
            ]
            chart.series.append(
                Series(
                    label,
                    "points",
                    [(n, f) for n, f, *_ in sites],
                    VERDICT_COLOURS[verdict],
                    marker=MARKERS[verdict],
                    hover=hover,
                )
            )
    return chart, len(found) > MOST_POINTS


def concentration(entries: Entries) -> JsonObject | None:
    """What share of the PLL the worst sites hold."""
    plls = np.sort(np.fromiter(entries.order_by().values_list("pll", flat=True), float))[::-1]
    if not plls.sum():
        return None
    held = np.append(0, np.cumsum(plls) / plls.sum() * 100)
    ranks = np.unique(np.append(0, np.geomspace(1, plls.size, 120).round().astype(int)))
    percent = [0, 100]
    line = Series(
        "Sites, worst first", "line", [(rank / plls.size * 100, held[rank]) for rank in ranks], in_legend=False
    )
    chart = Chart(
        "Share of the risk that the worst sites hold",
        Axis.linear("Share of sites, worst first (%)", percent),
        Axis.linear("Share of the PLL (%)", percent),
        [line],
    )
    count = int(np.searchsorted(held, 80 - 1e-9))
    return {"chart": chart, "count": count, "share": held[count] / 100}
