"""A made-up camp below a slope that burns, where one storm can start two slides, and one of those a debris flow."""

from assessments.engine import FORMAT, JsonObject

from .sites import PLATEAU

SITE = {"park": PLATEAU, "name": "Ironbark Camp"}
_MADE_UP = "Made up for the demo."


def _hazard(key: str, name: str, kind: str, cause: str, chance: float | JsonObject) -> JsonObject:
    stated = {"triggered": {"by": cause, "chance": chance}}
    return {
        "key": key,
        "name": name,
        "kind": kind,
        "annual_probability": stated,
        "description": f"{name}. {_MADE_UP}",
        "basis": _MADE_UP,
    }


def _hut(key: str, name: str, beds: int, **reached: tuple[float, float]) -> JsonObject:
    nights = {"temporal_probability": {"hours_per_day": 12, "days_per_year": 240}, "basis": _MADE_UP}
    leader = {"temporal_probability": {"hours_per_day": 12, "days_per_year": 60}, "basis": _MADE_UP}
    return {
        "key": key,
        "name": name,
        "method": "static",
        "exposed_population": 60 * beds,
        "basis": _MADE_UP,
        "individual": {"key": key, "name": f"Leader in the {name.lower()}", **leader},
        "subgroups": [{"key": "campers", "name": "Campers", "people": beds, **nights}],
        "exposures": [
            {"hazard": hazard, "spatial_probability": spatial, "vulnerability": vulnerability, "basis": _MADE_UP}
            for hazard, (spatial, vulnerability) in reached.items()
        ],
    }


def document() -> JsonObject:
    fire = {"unburnt": 0.001, "burnt": 0.02, "years_between_fires": 25, "recovery_years": 3}
    works = {"input": "hazards.north.annual_probability", "factor": 0.1, "measure": "Drain the north slope"}
    return {
        "format": FORMAT,
        "title": "Huts below a slope that burns",
        "development": "existing",
        "triggers": [
            {"key": "storm", "name": "Severe storm", "annual_probability": {"after_fire": fire}, "basis": _MADE_UP}
        ],
        "hazards": [
            _hazard("north", "North slide", "landslide", "triggers.storm", {"value": 0.3, "low": 0.1, "high": 0.6}),
            _hazard("south", "South slide", "landslide", "triggers.storm", 0.1),
            _hazard("creek", "Creek debris flow", "debris_flow", "hazards.north", 0.4),
        ],
        "elements": [
            _hut("bunkhouse", "Bunkhouse", 24, north=(0.15, 0.4)),
            _hut("lodge", "Lodge", 12, south=(0.2, 0.4), creek=(0.3, 0.8)),
        ],
        "independent_hazards": True,
        "options": [
            {
                "key": "drain",
                "name": "Drain the north slope",
                "capital_cost": 90_000,
                "design_life_years": 50,
                "changes": [works],
                "repairs_avoided": 900,
                "closure_days_avoided": 0.2,
                "cost_of_a_closed_day": 2500,
                "basis": _MADE_UP,
            }
        ],
    }
