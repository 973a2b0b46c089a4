"""A track in five sections, with one magnitude-frequency law, and a lookout that one hazard reaches."""

from assessments.drafts import edits
from assessments.drafts.sections import Plan, Stretch

from .documents import fault

SECTIONS = [
    ("Trailhead", 0, 180, 1),
    ("The Narrows", 180, 420, 3),
    ("Fern Gully", 600, 1050, 0.5),
    ("Overhang", 1050, 1110, 6),
    ("Falls", 1110, 1500, 1),
]


def frequencies(rate=12, sizes=(0.3, 0.8, 2)):
    """By name, worked without the engine. Length times activity comes to 1,875 m."""
    above = [(size / 0.1) ** -2.1 for size in (0.1, *sizes[:-1])] + [0]
    return {
        f"{name}, {size:g} m rocks": rate * (above[i] - above[i + 1]) * (end - start) * activity / 1875
        for name, start, end, activity in SECTIONS
        for i, size in enumerate(sizes)
    }


def gorge():
    ranger, basis = {"key": "ranger", "name": "Ranger", "basis": "Roster."}, {"basis": "Counter."}
    parties = [("solo", 1, 8000, 4), ("couples", 2, 12000, 3), ("schools", 15, 200, 2)]
    track = {"key": "track", "name": "Track", "method": "mobile", "exposed_population": 35000, "exposures": []}
    track["individual"] = ranger | {"traverses_per_year": 300, "speed_kmh": 2.5}
    track["subgroups"] = [
        {"key": key, "name": key, "people": people, "traverses_per_year": trips, "speed_kmh": speed} | basis
        for key, people, trips, speed in parties
    ]
    lookout = {"key": "lookout", "name": "Lookout", "method": "static", "exposed_population": 9000}
    lookout["individual"] = ranger | {"temporal_probability": {"hours_per_day": 0.5, "days_per_year": 150}}
    time = {"hours_per_day": 3, "days_per_year": 300}
    lookout["subgroups"] = [{"key": "visitors", "name": "Visitors", "people": 4, "temporal_probability": time} | basis]
    lookout["exposures"] = [{"hazard": "falls-2-m-rocks", "spatial_probability": 0.1, "vulnerability": 0.8} | basis]
    document = fault("cliff-track") | {"title": "Gorge", "hazards": [], "elements": [track | basis, lookout | basis]}
    shared = {"kind": "rockfall", "description": "Blocks.", "basis": "Mapped."}
    law = {"rate": 12, "smallest_m": 0.1, "exponent": 0.7}
    Plan([Stretch(*each) for each in SECTIONS], [0.3, 0.8, 2], shared, law, ["track"]).carry_out(document)
    return document | {"independent_hazards": True}


def larger_gorge():
    """With a second, fitted law, a landslide and an option: 19 hazards."""
    document = gorge()
    fit = {"events": 10, "years": 4, "log_sum": 20, "file": {"name": "falls.csv", "sha256": "0" * 64}}
    law = {"rate": 2.5, "smallest_m": 0.1, "exponent": 0.45, "fit": fit}
    shared = {"kind": "rockfall", "description": "Blocks.", "basis": "Inventory."}
    Plan([Stretch("Spur", 1500, 1700)], [0.3, 0.8, 2], shared, law, ["track"]).carry_out(document)
    slide = {"name": "Creek slide", "kind": "landslide", "section": "Creek", "annual_probability": 0.01}
    slide = edits.add(document, "hazards", shared | slide | {"chainage_from_m": 420, "chainage_to_m": 600})
    edits.reach(document["elements"][0], slide).update(impact="burial", length_m=20, basis="Air photos.")
    change = {"input": "hazards.falls-0-8-m-rocks.annual_probability", "measure": "Fence", "barrier": {"catches": 0.95}}
    fence = {"key": "fence", "name": "Fence", "capital_cost": 400_000, "design_life_years": 25, "basis": "Quote."}
    return document | {"independent_hazards": True, "options": [fence | {"changes": [change]}]}
