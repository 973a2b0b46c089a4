"""The register as CSV, XLSX and GeoJSON, each produced a piece at a time."""

import json
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from assessments.models import RegisterEntry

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
)


def rows(entries: QuerySet[RegisterEntry]) -> Iterator[tuple[Any, ...]]:
    yield FIELDS
    yield from entries.values_list(*FIELDS).iterator()


def geojson(entries: QuerySet[RegisterEntry]) -> Iterator[str]:
    """A site without coordinates is a feature without a geometry."""
    piece = ['{"type": "FeatureCollection", "features": [']
    for index, site in enumerate(entries.values(*FIELDS).iterator()):
        place = [site.pop("longitude"), site.pop("latitude")]
        geometry = None if None in place else {"type": "Point", "coordinates": place}
        piece.append(
            "," * bool(index) + json.dumps({"type": "Feature", "geometry": geometry, "properties": site}, default=str)
        )
        if len(piece) == 1000:
            yield "\n".join(piece)
            piece = []
    yield "\n".join([*piece, "]}"])
