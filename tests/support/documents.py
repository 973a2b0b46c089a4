"""Documents for tests: the published cases, and seeded random ones."""

import json
import random
from pathlib import Path

import pytest

from assessments.examples.catalogue import EXAMPLES

CASES = Path(__file__).resolve().parents[1] / "cases"
ALL_METHODS = ("static", "mobile", "road_rockfall", "road_debris_flow", "hillside")


def case(name):
    return json.loads((CASES / f"{name}.json").read_text())


def fault(name):
    return json.loads((CASES.with_name("faults") / f"{name}.json").read_text())


def sectioned():
    """The cliff track, with each hazard's section and its chainage along the 2.4 km."""
    document, ends = fault("cliff-track"), (0, 250, 480, 800, 1050, 1300, 1620, 1900, 2150, 2400)
    for hazard in document["hazards"]:
        number = int(hazard["key"][1])
        hazard |= {"section": f"Section {number}", "chainage_from_m": ends[number - 1], "chainage_to_m": ends[number]}
    return document


def example(slug="guideline-1", *, bare=False):
    """A document that is ready to submit. A bare one has no options, and is quick to sample."""
    document = EXAMPLES[slug].document | {"uncertainty": {"samples": 2000}}
    return {name: value for name, value in document.items() if not (bare and name in ("options", "appraisal"))}


def close(expected, rel=1e-9):
    """Like pytest.approx, but for any nesting, and with no absolute tolerance to swallow a small risk."""
    if isinstance(expected, dict):
        return {name: close(value, rel) for name, value in expected.items()}
    if isinstance(expected, list | tuple):
        return type(expected)(close(value, rel) for value in expected)
    return pytest.approx(expected, rel=rel, abs=0) if isinstance(expected, float) else expected


def headlines(result):
    """The figures that must survive any round trip."""
    societal = result["societal"] or {"curve": [], "verdict": None}
    curve = {f"{name}{i}": point[name] for i, point in enumerate(societal["curve"]) for name in "nf"}
    verdicts = {"individual": result["individual"]["verdict"], "societal": societal["verdict"]}
    return {"risk": result["individual"]["risk"], "pll": result["pll"]["value"], **verdicts, **curve}


def generated(seed, methods=("static", "mobile"), hazards=None, elements=None, population=None):
    chance = random.Random(seed)

    def spread(low, high):
        return float(f"{10 ** chance.uniform(low, high):.3g}")

    def share():
        return chance.choice([1, 0.5, spread(-3, 0)])

    def sometimes(**fields):
        return fields if chance.random() < 0.3 else {}

    def person(method, key, group):
        found = {"key": key, "name": key} | ({"people": chance.choice([1, 2, 2, 20, spread(0, 1.5)])} if group else {})
        if method in ("static", "hillside"):
            time = {"hours_per_day": chance.randint(1, 24), "days_per_year": chance.randint(1, 365)}
            found["temporal_probability"] = chance.choice([share(), time])
        elif method == "road_debris_flow" and group:
            found |= {"vehicles_per_day": spread(0, 3), "length_m": spread(0.5, 1.2)}
        else:
            found["traverses_per_year"] = spread(0, 5 if group else 2.5)
        if method == "mobile":
            found["speed_kmh"] = spread(-0.3, 1.8)
        return found | (sometimes(vulnerability=share()) if method in ("static", "mobile") else {})

    def exposure(method, hazard, people):
        if method not in ("static", "mobile"):
            name = {"hillside": "hillside-house"}.get(method, method.replace("_", "-"))
            return chance.choice(case(name)["elements"][0]["exposures"]) | {"hazard": hazard}
        found = {"hazard": hazard, **sometimes(presence_factor=share())}
        if method == "static":
            found |= {"spatial_probability": share(), "vulnerability": share()}
            found |= sometimes(societal_spatial_probability=share()) if len(people) > 1 else {}
            return found | sometimes(overrides={chance.choice(people): {"vulnerability": share()}})
        found |= {"impact": chance.choice(["rockfall", "burial", "general"]), "length_m": spread(-1, 2)}
        found |= {"vulnerability": share()} if found["impact"] == "general" else sometimes(vulnerability=share())
        return (
            found
            | sometimes(width_fraction=share())
            | sometimes(overrides={chance.choice(people): {"speed_kmh": spread(0, 1)}})
        )

    keys = [f"h{i}" for i in range(hazards or chance.randint(1, 4))]
    population = population or chance.choice([1, 2, 50, 10_000])

    def element(index):
        method = chance.choice(methods)
        found = {"key": f"e{index}", "name": f"e{index}", "method": method, "exposed_population": population}
        found["individual"] = person(method, f"person{chance.randint(0, index)}", group=False)
        if method != "road_rockfall" and (population >= 3 or method == "road_debris_flow" or chance.random() < 0.5):
            found["subgroups"] = [person(method, f"g{i}", group=True) for i in range(chance.randint(1, 3))]
        if method.startswith("road"):
            template = case(method.replace("_", "-"))["elements"][0]
            found = (
                {name: value for name, value in template.items() if name != "subgroups"}
                | found
                | {"speed_kmh": spread(1.3, 2)}
            )
        found |= sometimes(pairs="per_subgroup") if method == "static" else {}
        people = [each["key"] for each in (found["individual"], *found.get("subgroups", ()))]
        reaching = [key for key in keys if index == 0 or key == keys[0] or chance.random() < 0.6]
        return found | {"exposures": [exposure(method, key, people) for key in reaching]}

    return {
        "format": "riskportal.assessment/1",
        "title": f"Generated {seed}",
        "development": chance.choice(["existing", "new"]),
        "hazards": [
            {"key": key, "name": key, "kind": "landslide", "annual_probability": spread(-5, 0.7)} for key in keys
        ],
        "elements": [element(index) for index in range(elements or chance.randint(1, 3))],
    }


def answered(document, seed):
    """With every open question answered one way or the other, and some parties only partly struck."""
    chance = random.Random(seed)
    places = [
        x["hazard"]
        for e in document["elements"]
        if e["method"] == "static" and e.get("subgroups")
        for x in e["exposures"]
    ]
    for hazard in document["hazards"]:
        hazard |= {"strikes": chance.choice(["together", "separately"])} if places.count(hazard["key"]) > 1 else {}
    for element in document["elements"]:
        element |= {"counting": chance.choice(["paper", "every_rock"])} if element["method"] == "road_rockfall" else {}
        for group in element.get("subgroups", ()) if element["method"] == "mobile" else ():
            for exposure in element["exposures"]:
                if exposure["impact"] == "rockfall" and group["people"] > 1 and chance.random() < 0.5:
                    exposure.setdefault("overrides", {}).setdefault(group["key"], {})["people"] = chance.choice([1, 3])
    return document


def many_hazards(count, name="guideline-5-track", ranged=False):
    """A case with its last hazard repeated, each a little different; `ranged` gives four ranges to each."""
    document = case(name)
    hazard, element = document["hazards"][-1], document["elements"][0]
    exposure = element["exposures"][-1]

    def value(best):
        return {"value": best, "low": best / 2, "high": best * 1.2} if ranged else best

    varied = ("length_m" if "length_m" in exposure else "spatial_probability", "presence_factor", "vulnerability")
    document["hazards"] = [
        hazard | {"key": f"h{i}", "name": f"Zone {i}", "annual_probability": value(0.01 / (i + 1))}
        for i in range(count)
    ]
    element["exposures"] = [
        exposure | {"hazard": f"h{i}"} | {field: value(0.3 + 0.4 * i / count) for field in varied} for i in range(count)
    ]
    return document


def large(hazards=500, elements=200, reaching=100, subgroups=1, options=50):
    """Tracks and huts by turns. As it stands, this is the largest document that the limits allow."""

    def element(index):
        mobile = index % 2 == 0
        person = {"traverses_per_year": 4 + index, "speed_kmh": 2} if mobile else {"temporal_probability": 0.002}
        group = {"traverses_per_year": 900 + index, "speed_kmh": 3} if mobile else {"temporal_probability": 0.05}
        return {
            "key": f"e{index}",
            "name": f"{'Track' if mobile else 'Hut'} {index}",
            "method": "mobile" if mobile else "static",
            "exposed_population": 1000,
            "individual": {"key": f"p{index}", "name": f"Person {index}", **person},
            "subgroups": [
                {"key": f"g{i}", "name": f"Group {i}", "people": 1 + (i + index) % 5, **group} for i in range(subgroups)
            ],
            "exposures": [
                {"hazard": f"h{(index * 5 + i) % hazards}"}
                | (
                    {"impact": "rockfall", "length_m": 0.1 + i / reaching}
                    if mobile
                    else {
                        "spatial_probability": 0.001 * (1 + (i + index) % 37),
                        "vulnerability": 0.3 + i / reaching / 2,
                    }
                )
                for i in range(reaching)
            ],
        }

    def option(index):
        change = {"input": f"hazards.h{index % hazards}.annual_probability", "factor": 0.1}
        return {"key": f"o{index}", "name": f"Scaling {index}", "design_life_years": 20, "changes": [change]}

    return {
        "format": "riskportal.assessment/1",
        "title": "A large site",
        "development": "existing",
        "hazards": [
            {"key": f"h{i}", "name": f"Zone {i}", "kind": "rockfall", "annual_probability": 0.002 / (i + 1)}
            for i in range(hazards)
        ],
        "elements": [element(index) for index in range(elements)],
        "options": [option(index) | {"capital_cost": 10_000 + index} for index in range(options)],
    }
