"""Made-up sites for the demo's manager, with a few years of what became of them. Times are in days before today."""

from dataclasses import dataclass
from typing import Any

from assessments.engine import JsonObject

from .catalogue import EXAMPLES
from .sites import COAST, MADE_UP, PLATEAU, RANGES, with_conclusions

ALPS, GORGES = "Demo Alpine National Park", "Demo Gorges National Park"
OWNERS = {
    RANGES: "Area manager, Ranges",
    COAST: "Area manager, Coast",
    PLATEAU: "Area manager, Plateau",
    ALPS: "Area manager, Alps",
    GORGES: "Area manager, Gorges",
}
_CENTRES = {
    RANGES: (-33.66, 150.35),
    COAST: (-34.2, 150.9),
    PLATEAU: (-34.47, 150.0),
    ALPS: (-36.4, 148.35),
    GORGES: (-30.6, 152.0),
}
_ADVICE = "1. Carry out the cheapest option that leaves the risk tolerable.\n2. Inspect the slope after heavy rain."


@dataclass(frozen=True)
class Assessed:
    """A step is its time, the name of a method of `services.demo_history`, and that method's arguments."""

    name: str
    park: str
    example: str
    steps: tuple[tuple[Any, ...], ...]

    def document(self, factor: float, *, with_options: bool) -> JsonObject:
        document: JsonObject = EXAMPLES[self.example].document | {"title": f"{self.name}: risk to life"}
        document |= {"description": f"{document['description']} This site is fictional.", "recommendations": _ADVICE}
        if not with_options:
            document |= {"options": [], "recommendations": "Maintain the works, and inspect them each year."}
        for hazard in document["hazards"]:
            value = float(f"{hazard['annual_probability']['value'] * factor:.2g}")
            hazard["annual_probability"] = {"value": value, "basis": MADE_UP}
        return with_conclusions(
            {name: held for name, held in document.items() if name not in ("uncertainty", "appraisal")}
        )


def position(park: str, number: int) -> JsonObject:
    """Scattered about the middle of the park."""
    north, east = _CENTRES[park]
    return {
        "latitude": round(north + (number * 7 % 19 - 9) / 70, 4),
        "longitude": round(east + (number * 11 % 17 - 8) / 70, 4),
    }


def _site(name: str, park: str, example: int, *steps: tuple[Any, ...]) -> Assessed:
    return Assessed(name, park, f"guideline-{example}", steps)


_QUIET, _ALARP = "No fresh debris, and the drains are clear.", "Further works would cost far more than they save."
SHARED = "Sea Cliff Steps"
ASSESSED = (
    _site(
        "Fern Gully Cabins", RANGES, 1,
        (1390, "approved", 1.6, 365),
        (1386, "decided", "closed", "reduce", "Closed until a berm is built."),
        (1385, "action", "Deflection berm", 300),
        (1120, "built", "berm"),
        (1040, "approved", 0.08, 1825),
        (1036, "decided", "open", "tolerate", "The berm is in place. " + _ALARP),
        (200, "inspected", "The berm is sound, with a little silt behind it."),
    ),
    _site(
        "Canyon Rim Walk", GORGES, 5,
        (1330, "approved", 1.2, 730),
        (1322, "decided", "restricted", "reduce", "Closed whenever a storm is forecast, until the fill is retained."),
        (1320, "action", "Retain the fill", 540),
        (800, "built", "wall"),
        (720, "approved", 0.15, 1460),
        (715, "decided", "open", "tolerate", _ALARP),
        (430, "inspected", _QUIET),
    ),
    _site(
        "Eagle Lookout", GORGES, 2,
        (1260, "approved", 1.5, 1300),
        (1250, "decided", "open", "tolerate", _ALARP),
        (120, "inspected", "The crack gauges have not moved."),
    ),
    _site(
        "Alpine Works Depot", ALPS, 3,
        (1150, "approved", 1.5, 365),
        (1146, "decided", "restricted", "reduce", "Nobody works in the back office until the boulder is gone."),
        (1060, "built", "both"),
        (930, "approved", 0.05, 1825),
        (921, "decided", "open", "tolerate", _ALARP),
    ),
    _site("Pipeline Patrol Route", PLATEAU, 4, (1010, "approved", 1, 1825), (300, "inspected", _QUIET)),
    _site(
        "Sea Cliff Steps", COAST, 5,
        (880, "approved", 0.18, 1460),
        (871, "decided", "open", "tolerate", _ALARP),
        (260, "event", "rockfall", 0.2, "Two blocks on the lower landing."),
        (95, "event", "rockfall", 0.6, "A slab broke the handrail overnight."),
        (12, "event", "rockfall", 1.5, "Debris across the steps after the east coast low."),
        (11, "action", "Engage a firm to reassess the steps", 45),
    ),
    _site(
        "Snow Gum Huts", ALPS, 1,
        (640, "approved", 0.9, 365),
        (633, "decided", "restricted", "reduce", "Closed in heavy rain while a berm is designed."),
        (630, "action", "Deflection berm", 400),
        (310, "built", "berm"),
        (240, "approved", 0.045, 1825),
        (233, "decided", "open", "tolerate", _ALARP),
    ),
    _site("Razorback Lookout", RANGES, 2, (560, "approved", 0.6, 1095), (551, "decided", "open", "tolerate", _ALARP)),
    _site(
        "Waterfall Circuit", GORGES, 5,
        (410, "approved", 0.7, 365),
        (404, "decided", "restricted", "reduce", "The gates are shut whenever a storm is forecast."),
        (403, "action", "Close the track in storms", 60),
        (403, "action", "Put the retaining wall out to tender", 330),
        (370, "built", "close"),
        (150, "event", "fill_failure", 4, "The outer edge slumped while the track was closed."),
    ),
    _site(
        "Ford Tour Route", ALPS, 6,
        (170, "approved", 1.3, 365),
        (166, "decided", "closed", "avoid", "Tours take the upper road instead."),
    ),
    _site("Beacon Point Platform", COAST, 2, (50, "approved", 2, 1095)),
)  # fmt: skip

# Name, park, the old report's verdict, individual risk, PLL and year.
LEGACY = (
    ("Old Coach Road Cutting", RANGES, "unacceptable", 1.8e-4, 3.1e-3, 2012),
    ("Miners' Track", RANGES, "tolerable", 2.0e-5, 4.0e-4, 2015),
    ("Lighthouse Path", COAST, "tolerable", 1.2e-5, 6.5e-4, 2016),
    ("Blowhole Viewpoint", COAST, "acceptable", 8.0e-7, 3.0e-5, 2011),
    ("Summit Road Batter", ALPS, "tolerable", 4.0e-5, 9.0e-4, 2018),
    ("Tin Mine Campground", GORGES, "acceptable", 2.0e-6, None, 2009),
    ("Quarry Picnic Area", PLATEAU, "tolerable", None, 2.2e-4, 2014),
)
# Name, park, class of slope, facility group and reach.
SCREENED = (
    ("Visitor Centre Cutting", RANGES, "cut", "1", 0.4),
    ("Kiosk Retaining Wall", COAST, "wall", "2", None),
    ("Lodge Access Road", ALPS, "cut", "2", 0.5),
    ("Staff Quarters Fill", ALPS, "fill", "1", 0.6),
    ("Boat Ramp Cutting", COAST, "cut", "3", None),
    ("Main Car Park Wall", RANGES, "wall", "3", None),
    ("Gorge Road Fill", GORGES, "fill", "3", 0.8),
    ("Cascades Car Park", GORGES, "cut", "3", 0.3),
    ("Dam Wall Road", PLATEAU, "cut", "4", None),
    ("Horse Camp Batter", PLATEAU, "fill", "4", 0.5),
    ("Ski Tow Cutting", ALPS, "cut", "4", 0.7),
    ("Fire Trail 7", GORGES, "fill", "5", None),
    ("Boundary Trail Wall", PLATEAU, "wall", "5", None),
)
