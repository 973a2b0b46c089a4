"""The register and the plan of spending as tables, and the register as GeoJSON, each a piece at a time."""

import json
from collections.abc import Iterator
from typing import Any

from django.db.models import F, Value
from django.db.models.functions import Coalesce

from assessments.engine import JsonObject
from assessments.models import Site
from assessments.services import site_standing
from assessments.services.spending import Market, Purchase

from .forms import Filters

FIELDS = (
    "park",
    "site",
    "title",
    "assessment_id",
    "revision_number",
    "development",
    "latitude",
    "longitude",
    "individual_risk",
    "individual_verdict",
    "societal_verdict",
    "pll",
    "pll_is_upper_estimate",
    "reassess_by",
    "verdict",
    "npws_version",
    "approved_individual_verdict",
    "approved_societal_verdict",
    "criteria_key",
    "criteria_name",
    "criteria_version",
    "individual_depends_on",
    "societal_depends_on",
    "engine_version",
    "recalculated_by",
    "recalculable",
    "recalculated_individual_verdict",
    "recalculated_societal_verdict",
    "approved_on",
    "firm",
    "status",
    "counted",
    "site_id",
)
_PLAN = (
    *("step", "park", "site", "site_id", "status", "option", "cost", "lives_saved", "pll_saved", "cost_per_life_saved"),
    *("leaves_it_tolerable", "note", "pll", "verdict", "firm", "approved_on", "criteria"),
    *("budget", "ceiling", "discount_rate_percent"),
)


def _sites(filters: Filters) -> Iterator[tuple[Any, ...]]:
    status = (
        Coalesce(site_standing.status_at(filters.day, "agency_site"), Value("open"))
        if filters.day
        else F("agency_site__status")
    )
    found = filters.entries().annotate(firm=F("organisation__name"), status=status)
    outranked = set(filters.outranked)
    for row in found.values_list(*FIELDS[:-2], "pk", "agency_site").iterator():
        yield *row[:-2], row[-2] not in outranked, Site.identifier_of(row[-1])


def rows(filters: Filters) -> Iterator[tuple[Any, ...]]:
    yield FIELDS
    yield from _sites(filters)


def plan(market: Market, bought: Purchase, terms: JsonObject) -> Iterator[tuple[Any, ...]]:
    """What is bought, and then what stays unacceptable."""

    def row(step: str, entry: Any, *works: object) -> tuple[Any, ...]:
        site = entry.park, entry.site, entry.agency_site.identifier, entry.agency_site.status
        approval = entry.pll, entry.worst_verdict, entry.organisation.name, entry.approved_on, entry.criteria
        return step, *site, *works, *approval, terms["budget"], terms["ceiling"], terms["rate"]

    yield _PLAN
    for each in market.costed(bought.places, bought.needed):
        option, step = each.option, "make tolerable" if each.is_needed else "save lives"
        figures = round(each.cost), each.lives_saved, option.pll_saved, round(each.cost_per_life_saved)
        yield row(step, option.entry, option.name, *figures, each.is_enough, None)
    for entry, reason in market.why_left(bought.left):
        yield row("stays unacceptable", entry, *[None] * 5, False, reason)


def geojson(filters: Filters) -> Iterator[str]:
    """A site without coordinates is a feature without a geometry."""
    piece = ['{"type": "FeatureCollection", "features": [']
    for index, row in enumerate(_sites(filters)):
        site = dict(zip(FIELDS, row, strict=True))
        place = [site.pop("longitude"), site.pop("latitude")]
        geometry = None if None in place else {"type": "Point", "coordinates": place}
        piece.append(
            "," * bool(index) + json.dumps({"type": "Feature", "geometry": geometry, "properties": site}, default=str)
        )
        if len(piece) == 1000:
            yield "\n".join(piece)
            piece = []
    yield "\n".join([*piece, "]}"])
