"""Fictional sites for the demo: variations on the worked examples, some with evidence behind their frequencies."""

import hashlib
import json
from dataclasses import dataclass
from datetime import date, timedelta
from importlib.resources import files

import numpy as np

from assessments.engine import JsonObject
from assessments.engine.calculation import check, estimate
from assessments.engine.derivations.rainfall_threshold import Reading, find_storms
from assessments.engine.result import RISKS, verdict_on

from .catalogue import EXAMPLES
from .figure_2 import FIGURE_2

MADE_UP = "Made up for the demo."
RANGES, COAST, PLATEAU = "Demo Ranges National Park", "Demo Coast National Park", "Demo Plateau Reserve"


def _synthetic_rainfall() -> JsonObject:
    rain = np.round(np.random.default_rng(7).lognormal(-0.5, 1.62, 60 * 365).clip(max=380), 1)
    readings = [Reading(date(1960, 1, 1) + timedelta(days), float(mm)) for days, mm in enumerate(rain)]
    file = {"name": "synthetic-rainfall.csv", "sha256": hashlib.sha256(rain.tobytes()).hexdigest()}
    return {
        "daily_mm": 150,
        "two_day_mm": 200,
        "failure_given_storm": 0.3,
        "file": file,
        **find_storms(readings, 150, 200, "both"),
    }


_SLOPE = {
    "slope_deg": 34,
    "soil_depth_m": 1.5,
    "water_table_m": 1.5,
    "cohesion_kpa": 6.5,
    "friction_deg": 32,
    "unit_weight_kn_m3": 19,
    "conductivity_m_s": 1e-5,
    "diffusivity_m2_s": 5e-5,
    "base": "impermeable",
    "suction": False,
    "burnt_cohesion_kpa": 5,
    "storms": [
        {"annual_exceedance": chance, "rainfall_mm": depth, "duration_h": 12}
        for chance, depth in ((0.2, 70), (0.05, 100), (0.02, 125), (0.01, 150), (0.002, 210))
    ],
}
_SCENARIOS = [
    {"name": name, "landslides_per_km2": density, "annual_frequency": frequency}
    for name, density, frequency in (
        ("A", 0.0593, 0.813),
        ("B", 0.4387, 0.4785),
        ("C", 2.3354, 0.0608),
        ("D", 10.6811, 0.0035),
    )
]
_RELIABILITY = {
    "hidden_failures_per_year": 0.03,
    "evident_failures_per_year": 0.2,
    "inspection_interval_years": 2,
    "coverage": 0.9,
    "repair_days": 14,
    "target_pfd": 0.05,
}
WORKSHEET = [
    {
        "key": "cliff",
        "node": "Cliff above the zigzag",
        "parameter": "vegetation",
        "guide_word": "more",
        "deviation": "Roots grow into joints",
        "cause": "Rockfall",
        "annual_frequency": 0.5,
        "consequence": "Blocks reach the track.",
        "severity": "fatal",
        "safeguards": "Warning sign",
        "action": "Quantify the risk.",
        "owner": "Geotechnical practitioner",
    },
    {
        "key": "culvert",
        "node": "Culvert under the fill",
        "parameter": "surface_water",
        "guide_word": "other_than",
        "deviation": "Water bypasses a blocked culvert",
        "cause": "Scour of the track",
        "annual_frequency": 0.05,
        "consequence": "A walker trips in the washout.",
        "severity": "minor",
        "action": "Clear the inlet before each summer.",
        "owner": "Area ranger",
        "due": "2027-11-01",
    },
]


def with_conclusions(document: JsonObject) -> JsonObject:
    result = estimate(check(document | {"options": []}), working=False, brief=True)
    judged = (f"The {risk} risk is {verdict_on(risk, result)}." for risk in RISKS if result[risk])
    return document | {"conclusions": " ".join(judged)}


@dataclass(frozen=True)
class Site:
    name: str
    park: str
    at: tuple[float, float]
    example: str
    outcome: str  # how far through review the demo takes it
    frequency: JsonObject | None = None  # of the first hazard

    @property
    def document(self) -> JsonObject:
        document: JsonObject = EXAMPLES[self.example].document | {"title": f"{self.name}: risk to life"}
        document["description"] += " This site is fictional."
        document["recommendations"] = "Choose among the options compared, which are illustrations."
        document.pop("appraisal", None)
        if self.frequency:
            document["hazards"][0]["annual_probability"] = self.frequency | {"basis": MADE_UP}
        if self.example == "guideline-1":
            document["elements"][0]["subgroups"][0]["temporal_probability"] = {
                "event_tree": FIGURE_2,
                "basis": "The guideline's Figure 2.",
            }
        if self.example == "road-rockfall":
            document["options"][0]["changes"][0]["barrier"]["reliability"] = _RELIABILITY
        if self.example == "guideline-5":
            document["worksheet"], document["hazards"][0]["worksheet_row"] = WORKSHEET, "cliff"
        return with_conclusions(document)

    @property
    def particulars(self) -> JsonObject:
        return {"park": self.park, "name": self.name, "latitude": self.at[0], "longitude": self.at[1]}


def cliff_track() -> tuple[JsonObject, JsonObject]:
    """The particulars and the document of the usual job: a track in nine sections, with three sizes of rock."""
    document = json.loads((files(__package__) / "documents/cliff-track.json").read_bytes())
    return {"park": RANGES, "name": "Undercliff Track", "latitude": -33.66, "longitude": 150.37}, document


def sites() -> list[Site]:
    regional = {"landslides": 72, "region_area_km2": 186.5, "years_between_storms": 3.3, "site_area_m2": 9000}
    return [
        Site(
            "Zigzag Track",
            RANGES,
            (-33.62, 150.31),
            "guideline-5",
            "approved",
            {"record": {"events": 7, "years": 12}},
        ),
        Site("Gully Cabins", RANGES, (-33.71, 150.42), "guideline-1", "approved", {"rain_on_slope": _SLOPE}),
        Site("Pass Road", RANGES, (-33.55, 150.48), "road-rockfall", "approved"),
        Site("Headland Lookout", COAST, (-34.18, 151.02), "guideline-2", "approved", {"value": 0.0002}),
        Site("Depot Office", COAST, (-34.29, 150.9), "guideline-3", "approved", {"regional_inventory": regional}),
        Site("Weir Inspection Route", PLATEAU, (-34.52, 150.05), "guideline-4", "approved"),
        Site(
            "Creek Crossing Tour",
            PLATEAU,
            (-34.41, 149.93),
            "guideline-6",
            "submitted",
            {"rainfall_threshold": _synthetic_rainfall()},
        ),
        Site(
            "Saddle Hut",
            RANGES,
            (-33.8, 150.22),
            "guideline-1",
            "in_review",
            {"rainfall_scenarios": {"area_km2": 0.004, "scenarios": _SCENARIOS}},
        ),
        Site("Clifftop Walk", COAST, (-34.08, 151.1), "guideline-5", "changes_requested"),
    ]
