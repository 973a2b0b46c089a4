"""Made-up sites, each the least that shows one way for a workbook to go wrong."""

import json
import random

from tests.support.documents import ALL_METHODS, case, generated

P_H = "hazards.slide.annual_probability"


def site(*elements, p_h=0.001, criteria="npws", **hazard):
    return {
        "format": "riskportal.assessment/1",
        "title": "A site",
        "development": "existing",
        "criteria": criteria,
        "hazards": [{"key": "slide", "name": "Slide", "kind": "landslide", "annual_probability": p_h, **hazard}],
        "elements": list(elements),
    }


def hut(key="hut", *, population=50, people=2, spatial=0.1, person=None, time=0.1, **exposure):
    return {
        "key": key,
        "name": key.title(),
        "method": "static",
        "exposed_population": population,
        "individual": {"key": person or f"{key}-guest", "name": f"Guest at {key}", "temporal_probability": time},
        "subgroups": [{"key": "g", "name": "Guests", "people": people, "temporal_probability": 1}] if people else [],
        "exposures": [{"hazard": "slide", "spatial_probability": spatial, "vulnerability": 1, **exposure}],
    }


def track(**exposure):
    walking = {"name": "Walker", "speed_kmh": 2}
    return {
        "key": "track",
        "name": "Track",
        "method": "mobile",
        "exposed_population": 1000,
        "individual": {"key": "walker", "traverses_per_year": 20, **walking},
        "subgroups": [{"key": "g", "people": 12, "traverses_per_year": 5000, **walking}],
        "exposures": [{"hazard": "slide", "impact": "rockfall", "length_m": 0.3, **exposure}],
    }


def borrowed(name, **fields):
    """The element of a published case, below the slide."""
    element = case(name)["elements"][0]
    return element | {"key": "other", "exposures": [element["exposures"][0] | {"hazard": "slide"}]} | fields


def slope(**answers):
    """A P(H) that is higher on an impermeable base."""
    storms = ((0.5, 80), (0.2, 110), (0.1, 135), (0.02, 190), (0.01, 220), (0.002, 280), (0.0005, 340))
    soil = {"slope_deg": 35, "soil_depth_m": 1.5, "water_table_m": 1.5, "cohesion_kpa": 4, "friction_deg": 33}
    water = {"unit_weight_kn_m3": 19, "conductivity_m_s": 5e-5, "diffusivity_m2_s": 5e-4}
    table = [{"annual_exceedance": chance, "rainfall_mm": rain, "duration_h": 24} for chance, rain in storms]
    return {"rain_on_slope": soil | water | answers | {"storms": table}}


def answered(seed, methods=ALL_METHODS, **sizes):
    """A generated document with no open question, any criteria, and some parties only partly struck."""
    document, chance = json.loads(json.dumps(generated(seed, methods, **sizes))), random.Random(seed)
    for hazard in document["hazards"]:
        hazard["strikes"] = chance.choice(["together", "together", "separately"])
    for element in document["elements"]:
        if element["method"] == "road_rockfall":
            element["counting"] = chance.choice(["paper", "every_rock"])
        for exposure in element["exposures"] if element["method"] == "mobile" and "subgroups" in element else ():
            exposure.setdefault("overrides", {}).setdefault("g0", {})["people"] = chance.choice([1, 3, 50])
    if all("subgroups" in element or element["method"] == "road_rockfall" for element in document["elements"]):
        document["criteria"] = chance.choice(["npws", "hong_kong", "hong_kong_three_zone", "uk_hse"])
    return document
