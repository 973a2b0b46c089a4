"""Huts that are always full, below hazards that share their causes."""


def by(cause, chance):
    return {"triggered": {"by": cause, "chance": chance}}


def hut(key, people, **reached):
    """Each hazard that reaches it has a P(S:H) and a vulnerability."""
    return {
        "key": key,
        "name": key,
        "method": "static",
        "exposed_population": people,
        "individual": {"key": key, "name": f"Warden of {key}", "temporal_probability": 1},
        "subgroups": [{"key": "all", "name": "All", "people": people, "temporal_probability": 1}],
        "exposures": [{"hazard": h, "spatial_probability": s, "vulnerability": v} for h, (s, v) in reached.items()],
    }


def site(hazards, elements, **triggers):
    return {
        "format": "riskportal.assessment/1",
        "title": "Huts",
        "development": "existing",
        "triggers": [{"key": key, "name": key.title(), "annual_probability": p} for key, p in triggers.items()],
        "hazards": [{"key": k, "name": k, "kind": "landslide", "annual_probability": p} for k, p in hazards.items()],
        "elements": elements,
        "independent_hazards": True,
    }


def storm_site(storm=0.01):
    hazards = {"east": by("triggers.storm", 0.5), "west": by("triggers.storm", 0.5)}
    return site(hazards, [hut("small", 10, east=(1, 1)), hut("large", 20, west=(1, 1))], storm=storm)
