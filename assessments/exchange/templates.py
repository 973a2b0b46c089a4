"""Tables to fill in, each holding one of the guideline's examples to show how."""

from typing import Any

_TRACK = {"element": "Loop track", "method": "mobile", "development": "existing", "exposed_population": 120_000}
_WALKERS = {
    "individual": "Slowest walker",
    "individual_traverses_per_year": 1,
    "individual_speed_kmh": 1,
    "people": 1,
    "traverses_per_year": 120_000,
}
_EXAMPLES: dict[str, list[dict[str, Any]]] = {
    "mobile": [
        _TRACK | {"hazard": "Rockfall", "kind": "rockfall", "annual_probability": "1 in 2", "description": "", "impact": "rockfall"}
        | {"length_m": 0.3, "width_fraction": 0.2, "presence_factor": 1, "vulnerability": ""} | _WALKERS | {"speed_kmh": 2, "basis": "Guideline Example 5"},
        _TRACK | {"hazard": "Track fill failure", "kind": "fill_failure", "annual_probability": "1 in 5", "description": "", "impact": "general"}
        | {"length_m": 50, "width_fraction": 1, "presence_factor": 0.2, "vulnerability": 0.5} | _WALKERS | {"speed_kmh": 3, "basis": "Guideline Example 5"},
    ],
    "static": [
        {
            "element": "Cabin", "method": "static", "development": "existing", "exposed_population": 600,
            "hazard": "Debris flow", "kind": "debris_flow", "annual_probability": "1 in 200", "description": "",
            "spatial_probability": 0.5, "societal_spatial_probability": 1, "presence_factor": 1, "vulnerability": 1,
            "individual": "Guest", "individual_hours_per_day": 12, "individual_days_per_year": 2,
            "people": 4, "hours_per_day": 12, "days_per_year": 300, "basis": "Guideline Example 1",
        }
    ],
}  # fmt: skip
METHODS = tuple(_EXAMPLES)


def template(method: str) -> list[list[Any]]:
    return [list(_EXAMPLES[method][0]), *(list(row.values()) for row in _EXAMPLES[method])]
